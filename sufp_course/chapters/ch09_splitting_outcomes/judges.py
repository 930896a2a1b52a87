"""Judges for sheet 09: splitting outcomes."""

from itertools import chain, islice, product

from sufp_lab.algorithms.overlaps import OverlapWeights
from sufp_lab.evaluation.rules import Policy, ask

from ...checker.tools.prelude import *

TOLERANCE = 1e-7


def _blame(found: float, mistakes: Mapping[str, float], otherwise: str) -> str:
    """As `likely_mistake`, but a result of 0 or 1 has too many causes to show any one."""
    return likely_mistake(found, {**mistakes, otherwise: float(found > 0)}, otherwise)


def _top_down(result: Any, instance: sl.Instance) -> list[str]:
    names = as_names(result, instance, "The order")
    listed = set(names)
    expected = [t for t in instance.top_down if t in listed]
    need(names == expected, "List your tasks top-down, as they come in `instance.top_down`.")
    return names


@exercise("09.manifest", "The manifest", points=2, core=True, storage_key="09.1")
def manifest(answer: Any, rng: Generator) -> None:
    half = "A size of exactly half the capacity is small."
    about = {
        t: f"Work out the gain of the {t} again." for t in ("apples", "bricks", "cider", "coal")
    }
    guarantees = {
        half: 14.225,
        "μ is the mean of a truncated size, and the apples can overload the barge.": 15.1,
        "The apples are ashore before the coal comes aboard.": 13.775,
        "That is U + Z.": 31.45,
    }
    totals = {
        half: 15,
        "Q adds up net worths, where P added up u.": 15.1,
        "Theorem C charges by ν, and not by μ.": 21.176,
        "No outcome adds more than its chance to ν.": 15.53,
        "Theorem C makes its own choice of tasks.": 18,
    }
    table = "Make a table like the lesson's, and check it a row at a time from the coal."
    compare(
        answer,
        Members("The accepted set", {"apples", "cider", "coal"}, table, about=about),
        Number("G", 15.725, table, guarantees),
        Number("R", 18.18, table, totals),
    )


@exercise("09.one_night", "One night at the tables", points=2, core=True, storage_key="09.2")
def gambler(answer: Any, rng: Generator) -> None:
    heads = {
        "The head's mean must reach 2α, and not stop short of it.": {"grain", "iron"},
        "Put the rivals in the proof's order first.": {"flour", "grain", "hops"},
        "The farthest-reaching rivals come first.": {"hops", "flour", "jute", "iron"},
    }
    targets = {
        "That is H.": 0.4,
        "H includes the task's own size.": 0.7,
        "H adds up loads, and not means.": 0.68,
        "Steps 2 and 5 define it.": -0.6,  # a wrong head gives this, as well as a wrong sign
    }
    peaks = {
        "It ends there. With the rivals in the proof's order, was it ever higher?": 0.1,
        "The drift is the mean divided by α.": 1.36,
        "That is the load alone. Each rival also brings a drift.": 1.5,
    }
    compare(
        answer,
        Members(
            "The head", {"grain", "iron", "jute"}, "Go through steps 1 and 2 of the proof.", heads
        ),
        Number("The target's exponent", 0.6, "Steps 2 and 5 define it.", targets),
        Number("The greatest exponent", 0.5, "Write down the exponent after each rival.", peaks),
    )


def _long_river(rng: Generator, count: int) -> sl.Instance:
    """Many short trips, most of them light enough to be accepted."""
    sizes = [sl.Discrete([low, 30], [0.99, 0.01]) for low in (0, 0.1, 0.2, 4)]
    tasks = []
    for i, (start, length, kind) in enumerate(rng.integers(0, [500, 3, 4], (count, 3)).tolist()):
        tasks.append(sl.Task(f"t{i}", (start, start + length + 1), 1 + rng.random(), sizes[kind]))
    return sl.Instance(sl.Tree.path([20] * 502), tasks)


