"""Judges for sheet 04a: small tasks on equal capacities."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from numbers import Real

from ...checker.tools.prelude import *
from .rounded_plans import TOLERANCE, chances_of, need_feasible

DELTA, Q = 1 / 6, 1 / 2  # the thesis's choice for a path
LINE = 1 - DELTA / Q

Mean = Callable[[Sequence[float]], float]  # an expected payoff, from the chances of heads
Clause = dict[int, int]


def need_small(instance: sl.Instance, delta: float) -> None:
    for name, mu in instance.mu.items():
        share = mu / instance.tree.c_min
        need(
            share <= delta + EPSILON,
            f"Task {name!r} is not small: its μ is {share:.9g} of the capacity, "
            f"and δ is {delta:.9g}.",
        )


@exercise("04a.heads_and_paid", "Through the gates", points=1, core=True, storage_key="04a.1")
def three_gates(answer: Any, rng: Generator) -> None:
    delta, q, k, x = 0.1, 0.4, 2, 0.8
    line, gates = 1 - delta / q, (1 - q) / 2
    heads = line / (4 * k) * x
    wrong_heads = {
        "That is twice too much. What does Theorem 4.1 divide by, and what is k here?": heads * 2,
        "That leaves out the LP's x.": heads / x,
        "That uses the headroom where the line belongs.": heads * (1 - line) / line,
        "That leaves out the line.": heads / line,
    }
    first, second = as_parts(answer, 2)
    yours = float(first) if isinstance(first, Real) and 0 < float(first) <= 1 else heads
    wrong_paid = {
        "That is twice what follows from your chance of heads.": yours * gates * 2,
        "That skips the third gate, payment.": yours / 2,
        "In the third gate, q is the chance of failing.": yours * q / 2,
        "That is the chance given heads. The first gate counts too.": gates,
    }
    if not close(yours, heads):
        wrong_paid["The last two gates are right, so mend only the first."] = yours * gates
    compare(
        (first, second),
        Number("The chance of heads", heads, "Theorem 4.1 gives it.", wrong_heads),
        Number("The chance of being paid", heads * gates, "There are three gates.", wrong_paid),
    )


def _y_load(instance: sl.Instance, sizes: dict[str, int], name: str) -> float:
    """The most Y-load that a task meets."""
    earlier = instance.top_down[: instance.top_down.index(name)]
    loads = edge_loads(instance, {s: sizes.get(s, 0) for s in earlier})
    return max(loads[edge] for edge in instance.edges(name))


HEADROOM_SLIPS = {
    "order": "Your tasks take their turns as listed, and not top-down.",
    "zero": "A task whose size came out as 0 still had heads.",
    "own": "A task's own size is no part of its Y-load.",
    "strict": "A Y-load exactly on the line is allowed.",
    "any": "One edge under the line is not enough.",
    "only Z": "A task that had no headroom itself still had heads, so its size counts.",
    "only tops": "A task loads all of its edges, and not just its top edges.",
    "one load": "Each edge has a Y-load of its own.",
}


def _with_z(instance: sl.Instance, sizes: dict[str, int], line: int, slip: str = "") -> set[str]:
    """The tasks with Z = 1, or what one of the `HEADROOM_SLIPS` makes of them."""
    load, found = dict.fromkeys(instance.tree.edges, 0), set()
    loaded = {"only tops": instance.top_edges, "one load": lambda _: instance.tree.edges}
    for t in instance.names if slip == "order" else instance.top_down:
        if t not in sizes or (slip == "zero" and not sizes[t]):
            continue
        limit = line - {"own": sizes[t], "strict": 0.5}.get(slip, 0)
        if (any if slip == "any" else all)(load[e] <= limit for e in instance.top_edges(t)):
            found.add(t)
        if t in found or slip != "only Z":
            for edge in loaded.get(slip, instance.edges)(t):
                load[edge] += sizes[t]
    return found


def _show_y_loads(instance: sl.Instance, sizes: dict[str, int], line: int) -> None:
    names = [t for t in instance.top_down if t in sizes]
    loads = [_y_load(instance, sizes, t) for t in names]
    fills = [colours.MEASURED if load <= line else colours.FAILED for load in loads]
    charts.show_chart(
        "The Y-load that each task of one case met.",
        charts.columns(names, loads, fills, [f"Z = {int(load <= line)}" for load in loads]),
        charts.level(line, colours.PROVED, "the line"),
        xlabel="tasks with heads, in turn",
        ylabel="most Y-load met",
    )


@exercise("04a.with_headroom", "Who has headroom?", points=3, core=True, storage_key="04a.2")
def who_has_headroom(answer: Any, rng: Generator) -> None:
    def is_like(slip: str) -> bool:
        return results == [_with_z(tasks, sizes, line, slip) for tasks, sizes, line in cases]

    def judge(result: Any, instance: sl.Instance, sizes: dict[str, int], line: int) -> None:
        found = set(as_names(result, instance))
        for t in sorted(found ^ _with_z(instance, sizes, line), key=instance.top_down.index):
            need(t in sizes, f"You included {t}, which had tails.")
            did = "included" if t in found else "left out"
            met = f"The most Y-load that it meets is {_y_load(instance, sizes, t):g}"
            slips = [sentence for slip, sentence in HEADROOM_SLIPS.items() if is_like(slip)]
            raise Wrong(" ".join([f"You {did} {t}. {met}, and the line is at {line}.", *slips]))

    def case(instance: sl.Instance) -> tuple:
        heads = [t for t in instance if rng.random() < 0.85]
        return instance, {t.name: int(t.size.maximum) for t in heads}, int(rng.integers(2, 8))

    idle = sl.Instance(sl.Tree.path([10]), [sl.Task("t0", (0, 1), 1, {0: 0.9, 10: 0.1})])
    instance = sl.examples.random_instance(3, tasks=10, edges=9, shape="subtrees")
    shown = instance, {name: 1 + i % 3 for i, name in enumerate(instance.names)}, 6
    drawn = map(case, small_instances(rng, 8, "subtrees", sizes=(1, 6), outcomes=1))
    cases = [*drawn, (idle, {"t0": 0}, 6), shown]
    results: list[set[str]] = []  # a slip is named only if it explains them all
    try_on(answer, cases, lambda result, tasks, *_: results.append(set(as_names(result, tasks))))
    if not is_like(""):
        try_on(answer, cases, judge)
    _show_y_loads(*shown)


def _scale_slip(ratio: float, k: int, line: float, otherwise: str) -> str:
    """Why all the coins might be `ratio` times what Theorem 4.1 says."""
    slips = {
        "The tasks have more than one top edge here. Did you divide by k?": k,
        "Is k above the fraction bar? In Python, a / 4 * k is not a / (4 * k).": k * k,
        "The line is missing from the scale.": 1 / line,
        "That is the LP's x itself. Scale it down.": 4 * k / line,
    }
    return likely_mistake(ratio, slips, otherwise, TOLERANCE)


def _judge_coins(plan: Any, instance: sl.Instance, delta: float, q: float) -> None:
    chances = chances_of(plan, instance)
    library, line = sl.small_equal(instance, delta, q), 1 - delta / q
    total = sum(instance.effective_value.values()) or 1  # a mean chance rounds as a chance does
    right = chances_of(library, instance)
    yours, target = lp_worth(instance, chances) / total, lp_worth(instance, right) / total
    if not close(yours, target, TOLERANCE):
        is_shuffled = len(chances) == len(right) and all(
            map(close, sorted(chances.values()), sorted(right.values()))
        )
        need(not is_shuffled, "The chances are right, but not in the same order as the names.")
        fault = "bold" if yours > target else "timid"
        seen = f"Weighted by value, they are {yours / target:.6g} times those of Theorem 4.1."
        slip = _scale_slip(yours / target, instance.k, line, seen)
        raise Wrong(f"The order is top-down, but the coins are too {fault}. {slip}")
    if chances:
        need_feasible(instance, chances, scale=line / (4 * instance.k))

    guarantee = as_number(plan.guarantee, "The guarantee")
    if not close(guarantee, library.guarantee, TOLERANCE):
        slips = {
            "the plan has no guarantee. Pass `guarantee=` to `sl.Plan`.": 0,
            "that guarantee is the factor, and not a payoff.": library.factor,
            "the guarantee lacks φ.": 1 / library.factor,
            "the guarantee lacks k.": library.guarantee * instance.k,
        }
        seen = f"the guarantee is {guarantee:.6g}, which is not what Theorem 4.1 promises."
        slip = likely_mistake(guarantee, slips, seen, TOLERANCE)
        raise Wrong(f"The order and the coins are right, but {slip}")


def _renamed(instance: sl.Instance, unit: float) -> sl.Instance:
    """In other units, and with vertex names that say nothing about depth."""
    name = {v: f"v{(7 * i + 5) % 11}" for i, v in enumerate(instance.tree.vertices)}
    edges = [(name[u], name[v], unit * c) for (u, v), c in instance.tree.capacity.items()]
    tasks = []
    for t in instance:
        size = {unit * s: p for s, p in finite_size(t).outcomes}
        tasks.append(sl.Task(t.name, [name[v] for v in t.terminals], t.value, size))
    return sl.Instance(sl.Tree(edges, name[instance.tree.root]), tasks)


def _coin_cases(rng: Generator) -> Iterator[tuple]:
    def draw(tasks: int, edges: int, shape: str, delta: float) -> sl.Instance:
        sizes = delta / 2, 0.9 * delta
        return random_case(rng, tasks=tasks, edges=edges, shape=shape, sizes=sizes)

    yield draw(1, 1, "path", DELTA), DELTA, Q
    fork = sl.Tree([("weir", "east", 8), ("weir", "west", 8)], root="weir")
    yield sl.Instance(fork, [sl.Task("both", ("east", "west"), 6, sl.Uniform(0, 2))]), 0.2, 0.8
    yield sl.Instance(fork, []), DELTA, Q
    yield sl.Instance(fork, [sl.Task("flood", ("weir", "west"), 6, {0: 0.9, 50: 0.1})]), 0.2, 0.8
    # The task that is listed first goes last, and its x is a third.
    queue = [sl.Task(f"t{i}", (0 if i else 1, 2), 5 + i, 0.6) for i in range(4)]
    yield sl.Instance(sl.Tree.path([1, 1]), queue), 0.6, 0.9
    for tasks, shape in product((2, 3, 5, 12, 30), ("path", "subtrees")):
        delta, q = ((0.3, 0.6), (0.4, 0.7), (0.25, 0.4))[rng.integers(3)]
        instance = draw(tasks, min(tasks + 1, 7), shape, delta)
        yield _renamed(instance, float(rng.choice([0.01, 40]))), delta, q
    small_cars, _ = sl.split(sl.examples.charging_day(), DELTA)
    yield small_cars, DELTA, Q


def _draw_plan(instance: sl.Instance, plan: sl.Plan, bars: dict[str, tuple[float, str]]) -> Figure:
    fig, (left, right) = figure(2, height=2.9)
    draw_run(left, sl.trace(instance, plan, seed=0))
    left.set_title("One toss of your coins, along a canal", fontsize=10)
    draw_bars(right, bars)
    return fig


@exercise(
    "04a.coins", "The lottery, on any tree", points=4, piece="coins", core=True, storage_key="04a.7"
)
def coins(answer: Any, rng: Generator) -> None:
    def judge(plan: Any, instance: sl.Instance, delta: float, q: float) -> None:
        _judge_coins(plan, instance, delta, q)
        plans.append(plan)

    plans: list[sl.Plan] = []
    canal = sl.examples.random_instance(4, tasks=80, edges=8, sizes=(0.08, 0.16))
    cases = [*_coin_cases(rng), (canal, DELTA, Q)]
    try_on(own_work(answer, nor=[sl.factors.small_equal]), cases, judge)

    plan = plans[-1]
    payoff = sl.simulate(canal, plan, trials=2000).mean
    achieved(f"On a canal with 80 orders, it promises {plan.guarantee:.1f} and earns {payoff:.0f}.")
    bars = {
        "your guarantee": (plan.guarantee, colours.PROVED),
        "your payoff": (payoff, colours.MEASURED),
        "LP bound": (sl.upper_bound(canal), colours.BOUND),
    }
    illustrate(partial(_draw_plan, canal, plan, bars), "One run of your plan, and its mean payoff.")


@dataclass
class Game:
    """The expected payoff of some coins, as a function that may be called only so often."""

    mean: Mean
    coins: int
    text: str  # how a failing case shows it
    calls: int = 0

    def __call__(self, chances: Any) -> float:
        self.calls += 1
        most = 2 * self.coins + 2
        need(self.calls <= most, f"You called `payoff` more than {most} times, the limit here.")
        numbers = [float(p) for p in as_list(chances, "The argument of `payoff`", self.coins)]
        need(all(0 <= p <= 1 for p in numbers), "`payoff` takes chances between 0 and 1.")
        return self.mean(numbers)

    def __repr__(self) -> str:
        return self.text


def _prize_game(prizes: dict[tuple[int, ...], int]) -> Game:
    """A game that pays `prizes[outcome]`, where an outcome has a 0 or a 1 for each coin."""

    def mean(chances: Sequence[float]) -> float:
        total = 0.0
        for outcome, prize in prizes.items():
            pairs = zip(chances, outcome, strict=True)
            total += prize * math.prod(p if heads else 1 - p for p, heads in pairs)
        return total

    terms = []
    for outcome, prize in prizes.items():
        factors = [f"p[{i}]" if heads else f"(1 - p[{i}])" for i, heads in enumerate(outcome)]
        terms.append(" * ".join([str(prize), *factors]))
    return Game(mean, len(next(iter(prizes))), "lambda p: " + " + ".join(terms))


def _games(rng: Generator) -> Iterator[tuple[Game, list[float]]]:
    for coins in [1] * 5 + [2] * 60 + [3] * 60:
        prizes = {outcome: int(rng.integers(10)) for outcome in product((0, 1), repeat=coins)}
        yield _prize_game(prizes), rng.choice([0.1, 0.25, 0.5, 0.75, 0.9], coins).tolist()
    for coins in (5, 8, 12, 16, 20, 24):  # a combination lock: one outcome pays
        secret = tuple(rng.integers(2, size=coins).tolist())
        yield _prize_game({secret: 2**coins}), [0.5] * coins
    yield _prize_game({(0, 1) * 8: 1}), [0.5] * 16  # rounding hides so small a payoff


def _climb(mean: Mean, chances: list[float], fixed: list[float]) -> list[float]:
    return [mean(fixed[:i] + chances[i:]) for i in range(len(chances) + 1)]


def _draw_climb(mean: Mean, chances: list[float], fixed: list[float]) -> Figure:
    climb = _climb(mean, chances, fixed)
    return charts.chart(
        charts.curve(range(len(climb)), climb, colours.MEASURED, "with your choices so far", "o-"),
        charts.level(climb[0], colours.PROVED, "with all coins tossed"),
        xlabel="coins fixed, from the first",
        xticks=range(0, len(climb), 1 + len(climb) // 12),
        ylabel="expected payoff",
    )


def _need_no_loss(result: Any, mean: Mean, chances: list[float], verb: str) -> tuple[float, float]:
    """The payoffs of some fixed coins and of the tossed ones, which must be no greater."""
    fixed = as_list(result, "The result", len(chances))
    need(all(coin in (0, 1) for coin in fixed), "Every entry should end as a 0 or a 1.")
    fixed = [float(coin) for coin in fixed]
    illustrate(partial(_draw_climb, mean, chances, fixed), "The payoff as your coins are fixed.")
    yours, tossed = mean(fixed), mean(chances)
    if yours < tossed - EPSILON:
        i = int(np.argmax(np.diff(_climb(mean, chances, fixed)) < -EPSILON / len(fixed)))
        raise Wrong(
            f"Your choices {verb} {yours:.11g}, and the coins {verb} {tossed:.11g} on average. "
            f"Put your choices in place of the coins one by one, from the left: the average "
            f"first falls when entry {i} becomes {fixed[i]:g}."
        )
    return yours, tossed


def fix_coins(payoff: Mean, chances: Sequence[float]) -> list[float]:
    fixed = list(chances)
    for i in range(len(fixed)):
        fixed = max(([*fixed[:i], side, *fixed[i + 1 :]] for side in (0, 1)), key=payoff)
    return fixed


@exercise(
    "04a.fix_coins", "Abolish the lottery", 4, core=True, lends=fix_coins, storage_key="04a.10"
)
def no_lottery(answer: Any, rng: Generator) -> None:
    def judge(result: Any, game: Game, chances: list[float]) -> None:
        yours, tossed = _need_no_loss(result, game.mean, chances, "earn")
        if game is lottery:
            achieved(f"On a real lottery, the coins earn {tossed:.1f} and your list {yours:.1f}.")

    tasks = sl.examples.random_tasks(sl.Tree.path([1, 1]), 1, tasks=16)
    sizes = {0: 0.6, 0.25: 0.2, 0.5: 0.2}
    canal = sl.Instance(tasks.tree, [sl.Task(t.name, t.terminals, t.value, sizes) for t in tasks])
    plan = sl.small_equal(canal, DELTA, Q)

    def mean(chances: Sequence[float]) -> float:
        return sl.expected_payoff(canal, sl.Plan(plan.order, tuple(chances)))

    lottery = Game(mean, len(plan.order), "payoff_of_a_lottery")
    try_on(answer, [*_games(rng), (lottery, list(plan.probabilities))], judge)


def _satisfied(clauses: list[Clause], chances: Sequence[float]) -> float:
    fail = (math.prod(abs(wish - chances[i]) for i, wish in c.items()) for c in clauses)
    return len(clauses) - sum(fail)


def _formulas(rng: Generator) -> Iterator[tuple[list[Clause], int]]:
    def clause(n: int, length: int) -> Clause:
        return {int(i): int(rng.integers(2)) for i in sorted(rng.permutation(n)[:length])}

    for n, count, _ in product(range(1, 5), range(1, 9), range(5)):
        yield [clause(n, int(rng.integers(1, 4))) for _ in range(count)], n
    for n in range(4, 29, 3):  # all assignments but one fail a clause, and so miss the mean
        secret = [(int(i), int(rng.integers(2))) for i in rng.permutation(n)]
        others = [(i, 1 - value) for i, value in secret]
        yield [dict(sorted([*others[:j], secret[j]])) for j in rng.permutation(n)], n
    yield [clause(30, 3) for _ in range(200)], 30


@exercise("04a.max_sat", "Wishes at the sluices", points=3, core=True)
def max_sat(answer: Any, rng: Generator) -> str:
    def judge(result: Any, clauses: list[Clause], n: int) -> None:
        counts.append(_need_no_loss(result, partial(_satisfied, clauses), [0.5] * n, "satisfy"))

    counts: list[tuple[float, float]] = []
    try_on(answer, _formulas(rng), judge)
    yours, tossed = counts[-1]
    return f"Of 200 clauses with three wishes each, coins satisfy {tossed:g} and you {yours:g}."


@exercise("04a.tight", "No slack in the third gate", points=2, storage_key="04a.8")
def third_gate(answer: Any, rng: Generator) -> None:
    def judge(result: Any, delta: float, q: float) -> None:
        instance = one_edge(result, 40)
        need_small(instance, delta)
        *rivals, last = instance.tasks
        capacity, line = instance.tree.c_min, 1 - delta / q
        most = sum(t.size.maximum for t in rivals) / capacity
        need(
            most <= line + EPSILON,
            f"All are small, but the last task may lack headroom: the others can take {most:.9g} "
            f"of the edge, and the line is at {line:.9g}.",
        )
        paid = chance_last_is_paid(instance)
        if paid > 1 - q + 0.01 + EPSILON:
            seen = f"The last task has its headroom, and is paid {paid:.1%} of the time."
            too_large = 1 - last.size.chance_at_most(capacity * delta / q + EPSILON)
            is_exact = math.isclose(last.size.maximum, capacity * delta / q)
            why = ": an exact fit is paid." if is_exact else "."
            need(too_large, f"{seen} Its size never exceeds the headroom{why}")
            need(
                too_large >= q - 0.01,
                f"{seen} Its size exceeds the headroom too seldom: {too_large:.1%} of the time.",
            )
            need(
                sum(instance.mu[t.name] for t in rivals) / capacity >= line - EPSILON,
                f"{seen} Its size is bad enough, but the others leave more room than they must.",
            )

    cases = [(0.25, 0.5), (DELTA, Q), (0.1, 0.8), (0.3, 0.35)]
    cases += [(int(rng.integers(5, 20)) / 100, int(rng.integers(25, 90)) / 100) for _ in range(4)]
    try_on(answer, cases, judge)
    achieved("So no better bound than 1 − q follows from headroom alone.")


def _chances_of_headroom(instance: sl.Instance, name: str, heads: float) -> list[float]:
    """The exact chance that a task's top edges are all under the line, after each earlier turn."""
    tops, unit = instance.top_edges(name), instance.tree.c_min
    states = {(0.0,) * len(tops): 1.0}  # the chance of each list of Y-loads under the line
    chances = [1.0]
    for other in instance.top_down[: instance.top_down.index(name)]:
        uses = [edge in instance.edges(other) for edge in tops]
        outcomes = [(size / unit, heads * p) for size, p in finite_size(instance[other]).outcomes]
        following: dict[tuple[float, ...], float] = defaultdict(float)
        for (loads, chance), (size, p) in product(states.items(), [(0, 1 - heads), *outcomes]):
            pairs = zip(loads, uses, strict=True)
            after = tuple(round(load + size * used, 12) for load, used in pairs)
            if max(after) <= LINE + EPSILON:
                following[after] += chance * p
        states = following
        need(len(states) <= 5000, "Too many different loads arise. Use fewer, larger sizes.")
        chances.append(sum(states.values()))
    return chances


