"""Judges for sheet 04b: small tasks on unequal capacities."""

from itertools import combinations, product

from scipy import optimize

from ...checker.tools.prelude import *
from ..ch04a_small_tasks_equal_capacities.rounded_plans import chances_of, need_feasible


def meters(instance: sl.Instance, name: str) -> list[Edge]:
    """The halving edges of every leg of a spider."""
    return [edge for leg in sl.halving_edges(instance, name) for edge in leg]


def _risk(tree: sl.Tree, edges: Sequence[Edge], z: float) -> float:
    return sum(z ** (tree.capacity[edge] / tree.c_min) for edge in edges)


def own_crowding(instance: sl.Instance, name: str, z: float) -> float:
    """The union bound over this task's halving edges."""
    return _risk(instance.tree, meters(instance, name), z)


def _show_task(instance: sl.Instance, name: str, marked: Sequence[Edge], title: str) -> None:
    """A task in thick grey on its tree, with the marked edges in blue."""
    tree, rest = instance.tree, [edge for edge in instance.edges(name) if edge not in marked]
    panel = charts.Panel(title, tree, {colours.MUTED: rest, colours.SMALL: marked}, tree.capacity)
    charts.show_trees(title, panel, height=min(5, 1.4 + 0.55 * max(tree.depth.values())))


def _show_leg(capacities: Sequence[float], ratio: float, watched: Sequence[int], alt: str) -> None:
    """A leg's capacities, and the least capacity that the watched edges vouch for."""
    edges, floor = range(len(capacities)), np.full(len(capacities), np.nan)
    for e in watched:
        floor[e:] = np.fmin(floor[e:], capacities[e] / ratio)
    fills = [colours.SMALL if e in watched else colours.MUTED for e in edges]
    borders = np.arange(len(capacities) + 1) - 0.5
    charts.show_chart(
        alt,
        charts.columns(edges, capacities, fills, [f"{c:g}" for c in capacities]),
        lambda ax: ax.stairs(floor, borders, baseline=None, color=colours.PROVED, ls="--", lw=2),
        title="Your edges are blue. They vouch for all that reach the dashes.",
        xlabel="edge, from the top",
        xticks=edges,
        ylabel="capacity",
    )


@exercise("04b.halving", "Halving edges", points=1, core=True, storage_key="04b.1")
def halving_by_hand(answer: Any, rng: Generator) -> None:
    capacities = [18, 20, 9, 8, 30, 4, 3.5, 2, 1]
    instance = sl.Instance(sl.Tree.path(capacities), [sl.Task("t", (0, 9), 1, 1)])
    positions = [upper for upper, _ in meters(instance, "t")]
    truth = [capacities[int(e)] for e in positions]
    found = [as_number(c, "Each capacity") for c in as_list(answer)]
    if found and set(found) <= set(capacities):
        chosen = [capacities.index(c) for c in found]
        _show_leg(capacities, 2, chosen, "The leg, with the edges you chose.")
    mistakes: dict[str, Sequence[Any]] = {
        "Where does the definition start, before any capacity has halved?": truth[1:],
        "Give capacities, not positions.": positions,
        "Those are positions, counted from 1. Give capacities.": [int(e) + 1 for e in positions],
        "Exactly half is not less than half.": [18, 9, 4, 2, 1],
        "Compare with the last halving edge, not with the edge just above.": [18, 9, 4],
        "Halve the last halving edge each time, not the last threshold.": [18, 8, 4, 2, 1],
    }
    misjudged = [c for c in capacities if (c in found) != (c in truth)]
    about = {
        c: f"Going down, the first edge that you misjudge is the {c:g}." for c in misjudged[:1]
    }
    hint = "List each capacity once, and only those of this leg."
    compare(found, Members("Your list", truth, hint, mistakes, about))


def _show_shares(instance: sl.Instance) -> None:
    bars = {}
    for (u, v), most in edge_loads(instance, largest_sizes(instance)).items():
        percent = 100 * most / instance.tree.capacity[u, v]
        bars[f"edge {u}–{v}"] = percent, colours.FAILED if percent > 100 else colours.MEASURED
    unit = "the most that the tasks can ask, as % of the capacity"
    show_bars(bars, "How full each edge can get.", unit)