@exercise("09.accept", "A season's bookings", points=4, core=True, storage_key="09.3")
def bookings(answer: Any, rng: Generator) -> None:
    by_hand = "Work this case by hand, in a table like the lesson's, and print yours beside it."

    def judge(result: Any, instance: sl.Instance, theta: float) -> None:
        order, guarantee = as_parts(result, 2, "The result")
        names, G = _top_down(order, instance), as_number(guarantee, "G")
        illustrate(instance, "The tasks, with those that you accept in colour.", names)
        accepted, capacity = set(names), instance.tree.c_min
        line, prices = theta * capacity, OverlapWeights(instance)
        U = Z = on_line = beyond = 0.0
        for t in reversed(instance.top_down):
            size, value, price = instance[t].size, instance[t].value, prices.overlapping(t)
            gain = (value * size.mean_spare(line) - instance.mu[t] * price) / line
            if (gain > 0) != (t in accepted) and abs(gain) > EPSILON:
                did = "accept" if t in accepted else "reject"
                raise Wrong(f"Any later choices are right, but you should not {did} {t}. {by_hand}")
            if t in accepted:
                u = value * size.chance_at_most(line)
                prices.add(t, u)
                U, Z = U + u, Z + gain
                on_line += u - value * size.chance_at_most(0.999999 * line)
                beyond += (size.truncated_mean(size.maximum) - instance.mu[t]) * price / line
        truth = (1 - theta) * U + theta * Z
        mistakes = {
            "Is that the formula for a line at a half?": (U + Z) / 2,
            "Have you swapped the weights of U and Z?": theta * U + (1 - theta) * Z,
            "Is a size on the line small?": truth - (1 - theta) * on_line,
            "Is your μ the plain mean, where it should be truncated?": truth - theta * beyond,
        }
        if not close(G, truth, TOLERANCE):
            raise Wrong(f"The order is right, but G is not {G:g}. {_blame(G, mistakes, by_hand)}")

    def cases() -> Iterator[tuple]:
        for instance in small_instances(rng, 5, capacities=(8,), sizes=(0, 9)):
            yield instance, float(rng.choice([0.25, 0.5, 0.75]))
        yield sl.Instance(sl.Tree.path([8]), []), 0.5
        yield sl.examples.charging_day(), 0.5
        yield _long_river(rng, 100), 0.25
        yield _long_river(rng, 25_000), 0.5

    try_on(own_work(answer), cases(), judge)
    achieved("The last river had 25,000 bookings.")
    illustrate(*_small_day(answer))


def _small_day(accept: Any) -> tuple[sl.State, str]:
    river = sl.examples.random_instance(3, tasks=16, edges=6, capacities=(20, 20), sizes=(0.2, 4))
    order, _ = guarded(accept)(river, 0.5)
    return sl.trace(river, as_names(order, river)), "One run of your order on a short river."


def _judge_worths(r: Mapping[str, float], instance: sl.Instance, rooms: Mapping[str, int]) -> None:
    """Go deepest first, so that the first fault is the cause."""
    capacity = instance.tree.c_min
    truth: dict[str, float] = {}

    def net_worth(s: str, margins: Mapping[str, float], clearance: float) -> float:
        size = instance[s].size
        damage = sum(truth[t] * size.truncated_mean(m) / m for t, m in margins.items())
        return max(0, instance[s].value * size.chance_at_most(clearance) - damage)

    for s in reversed(instance.top_down):
        later = {t: capacity - rooms[t] for t in truth if not is_disjoint(instance, (s, t))}
        truth[s] = net_worth(s, later, rooms[s])
        if close(r[s], truth[s], TOLERANCE):
            continue
        margins: dict[str, Mapping[str, float]] = {
            "Whose clearance decides a refusal?": dict.fromkeys(later, capacity - rooms[s]),
            "Is a later task still refused at half full?": dict.fromkeys(later, capacity / 2),
            "How much load brings the room below a clearance?": {t: rooms[t] for t in later},
        }
        mistakes = {why: net_worth(s, wrong, rooms[s]) for why, wrong in margins.items()}
        mistakes["A size equal to the clearance counts."] = net_worth(s, later, rooms[s] - 0.5)
        met = (
            f"Work it out by hand. The later tasks that it meets are: {', '.join(later) or 'none'}."
        )
        why = _blame(r[s], mistakes, met)
        raise Wrong(f"Any later net worths are right, but that of {s} is not {r[s]:.6g}. {why}")