def _show_headroom(chances: list[float]) -> None:
    charts.show_chart(
        "The chance of headroom, turn by turn.",
        charts.curve(range(len(chances)), chances, colours.MEASURED, "your instance", ".-"),
        charts.level(0.5, colours.PROVED, "the clerk's claim"),
        xlabel="turns taken before t",
        ylabel="chance of headroom",
        ylim=(0, 1.05),
    )


def _need_room_in_lp(instance: sl.Instance) -> None:
    for edge, load in edge_loads(instance, instance.mu).items():
        share = load / instance.tree.c_min
        need(
            share <= 2 + EPSILON,
            f"The LP cannot take every task: on edge {edge} their μ add up to {share:.4g} "
            "times the capacity.",
        )


@exercise("04a.too_bold", "Coins without the k", points=3, storage_key="04a.9")
def without_the_k(answer: Any, rng: Generator) -> None:
    def judge(example: Any) -> None:
        instance = built(example, 60, "sRapTree-kSubtree")
        need("t" in instance, "One task should be named 't'.")
        need_small(instance, DELTA)
        _need_room_in_lp(instance)
        chances = _chances_of_headroom(instance, "t", heads=LINE / 4)
        _show_headroom(chances)
        chance = chances[-1]
        if chance >= 0.5:
            tops = len(instance.top_edges("t"))
            if instance.top_down[0] == "t":
                why = "It has the first turn. Higher tops go first, and equal tops as listed."
            elif tops == 1:
                why = "It has one top edge, and then the step is true."
                why += f" The root of your tree is {instance.tree.root!r}."
            else:
                why = "Are its top edges often over the line, and at different times?"
            raise Wrong(f"Given heads, t has headroom with probability {chance:.3f}. {why}")
        achieved(f"Given heads, your t has headroom with probability {chance:.3f}, not 1/2.")

    sound = {
        1: "It is the top-edge lemma, which does not depend on the coins.",
        2: "A cut term makes both sums at least 1, and so puts both over the line.",
        3: "It is the LP's constraint on one edge, times the scale of the coins.",
        5: "Markov's inequality holds for any variable that is never negative, given its mean.",
    }
    false_step(answer, 4, sound, judge)


written("04a.why_a_quarter", "Why a quarter?", points=3, storage_key="04a.6")