@exercise("04b.misleading", "The top edge lies", points=2, core=True, storage_key="04b.4")
def top_edge_misleads(answer: Any, rng: Generator) -> None:
    instance = built(answer, 8, "sUfpPath", nba=True)
    tree = instance.tree
    need(
        all(instance.top_edges(t) == tree.edges[:1] for t in instance.names),
        "Every task should start at the first vertex, and that should be the root.",
    )
    for task in sl.split(instance, 0.25)[1]:
        share = instance.mu[task.name] / instance.bottleneck[task.name]
        raise Wrong(f"Task {task.name!r} is not 1/4-small: its μ is {share:.4g} of its bottleneck.")
    _show_shares(instance)
    share = sum(t.size.maximum for t in instance) / tree.capacities[0]
    full = f"The top edge can be {100 * share:.4g}% full"
    need(share <= 0.1 * (1 + EPSILON), f"{full}: over a tenth.")
    achieved(f"{full}, and no more.")
    at_least(1 - chance_last_is_paid(instance), 0.9, "The chance that the last task goes unpaid")


def _show_overruns(jobs: list[float], machines: int, deadline: int, bound: float) -> None:
    def measured(ax: Axes) -> None:
        draws = np.random.default_rng(0).integers(machines, size=(2000, len(jobs)))
        makespans = [np.bincount(draw, weights=jobs).max() for draw in draws]
        ax.ecdf(makespans, complementary=True, color=colours.MEASURED, label="2,000 random tries")

    yours = charts.curve(deadline, bound, colours.PROVED, "your bound", "o")
    alt = "How often the makespan reaches each deadline, and your bound for one deadline."
    charts.show_chart(alt, measured, yours, xlabel="deadline", ylabel="chance of reaching it")