def _judge_rule(policy: Policy, state: sl.State, queue: list[str], rooms: Mapping) -> None:
    """Follow the policy through every run."""
    chosen = ask(policy, state)
    ready = [t for t in queue if t in state.remaining and state.room(t) >= rooms[t]]
    if chosen != next(iter(ready), None):
        illustrate(state, "The run, up to the moment when your policy goes wrong.")
        past = ", ".join(f"{step.task} of size {step.size:g}" for step in state.history)
        if chosen is None:
            fault = f"stops too soon: {ready[0]} has the room that it needs"
        elif chosen not in queue:
            fault = f"attempts {chosen}, which has no net worth"
        elif chosen not in ready:
            fault = f"attempts {chosen}, whose room is below its clearance"
        else:
            fault = f"attempts {chosen}, though an earlier task has the room that it needs"
        when = f"After {past}" if past else "At the start"
        raise Wrong(f"The net worths are right. {when}, your policy {fault}.")
    if chosen is not None:
        for size in state.instance[chosen].size.atoms:
            _judge_rule(policy, state.after(chosen, size), queue, rooms)


@exercise(
    "09.with_clearances", "A clearance for each cargo", points=4, core=True, storage_key="09.4"
)
def clearances(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, rooms: dict[str, int]) -> None:
        worths, policy = as_parts(result, 2, "The result")
        need(isinstance(worths, Mapping), "The first part should be a dict of net worths by name.")
        r = dict.fromkeys(instance.names, 0.0)
        for t in as_names(list(worths), instance):
            r[t] = as_number(worths[t], f"The net worth of {t}")
            need(r[t] >= 0, f"The net worth of {t} is negative. The least it can be is 0.")
        _judge_worths(r, instance, rooms)
        queue = [t for t in instance.top_down if r[t] > 0]
        _judge_rule(guarded(policy), sl.State.start(instance), queue, rooms)
        illustrate(sl.trace(instance, guarded(policy)), "One run of your rule, on the last case.")

    def cases() -> Iterator[tuple]:
        yield sl.Instance(sl.Tree.path([10]), []), {}
        for shape in "subtrees", "path":
            for instance in small_instances(rng, 5, shape, sizes=(0, 7)):
                yield instance, {t: int(rng.integers(3, 9)) for t in instance.names}

    try_on(own_work(answer), cases(), judge)


@exercise("09.blind_spot", "Why look at all?", points=3, storage_key="09.5")
def blind_order(answer: Any, rng: Generator) -> None:
    def judge(example: Any) -> None:
        instance = built(example, 4, "sRapPath")
        need(instance.k == 1, "Root the path at one end, as `sl.Tree.path` does.")
        rule = sl.stop_at_half(instance)
        need(rule.r, "No task has a positive net worth, so R is 0.")
        blind = sl.expected_payoff(instance, list(rule.r))
        bars = {"R": (rule.R, colours.PROVED), "the blind order": (blind, colours.MEASURED)}
        show_bars(bars, "R beside the payoff of the blind order.")
        story = f"The blind order is {', '.join(rule.r)}, and earns {blind:.4g}. R over that"
        at_least(rule.R / max(blind, EPSILON * rule.R), 2, story)

    sound = {
        1: "The sizes are independent, and neither strategy sees one before attempting its task.",
        2: "They go through the same list, and have left the same room so far.",
        3: "Room never grows, so every later task on that edge is refused too.",
        5: "It follows from the step before, with the lesson's proof that the rule earns R.",
    }
    false_step(answer, 4, sound, judge)


