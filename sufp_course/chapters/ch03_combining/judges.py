"""Judges for sheet 03: combining."""

from itertools import islice

from ...checker.tools.prelude import *


def _show_split(instance: sl.Instance, delta: float, small: list[str], alt: str) -> None:
    def side(names: list[str], colour: str, label: str) -> charts.Mark:
        bottlenecks = [instance.bottleneck[t] for t in names]
        return charts.curve(bottlenecks, [instance.mu[t] for t in names], colour, label, "o")

    def name_the_points(ax: Axes) -> None:
        names_at: dict[tuple[float, float], list[str]] = {}
        for t in instance.names if len(instance) <= 8 else ():
            names_at.setdefault((instance.bottleneck[t], instance.mu[t]), []).append(t)
        for point, together in names_at.items():
            ax.annotate(", ".join(together), point, (-7, 2), textcoords="offset points", ha="right")

    widest = 1.1 * instance.tree.c_max
    charts.show_chart(
        alt,
        side(small, colours.SMALL, "small"),
        side([t for t in instance.names if t not in small], colours.LARGE, "large"),
        charts.curve([0, widest], [0, delta * widest], colours.BOUND, f"μ = {delta:g} b", lw=1),
        name_the_points,
        xlabel="bottleneck b",
        ylabel="truncated mean μ",
    )


@exercise("03.small_or_large", "Mouse or elephant?", points=1, core=True, storage_key="03.1")
def which_are_small(answer: Any, rng: Generator) -> None:
    table = {
        "A": ((0, 1), 2),
        "B": ((1, 2), 7),
        "C": ((0, 2), 3),
        "D": ((1, 2), {0: 0.5, 100: 0.5}),
        "E": ((0, 1), {0: 0.7, 10: 0.3}),
    }
    tasks = [sl.Task(name, ends, 1, size) for name, (ends, size) in table.items()]
    instance = sl.Instance(sl.Tree.path([10, 40]), tasks)
    small, large = sl.split(instance, 0.2)
    mistakes = {
        "Those are the tasks on the other side of the line.": large.names,
        "You held every task to δ times the least capacity. Each has its own bottleneck.": ["A"],
        "You held every task to δ times the wider edge. Each has its own bottleneck.": list(table),
    }
    about = {
        "A": "What does the definition say of a task that is exactly on the line?",
        "B": "A task's threshold depends only on the edges that it uses.",
        "C": "When a task uses two edges, which of them is its bottleneck?",
        "D": "Sizes are cut at the least capacity of the whole tree before they are averaged.",
        "E": "A task that is usually 0 need not be small: work out its mean.",
    }
    names = as_names(answer, instance, "The answer")
    illustrate(instance, "The five tasks, with your choice in colour.", names)
    compare(names, Members("Your set", set(small.names), "Compare μ with δb.", mistakes, about))
    _show_split(instance, 0.2, names, "The small tasks lie up to the line.")


def _telling_case() -> tuple[sl.Instance, dict[str, str]]:
    """Tasks of which each likely mistake calls a different set small, for δ = 1/2."""
    table = {
        "A": ((0, 1), 1),
        "B": ((0, 1), 2),
        "C": ((0, 2), 3),
        "D": ((1, 2), {0: 0.25, 100: 0.75}),
        "E": ((1, 2), {0: 0.9, 200: 0.1}),
        "F": ((1, 2), {0: 0.9, 20: 0.1}),
    }
    tasks = [sl.Task(name, ends, 1, size) for name, (ends, size) in table.items()]
    return sl.Instance(sl.Tree.path([4, 20]), tasks), {
        "C": "The two sides are swapped: the small tasks come first.",
        "ADEF": "A task that is exactly on the line is small.",
        "ABF": "Its plain mean is over the line, but the definition is about μ.",
        "EF": "δ is a share, not a size. What is it a share of?",
    }