@exercise("04b.makespan", "Jobs on machines", points=2, core=True)
def makespan(answer: Any, rng: Generator) -> str:
    def judge(result: Any, jobs: list[float], machines: int, deadline: int) -> None:
        def tail(unit: float) -> float:
            m, a = sum(jobs) / machines / unit, deadline / unit
            return math.exp(a - m) * (m / a) ** a

        value, one = as_number(result, "The result"), tail(max(jobs))
        _show_overruns(jobs, machines, deadline, value)
        if close(value, machines * one):
            return
        unscaled = f"the jobs' own unit of time, in which the largest term is {max(jobs):g}."
        mistakes = {
            "That is the bound for one machine, but any of them may be late.": one,
            "That is for independent loads, and these are not.": 1 - (1 - one) ** machines,
            f"That is in {unscaled}": machines * tail(1),
            f"That is for one machine, and in {unscaled}": tail(1),
            "Your unit is the total length. A smaller one will do.": machines * tail(sum(jobs)),
            "Return the bound as it is, even above 1.": min(1, machines * one),
        }
        hint = "Work this case by hand, and compare each step with your code's."
        raise Wrong(f"The bound is not {value:.6g}. {likely_mistake(value, mistakes, hint)}")

    cases = [([2, 3, 4, 4, 5, 6], 3, 20), ([1] * 12, 4, 8), ([0.25, 0.5] * 4, 3, 3)]
    for machines, each in product((2, 5), (6, 20)):
        jobs = rng.integers(1, 10, machines * each).tolist()
        cases.append((jobs, machines, sum(jobs) // machines + 25 + each))
    try_on(answer, [*cases, ([1, 2, 3, 4, 5] * 400, 10, 780)], judge)
    return "With 2,000 jobs on 10 machines, you prove that being 30% late is rarer than 1 in 13."


def _spiders(rng: Generator) -> Iterator[sl.Instance]:
    """One task, "t", on trees whose legs grow in number and length. It need not reach the root."""
    for legs, length in [(1, 1), (1, 2), (1, 3), (1, 5), (2, 1), (2, 2), (2, 3), (3, 5)]:
        for _ in range(12):
            edges, feet = [("dam", "hub", int(rng.choice([1, 60])))], []
            for leg in "abc"[:legs]:
                upper, capacity = "hub", int(rng.choice([12, 32, 48]))
                for i in rng.permutation(length):
                    edges.append((upper, f"{leg}{i}", capacity))
                    upper = f"{leg}{i}"
                    capacity = math.ceil(capacity * rng.choice([0.25, 0.5, 0.625, 0.75, 1.5]))
                feet.append(upper)
            edges.append((feet[0], "shed", 1))
            yield sl.Instance(sl.Tree(edges, "dam"), [sl.Task("t", ["hub", *feet], 1, 0.1)])


def _why_misjudged(instance: sl.Instance, edge: Edge, truth: list[Edge]) -> str:
    """What to say of the highest edge that a student's function got wrong."""
    if edge in instance.top_edges("t"):
        return f"You left out {edge}, the top edge of a leg. That is always a halving edge."
    above = {lower: (upper, lower) for upper, lower in instance.edges("t")}
    previous = above[edge[0]]
    while previous not in truth:
        previous = above[previous[0]]
    capacity = instance.tree.capacity
    fault = "left out" if edge in truth else "included"
    return (
        f"You {fault} {edge}. The last halving edge on its own leg is {previous}. "
        f"Is {capacity[edge]:g} less than half of {capacity[previous]:g}?"
    )


@exercise(
    "04b.meters", "Where the meters go", points=3, core=True, lends=meters, storage_key="04b.7"
)
def halving_on_a_tree(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, name: str) -> None:
        found = []
        for item in as_list(result, "The result"):
            is_pair = isinstance(item, tuple | list) and len(item) == 2
            is_edge = is_pair and tuple(item) in instance.tree.edges
            need(is_edge, "The result should be one flat list of edges, each (upper, lower).")
            found.append(tuple(item))
        title = "The task is thick, and the edges that you chose are blue."
        _show_task(instance, name, found, title)
        need(len(set(found)) == len(found), "The result has an edge twice.")
        for edge in found:
            need(edge in instance.edges(name), f"The task does not use edge {edge}.")
        truth = meters(instance, name)
        for edge in instance.edges(name):
            if (edge in found) != (edge in truth):
                raise Wrong(_why_misjudged(instance, edge, truth))

    try_on(own_work(answer), ((instance, "t") for instance in _spiders(rng)), judge)


@exercise(
    "04b.own_crowding",
    "A bound for one task",
    points=3,
    core=True,
    lends=own_crowding,
    storage_key="04b.3",
)
def bound_for_one_task(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, name: str, z: float) -> None:
        tree, watched = instance.tree, meters(instance, name)
        value = as_number(result, "The result")
        title = f"Halving edges are blue. With z = {z}, your bound is {value:.3g}."
        _show_task(instance, name, watched, title)
        if close(value, own_crowding(instance, name, z)):
            return
        legs, capacities = sl.halving_edges(instance, name), [tree.capacity[e] for e in watched]
        mistakes = {
            "The proof measures capacities in units of c_min.": sum(z**c for c in capacities),
            "That is one leg only.": _risk(tree, legs[0], z),
            "That counts the top edges only.": _risk(tree, instance.top_edges(name), z),
            "That counts every edge of the task.": _risk(tree, instance.edges(name), z),
            "The unit is the least capacity of the whole tree, not the task's bottleneck.": sum(
                z ** (c / instance.bottleneck[name]) for c in capacities
            ),
            "That takes the worst capacities, 1, 2, 4 and so on, and not the real ones.": sum(
                z ** (2**j) for leg in legs for j in range(len(leg))
            ),
        }
        hint = "The halving edges are blue in the picture. Work this case by hand, and compare."
        why = likely_mistake(value, mistakes, hint) if instance is telling else hint
        raise Wrong(f"The bound is not {value:.6g}. {why}")

    # On this spider no two of the mistakes agree. Whoever gets it right has made none of them.
    lines = [(0, 1, 12), (1, 2, 10), (2, 3, 4), (0, 4, 6), (0, 5, 2)]
    telling = sl.Instance(sl.Tree(lines, root=0), [sl.Task("t", (3, 4), 1, 1)])
    instances = small_instances(rng, 6, "spiders", capacities=(2, 3, 5, 8, 17), sizes=(0, 2))
    cases = [(i.only(["t0"]), "t0", float(rng.choice([0.25, 0.5]))) for i in instances]
    *_, spider = _spiders(rng)
    halves = sl.Instance(sl.Tree.path([8, 4, 2]), [sl.Task("t", (0, 3), 1, 1)])
    try_on(answer, [(telling, "t", 0.5), (halves, "t", 0.5), *cases, (spider, "t", 0.5)], judge)


ALPHAS = [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2]
DELTA = 0.05
TOLERANCE = 1e-5  # LP solvers are exact to about seven digits


def _promises(instance: sl.Instance, x: dict[str, float], least: float = 0) -> dict[float, float]:
    """What the three gates prove for each α, if no task's second gate counts below `least`."""
    promises = {}
    for alpha in ALPHAS:
        z = sl.factors.chernoff_base(alpha, DELTA)
        passes = {t: x[t] * max(least, 1 - own_crowding(instance, t, z)) for t in x}
        promises[alpha] = alpha / 4 * lp_worth(instance, passes)
    return promises


def _show_promises(promises: dict[float, float], chosen: float) -> None:
    bars = {}
    for alpha, promise in promises.items():
        whose, colour = ("your ", colours.PROVED) if alpha == chosen else ("", colours.MUTED)
        bars[f"{whose}α = {alpha}"] = promise, colour
    show_bars(bars, "The guarantee for each α.", "guarantee")


def _judge_tailored(plan: Any, instance: sl.Instance, delta: float, alphas: list[float]) -> None:
    chances = chances_of(plan, instance)
    scale = lp_worth(instance, chances) / sl.upper_bound(instance)
    matching = [alpha for alpha in alphas if close(scale / alpha, 1 / 2, TOLERANCE)]
    if not matching:
        is_doubled = any(close(scale / alpha, 1, TOLERANCE) for alpha in alphas)
        why = ": they are α·x." if is_doubled else " for an α in the list and an optimal x."
        raise Wrong(f"The order is top-down, but the coins are not α·x/2{why}")
    alpha = matching[0]
    x = {name: chance / scale for name, chance in chances.items()}
    need_feasible(instance, chances, scale)

    promises = _promises(instance, x)
    guarantee = as_number(plan.guarantee, "The guarantee")
    if not close(guarantee, promises[alpha], TOLERANCE):
        unclipped = _promises(instance, x, least=-math.inf)[alpha]
        mistakes = {f"That is the guarantee of α = {a}.": p for a, p in promises.items() if p} | {
            "A plan has the guarantee 0 unless you pass `guarantee=` to `sl.Plan`.": 0,
            "That is twice too high. One half is in the coins, and one in Claim 4.6.": (
                2 * promises[alpha]
            ),
            "A task whose own bound is above 1 lowers it, but no chance is negative.": unclipped,
        }
        hint = "Print each task's value and its three chances, and check them by hand."
        why = likely_mistake(guarantee, mistakes, hint, TOLERANCE)
        raise Wrong(
            f"Your coins are those of α = {alpha}, whose guarantee is not {guarantee:.6g}. {why}"
        )
    _show_promises(promises, alpha)
    need(
        close(promises[alpha], max(promises.values()), TOLERANCE),
        f"The plan and its guarantee are right for α = {alpha}, but another α promises more.",
    )


def _grid(rng: Generator, tasks: int, unit: int) -> sl.Instance:
    """Spiders on a tree whose narrowest edge has capacity `unit`."""
    shape = [(0, 1, 9), (0, 2, 6), (1, 3, 1), (1, 4, 3), (1, 5, 1.25), (2, 6, 1)]
    tree = sl.Tree([(u, v, unit * c) for u, v, c in shape], root=0)
    routes = sl.examples.random_tasks(tree, int(rng.integers(2**31)), tasks=tasks, shape="spiders")
    made = []
    for t in routes:
        chance = DELTA * routes.bottleneck[t.name] / unit
        made.append(sl.Task(t.name, t.terminals, t.value, {0: 1 - chance, unit: chance}))
    return sl.Instance(tree, made)


@exercise("04b.tailored", "Coins made to measure", points=4, storage_key="04b.8")
def tailored(answer: Any, rng: Generator) -> None:
    def judge(plan: Any, instance: sl.Instance, delta: float, alphas: list[float]) -> None:
        _judge_tailored(plan, instance, delta, alphas)
        if instance is instances[-1]:
            yours = sl.upper_bound(instance) / plan.guarantee
            usual = []
            for alpha in alphas:
                if sl.factors.crowding_bound(alpha, delta, instance.k) < 1:
                    usual.append(sl.factors.small_unequal(alpha, delta, instance.k))
            achieved(
                f"On a grid with {len(instance)} tasks you prove a factor of {yours:.0f}. With the "
                f"same list of α, the lesson's crowding bound proves {min(usual):,.0f}."
            )

    tree = sl.Tree([(0, 1, 8), (0, 2, 1), (0, 3, 1)], root=0)
    safe, risky = sl.Task("safe", (0, 1), 9, 0.01), sl.Task("risky", (2, 3), 1, 0.01)
    instances = [sl.Instance(tree, tasks) for tasks in ([safe], [risky], [safe, risky])]
    instances += [_grid(rng, tasks, int(rng.choice([1, 20]))) for tasks in (2, 3, 4, 6, 10)]
    queue = [sl.Task(f"t{i}", (0, 2), 100 + i, 0.0499) for i in range(42)]  # one x is a fraction
    instances += [sl.Instance(tree, queue), _grid(rng, 110, 20)]
    cases = [(instance, DELTA, ALPHAS) for instance in instances]
    try_on(own_work(answer, may_call=[sl.halving_edges]), cases, judge)


@exercise("04b.forked", "Lines that fork", points=3, storage_key="04b.9")
def forks(answer: Any, rng: Generator) -> None:
    def judge(example: Any) -> None:
        instance = built(example, 1)
        tree, task = instance.tree, instance.tasks[0]
        top = instance.top(task.name)
        ways_down = [sl.Task(repr(v), (top, v), 1, 0) for v in task.terminals if v != top]
        paths = sl.Instance(tree, {way.name: way for way in ways_down}.values())
        watched = list({edge: None for name in paths.names for edge in meters(paths, name)})
        title = "Your task is thick, and its halving edges are blue."
        _show_task(instance, task.name, watched, title)

        need(instance.k == 1, f"The task has {instance.k} top edges, and should have one.")
        risk = _risk(tree, watched, z=0.4)
        if risk <= 1:
            why = "Which edges are blue in the picture, and what does each of them add?"
            if "sUfpTree-kSpider" in instance.problems:
                why = "Your task is a spider, and for spiders the step is true."
            raise Wrong(f"Its halving edges add up to {risk:.3g}, which is not above 1. {why}")
        achieved(f"Under one top edge, your {len(watched)} halving edges add up to {risk:.3g}.")

    sound = {
        1: "It looks only along the one path from the top down to f, and that is like a leg.",
        3: "It is about one edge, and the LP's constraint does not care about the tasks' shapes.",
        4: "The terms are independent, and between 0 and 1, whatever the tasks' shapes.",
        5: "A union bound needs no independence. This step only adds up what the others gave.",
    }
    false_step(answer, 2, sound, judge)


written("04b.without_chernoff", "Without Chernoff", points=4, storage_key="04b.6")


Leg = tuple[list[float], float, list[int]]  # the capacities, the ratio, and the metered edges

# On these legs the latest metered edge that vouches, or the earliest, is a poor choice.
TRAPS: list[Leg] = [
    ([10, 5.5, 7.5, 4, 3], 2, [0, 1, 2]),
    ([10, 7.5, 5.5, 4, 3], 2, [0, 1, 2]),
]


def unwatched(capacities: Sequence[float], ratio: float, watched: Sequence[int]) -> list[int]:
    """The edges that nobody vouches for."""
    missed, narrowest, chosen = [], math.inf, set(watched)
    for f, capacity in enumerate(capacities):
        if f in chosen:
            narrowest = min(narrowest, capacity)
        if narrowest > ratio * capacity:
            missed.append(f)
    return missed


def fewest(capacities: list[float], ratio: float, metered: list[int]) -> int:
    """By trying every set, which only a short leg allows."""
    for count in range(len(metered)):
        if any(not unwatched(capacities, ratio, c) for c in combinations(metered, count)):
            return count
    return len(metered)


def random_leg(rng: Generator, length: int, ratio: float) -> Leg:
    """Capacities from 1 to 40 that mostly fall, but sometimes rise."""
    capacities = np.sort(rng.integers(1, 7, length) ** 2)[::-1] + rng.integers(0, 4, length)
    for e in range(length - 1):
        if rng.random() < 0.3:
            capacities[[e, e + 1]] = capacities[[e + 1, e]]
    metered = [e for e in range(length) if rng.random() < 0.6]
    needed = unwatched(capacities.tolist(), ratio, metered)
    return capacities.tolist(), ratio, sorted(metered + needed)


def short_legs(rng: Generator) -> list[Leg]:
    lengths = [length for length in range(1, 9) for _ in range(50)]
    legs = [random_leg(rng, length, float(rng.choice([1.5, 2, 3]))) for length in lengths]
    return sorted(legs + TRAPS, key=lambda leg: len(leg[0]))


def judge_watch_list(
    result: Any, capacities: list[float], ratio: float, metered: list[int], best: int | None = None
) -> None:
    """`best` is the least number of edges that will do. It is searched for if not given."""
    items = as_list(result, "The result")
    for e in items:
        need(e in metered, f"It should return positions of metered edges, and {e!r} is not one.")
    watched = [int(e) for e in items]
    if len(capacities) <= 20:
        _show_leg(capacities, ratio, watched, "The edges that you watch.")
    if missed := unwatched(capacities, ratio, watched):
        raise Wrong(f"None of your edges vouches for edge {missed[0]}.")
    if len(watched) > (best or fewest(capacities, ratio, metered)):
        why = _why_too_many(capacities, ratio, watched)
        raise Wrong(f"Your {len(watched)} edges vouch for all, but they are not the fewest. {why}")


def _why_too_many(capacities: list[float], ratio: float, watched: list[int]) -> str:
    if len(set(watched)) < len(watched):
        return "One of them is listed twice."
    for e in watched:
        others = [other for other in watched if other != e]
        if not unwatched(capacities, ratio, others):
            return f"The others would do without edge {e}."
    return "When several edges could vouch for the same one, which of them reaches furthest?"


def _has_tie(capacities: list[float], ratio: float) -> bool:
    return any(upper == ratio * lower for upper, lower in combinations(capacities, 2))


def _long_leg(rng: Generator, stretches: int) -> tuple[Leg, int]:
    """Short legs end to end, each so much wider than the next that it cannot vouch for it."""
    capacities: list[float] = []
    metered: list[int] = []
    best = 0
    for i in reversed(range(stretches)):
        widths, ratio, positions = stretch = random_leg(rng, 4, ratio=2)
        metered += [len(capacities) + e for e in positions]
        capacities += [width * 128.0**i for width in widths]
        best += fewest(*stretch)
    return (capacities, ratio, metered), best


@exercise("04b.fewest_meters", "Meters on some edges", points=3, storage_key="04b.10")
def fewest_meters(answer: Any, rng: Generator) -> None:
    function = own_work(answer, nor=[optimize.milp, optimize.linprog])
    legs = short_legs(rng)
    try_on(function, [leg for leg in legs if not _has_tie(*leg[:2])], judge_watch_list)
    try:
        try_on(function, [leg for leg in legs if _has_tie(*leg[:2])], judge_watch_list)
    except Wrong as fault:
        tie = "one edge is exactly r times as wide as another, which is enough to vouch for it"
        raise Wrong(f"{fault} Your function was right until this leg, where {tie}.") from None
    for stretches in [*range(3, 13), 100]:
        leg, best = _long_leg(rng, stretches)
        try_on(function, [leg], partial(judge_watch_list, best=best))
    achieved(f"On a leg of {len(leg[0])} edges, no list is shorter than your {best}.")
    shown = [40, 36, 21, 30, 19, 12, 16, 9, 11, 5, 7, 4], 2, [0, 1, 2, 3, 5, 6, 7, 8, 10]
    try_on(function, [shown], judge_watch_list)