def _clerks_guarantee(instance: sl.Instance) -> tuple[float, list[str]]:
    """G and the accepted tasks, for known sizes on unit capacities, shallowest first."""
    edges = {t: set(instance.edges(t)) for t in instance.names}
    accepted: list[str] = []
    G = 0.0
    for t in instance.top_down:
        size, value = instance[t].size.maximum, instance[t].value
        price = sum(instance[s].value for s in accepted if edges[s] & edges[t])
        gain = value * max(0, 1 - 2 * size) - 2 * size * price
        if gain > EPSILON * value:
            accepted.append(t)
            G += (value + gain) / 2
    return G, accepted


@exercise("09.upstream", "The clerk who starts upstream", points=3, storage_key="09.6")
def upstream(answer: Any, rng: Generator) -> None:
    def judge(result: Any, n: int) -> None:
        instance = built(result, 4 * n**2, "sRapPath")
        need(instance.k == 1, "Root the path at one end, as `sl.Tree.path` does.")
        need(instance.tree.c_min == 1, "Every capacity should be 1.")
        need("UfpTree-kSpider" in instance.problems, "Every size should be known: one number.")
        for edge, load in edge_loads(instance, largest_sizes(instance)).items():
            need(load <= 1 + EPSILON, f"The sizes on edge {edge} add up to {load:.4g}: over 1.")
        G, accepted = _clerks_guarantee(instance)
        D, total = sl.stack_disjoint(instance).value, sum(task.value for task in instance)
        bars = {
            "the clerk's G": (G, colours.SMALL),
            "D": (D, colours.LARGE),
            "OPT": (total, colours.OPTIMUM),
        }
        show_bars(bars, "The clerk's two guarantees, beside OPT.")
        story = f"The clerk accepts {len(accepted)} of the tasks, for G = {G:.4g}."
        if D > G:
            story = f"The disjoint set comes to the rescue, with D = {D:.4g}."
        at_least(total / max(G, D), n, f"{story} OPT over that")

    try_on(answer, [(2,), (5,), (12,), (int(rng.integers(14, 18)),)], judge)
    achieved("So the factor 10 owes everything to going deepest first.")


written("09.only_parcels", "Nothing but parcels", points=4, storage_key="09.7")


def _rivals(instance: sl.Instance, name: str) -> list[str]:
    earlier = instance.top_down[: instance.top_down.index(name)]
    return [s for s in earlier if not is_disjoint(instance, (s, name))]


def no_trouble(instance: sl.Instance, p: Mapping[str, float], name: str) -> float:
    """The chance that this task has no trouble on any of its edges."""

    def load(t: str, heads: float) -> NDArray:
        size = finite_size(instance[t])
        sizes = np.array([0, *size.values], int)
        return np.bincount(sizes, [1 - heads, *heads * np.array(size.probabilities)])

    waiting, safe = _rivals(instance, name), load(name, 1)
    for edge in reversed(instance.edges(name)):
        for s in [s for s in waiting if edge in instance.edges(s)]:
            safe = np.convolve(safe, load(s, p[s]))
            waiting.remove(s)
        safe = safe[: int(instance.tree.capacity[edge])]
    return float(safe.sum())


def _slips(instance: sl.Instance, p: Mapping[str, float], name: str) -> dict[str, float]:
    """What some likely mistakes give, from a list of every run. Only for a few rivals."""
    names, route, options = [*_rivals(instance, name), name], instance.edges(name), []
    for s in names:
        heads, size = 1 if s == name else p[s], finite_size(instance[s])
        options.append([(0, 1 - heads), *((load, heads * q) for load, q in size.outcomes)])
    loads, odds = np.array(list(product(*options))).T  # [task, run]
    uses = np.array([[e in instance.edges(s) for s in names] for e in route])
    spare = np.array([[instance.tree.capacity[e]] for e in route]) - uses @ loads  # [edge, run]
    chances = odds.prod(axis=0)
    truth, by_edge = chances @ (spare > 0).all(axis=0), (spare > 0) @ chances
    return {
        "Is a load that just reaches the capacity trouble?": chances @ (spare >= 0).all(axis=0),
        "Have you counted its own size?": chances @ (spare + loads[-1] > 0).all(axis=0),
        "Is that the chance of trouble?": 1 - truth,
        f"Have you counted the coin of {name} itself?": p[name] * truth,
        "Are you watching the top edge alone?": by_edge[0],
        "Can trouble come on an edge that is not the riskiest?": by_edge.min(),
        "Are the edges independent, when they share rivals?": by_edge.prod(),
    }