@exercise("03.split", "The split", points=2, piece="split", core=True, storage_key="03.7")
def own_split(answer: Any, rng: Generator) -> None:
    telling, slips = _telling_case()

    def judge(result: Any, instance: sl.Instance, delta: float) -> None:
        small, large = as_parts(result, 2, "The result")
        for side in (small, large):
            need(isinstance(side, sl.Instance), "Each side should be an sl.Instance.")
            need(side.tree == instance.tree, "Each side should keep the whole tree.")
            need(all(task in instance for task in side), "The tasks should stay as they are.")
        for t in instance.names:
            need(t in small or t in large, f"Task {t} is on neither side.")
            need(t not in small or t not in large, f"Task {t} is on both sides.")

        alt = "Each task by its bottleneck and μ, in the colour of your side for it."
        _show_split(instance, delta, list(small.names), alt)
        truth = sl.split(instance, delta)[0]
        advice = slips.get("".join(sorted(small.names)), "") if instance is telling else ""
        for t in instance.names:
            need(
                (t in small) == (t in truth),
                f"`{t}` has μ = {instance.mu[t]:g} and b = {instance.bottleneck[t]:g}. For δ = "
                f"{delta:g}, it is on the wrong side. {advice}",
            )

    def pair(capacity: float, light: Any, heavy: Any) -> sl.Instance:
        tasks = [sl.Task("mouse", ("quay", "isle"), 1, light)]
        tasks.append(sl.Task("elephant", ("isle", "quay"), 1, heavy))
        return sl.Instance(sl.Tree([("quay", "isle", capacity)]), tasks)

    # Each δ is a power of two, so that floats do not blur the line.
    cases = [(telling, 0.5), (pair(4, 2, 2.0001), 0.5), (sl.Instance(sl.Tree.path([10]), []), 0.5)]
    cases.append((pair(4, sl.Uniform(0, 1), sl.Uniform(0, 9)), 0.25))
    for instance in islice(small_instances(rng, 5, "subtrees", (4, 10, 20), (0, 30)), 0, None, 2):
        cases.append((instance, float(rng.choice([0.125, 0.25, 0.5]))))
    crowd = sl.examples.random_instance(
        3, tasks=80, edges=40, shape="tree", capacities=(1, 6), sizes=(0, 1.2)
    )
    try_on(own_work(answer), [*cases, (crowd, 0.25)], judge)
    achieved("Sheet 06 will hand its two sides to your own two algorithms.")


@exercise("03.knapsack", "One hold, known weights", points=2, core=True)
def knapsack(answer: Any, rng: Generator) -> None:
    def judge(result: Any, animals: dict[str, tuple[float, float]], capacity: float) -> None:
        tasks = [sl.Task(name, (0, 1), *row) for name, row in animals.items()]
        hold = sl.Instance(sl.Tree.path([capacity]), tasks)
        names = as_names(result, hold)
        weight = sum(animals[name][1] for name in names)
        need(weight <= capacity, f"Your load weighs {weight:g}, and the hold takes {capacity:g}.")
        worth, bound = sum(animals[name][0] for name in names), sl.solve_lp(hold, capacity).value
        bars = {
            "your load": (worth, colours.MEASURED),
            "half of the LP": (bound / 2, colours.PROVED),
            "the LP": (bound, colours.BOUND),
        }
        show_bars(bars, "The value of your load, beside the LP's value and half of it.", "value")
        report = f"Your load fits, but is worth {worth:g}: under half of the LP's {bound:.4g}."
        is_beaten = max(task.value for task in tasks) >= bound / 2
        alone = "One animal alone would do." if is_beaten else "No one animal would do here."
        need(not exceeds(bound / 2, worth), f"{report} {alone}")

    def herd(kind: str, count: int, value: float, weight: float) -> dict[str, tuple[float, float]]:
        return {f"{kind} {i + 1}": (value, weight) for i in range(count)}

    cases: list[tuple] = [
        (herd("goat", 2, 3, 5), 10),
        ({"mouse": (2, 1), "elephant": (9, 10)}, 10),
        ({"mouse": (20, 1), "elephant": (9, 10)}, 10),
        ({"mouse": (2, 1), "goat": (3, 2), "elephant": (12, 9), "hippo": (1, 10)}, 10),
        ({"hippo": (7, 10)} | herd("goat", 5, 6, 2), 10),
        (herd("goat", 5, 6, 2) | {"hippo": (7, 10)} | herd("rat", 10, 1, 1), 10),
        (herd("rat", 10, 1, 1) | herd("goat", 5, 6, 2), 10),
    ]
    for count in (*range(3, 31, 3), 200):
        rows = (rng.integers(1, 80, (count, 2)) / 4).tolist()
        cases.append(({f"crate {i}": tuple(row) for i, row in enumerate(rows)}, 20 + 2.5 * count))
    try_on(own_work(answer), cases, judge)


@exercise("03.combine", "Keep the better plan", points=3, core=True, storage_key="03.8")
def own_combine(answer: Any, rng: Generator) -> None:
    results = []

    def judge(result: Any, first: sl.Plan, second: sl.Plan) -> None:
        need(isinstance(result, sl.Plan), "The result should be an sl.Plan.")
        results.append(result)
        plans = first, second
        kept = [plan for plan in plans if plan.order == result.order]
        need(kept, "Its order should be that of one plan. The other plan is thrown away.")
        higher = max(first.guarantee, second.guarantee)
        need(kept[0].guarantee == higher, "You kept the plan with the lower guarantee.")
        need(result.probabilities == kept[0].probabilities, "The kept plan has lost its coins.")
        need(
            close(as_number(result.guarantee, "The guarantee"), higher),
            "The guarantee should be what the kept plan is proved to earn, and no other number.",
        )

        proved = sum(plan.factor * plan.guarantee for plan in plans)
        need(result.factor != math.inf, "You kept the right plan. Now give it a factor.")
        factor = as_number(result.factor, "The factor")
        if close(factor * higher, proved):
            return
        if factor * higher < proved:
            advice = f"is not proved: the assumptions allow an OPT above {factor * higher:.6g}."
        elif close(factor, first.factor + second.factor):
            advice = "is the sum, which is true. But with these guarantees a lower one is proved."
        else:
            advice = "is true, but a lower one is proved."
        raise Wrong(
            f"You kept the right plan. The two factors are {first.factor:g} and "
            f"{second.factor:g}, and your {factor:.6g} {advice}"
        )

    def case(xi1: float, rho1: float, xi2: float, rho2: float) -> tuple[sl.Plan, sl.Plan]:
        mice = sl.Plan(("mouse 1", "mouse 2"), (0.25, 0.125), xi1, rho1)
        return mice, sl.Plan(("elephant",), (), xi2, rho2)

    cases = [case(4, 24, 2, 12), case(1, 24, 3, 12), case(5, 20, 5, 20), case(3, 24, 0, 12)]
    cases += [case(*rng.integers(1, 40, 4).tolist()) for _ in range(20)]
    zoo = sl.examples.mice_and_elephants()
    small, large = sl.approximate(zoo, "6.1", delta=0.06).sides
    try_on(own_work(answer), [*cases, (small, large)], judge)

    plan = results[-1]
    achieved(
        f"On the lesson's 300 tasks at δ = 0.06, it proves a factor of {plan.factor:.1f}, where "
        f"Theorem 3.1 gives {small.factor + large.factor:.1f}."
    )
    bars = {
        "small side's ξ": (small.guarantee, colours.SMALL),
        "large side's ξ": (large.guarantee, colours.LARGE),
        "LP bound": (sl.upper_bound(zoo), colours.BOUND),
        "your ξ × your factor": (plan.guarantee * plan.factor, colours.PROVED),
    }
    show_bars(bars, "Your guarantee times your factor reaches past the LP bound.")