def _shallows(rng: Generator, most: int) -> Iterator[tuple[sl.Instance, dict[str, float]]]:
    """Small paths with unequal capacities, and a chance of heads for each task."""
    paths = small_instances(rng, most, capacities=(6, 8, 11, 15), sizes=(0, 6), edges=4)
    for instance in islice(paths, 0, None, 2):
        yield instance, {t: float(rng.choice([0.25, 0.5, 0.75, 1])) for t in instance.top_down}


def _convoy(rng: Generator, count: int) -> tuple[sl.Instance, dict[str, float], str]:
    """A last task with many rivals, on a river that is deep enough for about its mean load."""
    stops = rng.integers(1, 13, count).tolist()
    depths = [12 + 2 * sum(stop > edge for stop in stops) for edge in range(12)]
    tasks = []
    for i, stop in enumerate([*stops, 12]):
        size = {int(rng.integers(1, 4)): 0.5, int(rng.integers(4, 10)): 0.5}
        tasks.append(sl.Task(f"t{i}", (0, stop), 1, size))
    instance = sl.Instance(sl.Tree.path(depths), tasks)
    return instance, dict.fromkeys(instance.top_down, 0.5), tasks[-1].name


@exercise("09.no_trouble", "Clearing the shallows", points=4, lends=no_trouble, storage_key="09.8")
def shallows(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, p: dict[str, float], name: str) -> None:
        found, rivals = as_number(result, "The result"), _rivals(instance, name)
        if not close(found, no_trouble(instance, p, name), TOLERANCE):
            mistakes = _slips(instance, p, name) if len(rivals) < 6 else {}
            why = _blame(found, mistakes, f"Its rivals are: {', '.join(rivals) or 'none'}.")
            raise Wrong(f"The chance for {name} is not {found:.6g}. {why}")

    few = ((i, p, t) for i, p in _shallows(rng, 6) for t in i.top_down[-2:])
    many = (_convoy(rng, count) for count in (8, 10, 12, 14, 18, 24, 100))
    try_on(own_work(answer), chain(few, many), judge)
    illustrate(_convoy(rng, 8)[0], "A small convoy, of the kind that your function was tried on.")
    achieved("The last task had 100 rivals.")


def _estimate(instance: sl.Instance, p: Mapping[str, float]) -> float:
    return sum(task.value * p[task.name] * no_trouble(instance, p, task.name) for task in instance)


@exercise("09.without_coins", "Put the coins away", points=2, storage_key="09.9")
def no_coins(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, p: dict[str, float]) -> None:
        names, settled = _top_down(result, instance), dict(p)
        illustrate(instance, "The tasks, with those that you keep in colour.", names)
        for t in instance.top_down:
            other = _estimate(instance, settled | {t: t not in names})
            settled[t] = t in names
            chosen = _estimate(instance, settled)
            need(
                not exceeds(other, chosen),
                f"{'Keeping' if t in names else 'Dropping'} {t} is worse. With the coins before it "
                f"as you settled them, F is {chosen:.6g}, and could be {other:.6g}.",
            )

    def cases() -> Iterator[tuple]:
        yield from _shallows(rng, 4)
        for values in (1, 3, 2, 8), (1, 4, 9, 9), (5, 4, 3, 1), (2, 1, 9, 3):  # close calls
            tasks = [sl.Task(f"t{i}", (0, 2), v, {2: 0.5, 5: 0.5}) for i, v in enumerate(values)]
            instance = sl.Instance(sl.Tree.path([12, 8]), tasks)
            yield instance, dict.fromkeys(instance.top_down, 0.25)

    try_on(own_work(answer), cases(), judge)