@exercise("03.wrong_horse", "Backing the wrong horse", points=2, core=True, storage_key="03.4")
def wrong_side(answer: Any, rng: Generator) -> None:
    instance = built(answer, 8, "sRapPath")
    plan = sl.approximate(instance, "6.1")
    small, large = plan.sides
    payoffs = [sl.expected_payoff(instance, side) for side in plan.sides]
    bars = {
        "small side promises": (small.guarantee, colours.PROVED),
        "small side earns": (payoffs[0], colours.SMALL),
        "large side promises": (large.guarantee, colours.PROVED),
        "large side earns": (payoffs[1], colours.LARGE),
    }
    show_bars(bars, "What each side of your instance promises, and what it earns.")
    ratio = max(payoffs) / sl.expected_payoff(instance, plan)
    if not small.order or not large.order:
        advice = "One side has nothing to offer. For δ = 1/6, which of your tasks are small?"
    elif plan.order == small.order:
        advice = "The small side is kept. Can the large side ever earn more than it promises?"
    else:
        advice = "The large side is kept, as it must be. Let it win by less."
    at_least(ratio, 3.5, "The better side's payoff over the plan's", advice)


@exercise("03.herds", "Mice, goats and elephants", points=3, storage_key="03.9")
def three_herds(answer: Any, rng: Generator) -> None:
    def opt(instance: sl.Instance) -> float:
        return sl.optimal_adaptive(instance).value

    def judge(example: Any) -> None:
        instance = built(example, 6)
        mice, others = sl.split(instance, 0.1)
        goats, elephants = sl.split(others, 0.5)
        herds = {"mice": mice, "goats": goats, "elephants": elephants}
        alone, without = {}, {}
        for name, herd in herds.items():
            need(len(herd) > 0, f"It has no {name}, so leaving them behind loses nothing.")
            alone[name] = opt(herd)
            without[name] = opt(instance.only(t for t in instance.names if t not in herd))
        tied = [name for name in herds if math.isclose(alone[name], min(alone.values()))]
        poorest = min(tied, key=lambda name: without[name])

        whole = opt(instance)
        bars = {f"{name} alone": (alone[name], colours.MUTED) for name in herds}
        bars[f"without the {poorest}"] = without[poorest], colours.MEASURED
        bars["OPT"] = whole, colours.OPTIMUM
        show_bars(bars, "The optimum of each herd, of the two that are kept, and of all three.")
        share = without[poorest] / whole
        report = f"The {poorest} are poorest alone, and the others keep {share:.1%} of OPT."
        need(share < 2 / 3 - 1e-9, f"{report} That is at least two thirds, so the claim holds.")
        achieved(report)

    sound = {
        1: "Every payment comes from exactly one herd, and expectations add.",
        2: "That is the daydream, with two herds real and the third imagined.",
        4: "Of three numbers that add up to OPT, the least is at most a third of it.",
        5: "It only puts steps 1, 2 and 4 together.",
    }
    false_step(answer, 3, sound, judge)


def _promise(instance: sl.Instance, delta: float) -> float:
    return sl.approximate(instance, "6.1", delta=delta).guarantee


def _shares(instance: sl.Instance) -> list[float]:
    return sorted({mu / instance.tree.c_min for mu in instance.mu.values()})


def _draw_promises(instance: sl.Instance, delta: float) -> Figure:
    shares = _shares(instance)
    jumps = [share * side for share in shares for side in (0.999, 1) if share < 0.5]
    deltas = sorted([*np.geomspace(shares[0] / 5, 0.49, 25), *jumps])
    promises = charts.curve(deltas, [_promise(instance, d) for d in deltas], colours.PROVED)
    yours = charts.curve(delta, _promise(instance, delta), colours.BOUND, "your δ", "o")
    return charts.chart(
        promises, yours, xscale="log", xlabel="δ", ylabel="guarantee", ylim=(0, None)
    )


@exercise("03.best_delta", "The best δ for one crossing", points=3, storage_key="03.10")
def best_delta(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance) -> None:
        delta = as_number(result, "The result")
        need(delta != 0, "δ must be above 0. It may be tiny, so it cannot be rounded.")
        need(0 < delta < 0.5, f"δ = {delta:g} is not strictly between 0 and 1/2.")
        illustrate(partial(_draw_promises, instance, delta), "The guarantee as δ varies.")
        found, capacity = _promise(instance, delta), instance.tree.c_min
        rivals = {d: _promise(instance, d) for d in [1e-6, *_shares(instance)] if d < 0.5}
        peak = max(rivals, key=lambda d: rivals[d])
        report = f"δ = {delta:.8g} promises {found:.8g}, and more is possible."
        if found < rivals[peak] * (1 - 1e-9):
            is_near = math.isclose(delta, peak, rel_tol=0.02)
            need(not is_near, f"{report} You are near a peak, but not on it.")
            raise Wrong(
                f"{report} The capacity is {capacity:g}, so your δ draws the line at μ = "
                f"{delta * capacity:.4g}. Tasks on its small side: "
                f"{len(sl.split(instance, delta)[0])} of {len(instance)}."
            )

    def crossing(*herds: tuple[int, float, float]) -> sl.Instance:
        """Each herd is (how many, the value of each, roughly its share of the capacity)."""
        capacity = int(rng.integers(20, 90))
        tasks: list[sl.Task] = []
        for count, value, share in herds:
            mean = capacity * share * rng.uniform(0.9, 1.1)
            size = {0.5 * mean: 0.5, 1.5 * mean: 0.5}
            if share > 0.1:  # a rare size that truncation has to cut
                size = {0.5 * mean: 0.5, mean: 0.45, 5.0 * capacity: 0.05}
            tasks += [sl.Task(f"t{len(tasks) + i}", (0, 1), value, size) for i in range(count)]
        return sl.Instance(sl.Tree.path([capacity]), tasks)

    def needle() -> sl.Instance:
        """The mice beat the elephant for so few δ that the curve looks flat to any search."""
        mice = crossing((20, 5, 0.03))
        peak = _promise(mice, _shares(mice)[0])
        elephant = sl.Task("elephant", (0, 1), peak * (1 - 1e-7), mice.tree.c_min)
        return sl.Instance(mice.tree, [*mice, elephant])

    instances = [
        crossing((1, 5, 0.05)),
        crossing((1, 5, 0.00002)),
        crossing((2, 5, 0.8)),
        crossing((1, 9, 0.02), (2, 4, 0.2)),
        crossing((20, 5, 0.03)),
        needle(),
        crossing((4, 5, 0.01), (18, 5, 0.03), (2, 5, 0.3)),
        crossing((24, 5, 0.01), (1, 1, 0.06), (1, 6, 0.8)),
        crossing((16, 5, 0.005), (8, 6, 0.13), (2, 2, 0.4)),
        crossing((10, 5, 0.005), (12, 5, 0.015), (10, 6, 0.04), (4, 6, 0.2), (1, 7, 0.7)),
    ]
    try_on(answer, [(instance,) for instance in instances], judge)


written("03.no_guarantees", "No guarantees needed", points=3, storage_key="03.6")


@exercise("03.switched", "A switch worth a quarter", points=3, storage_key="03.11")
def better_switch(answer: Any, rng: Generator) -> None:
    instance = built(answer, 5)
    paying = instance.only(task.name for task in instance if task.value > 0)
    need(len(paying) < len(instance), "No task has value 0.")
    switched, plain = sl.optimal_nonadaptive(instance), sl.optimal_nonadaptive(paying)
    bars = {
        "best order without them": (plain.value, colours.MEASURED),
        "best order with them": (switched.value, colours.PROVED),
        "best policy": (sl.optimal_adaptive(paying).value, colours.OPTIMUM),
    }
    show_bars(bars, "The best orders without and with the worthless tasks, and the best policy.")
    ratio = switched.value / plain.value
    advice = f"Without them, the rival to hold down is the order {', '.join(plain.order)}."
    if math.isclose(ratio, 1):
        advice = f"They do not help at all: the order {', '.join(plain.order)} is as good."
    at_least(ratio, 1.24, "OPT_N with the worthless tasks over OPT_N without them", advice)
