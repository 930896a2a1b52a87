"""Judges for sheet 05b: the subtree DP."""

from collections import Counter
from itertools import combinations

import networkx as nx
from scipy.optimize import linprog, milp

from sufp_lab.algorithms.disjoint import GainTables

from ...checker.tools.prelude import *

Options = list[tuple[int, float]]  # the children that a task needs, as bits, and its gain
SOLVERS = linprog, milp, nx.max_weight_clique
CUTS = nx.minimum_cut, nx.minimum_cut_value, nx.maximum_flow, nx.maximum_flow_value


def _best(instance: sl.Instance, names: Iterable[str]) -> float:
    return sl.best_disjoint(instance.only(list(names))).value


def _sure(instance: sl.Instance) -> sl.Instance:
    """The same tasks with size 0, so that ṽ = v."""
    return sl.Instance(instance.tree, [sl.Task(t.name, t.terminals, t.value, 0) for t in instance])


@exercise("05b.heaviest", "No two neighbours", points=2, core=True)
def independent_set(answer: Any, rng: Generator) -> None:
    def case(edges: int) -> tuple:
        tree = random_case(rng, tasks=0, edges=edges, shape="subtrees").tree
        children = {v: list(tree.children[v]) for v in tree.vertices}
        return children, {v: int(rng.integers(1, 10)) for v in children}

    def judge(result: Any, children: dict, weight: dict) -> None:
        need(not isinstance(result, tuple | set | list), "Return just one number, the weight.")
        tree = sl.Tree([(u, v, 1) for u in children for v in children[u]], root=0)
        # Each vertex takes all the edges at it, so two collide just when they are neighbours.
        ends = {v: {end for edge in tree.edges if v in edge for end in edge} for v in weight}
        stars = [sl.Task(str(v), tuple(ends[v]), weight[v], 1) for v in weight]
        found, best = as_number(result, "The result"), sl.best_disjoint(sl.Instance(tree, stars))
        shown = best.order if close(found, best.value) else ()
        if len(weight) <= 20:
            illustrate(partial(_draw_weights, tree, weight, shown), "The tree, with its weights.")
        need(not exceeds(found, best.value), f"No independent set weighs as much as {found:g}.")
        need(shown, f"You return {found:g}, but some independent set is heavier.")

    sizes = [*sorted([1, 2, 3, 4, 5, 6] * 6), *range(10, 35, 4), 200, 11]  # the last is drawn
    try_on(own_work(answer, nor=SOLVERS + CUTS), map(case, sizes), judge)
    achieved("The largest tree had 201 vertices. A smaller one is drawn, with a best set in green.")


def _draw_weights(tree: sl.Tree, weight: dict, chosen: Sequence[str]) -> Figure:
    fig, ax = figure(height=2.8)
    draw_tree(ax, tree, names=False)
    for v, (x, y) in layout(tree).items():
        label(ax, x, y, f"{v}: {weight[v]}", colours.TASKS[2] if str(v) in chosen else "#EEEEEE")
    ax.set_title("vertex: weight", fontsize=10)
    return fig


@exercise("05b.entries", "Three entries", points=2, core=True, storage_key="05b.1")
def table_by_hand(answer: Any, rng: Generator) -> None:
    tree = sl.Tree([(u, v, 1) for u, v in ("ra", "rb", "ac", "ad", "ae")], "r")
    table = {"P": ("cd", 5), "Q": ("de", 4), "R": ("ae", 2), "X": ("bc", 6)}
    instance = sl.Instance(tree, [sl.Task(t, tuple(ends), v, 1) for t, (ends, v) in table.items()])
    illustrate(instance, "The four tasks on their tree.")
    alone, entered, whole = (_best(instance, names) for names in ("PQR", "QR", "PQRX"))
    alone_mistakes = {
        "That is the best single task. Two tasks may share the vertex a.": 5,
        "P and Q both use the edge a–d.": 9,
        "Not all three fit: no edge may be used twice.": 11,
    }
    entered_mistakes = {
        "The value of the task that comes in is not counted.": entered + 6,
        "X does not stop at a: it takes one of the edges below.": alone,
        "R does fit beside X. Does anything better?": 2,
    }
    whole_mistakes = {
        "That adds X to the best below a, as if X took nothing there.": alone + 6,
        "That is the best without X, and X can do better.": alone,
        "That is X alone. What can still be earned below a?": 6,
    }
    compare(
        answer,
        Number("dp(a, ∅)", alone, "Which tasks below a share no edge?", alone_mistakes),
        Number("dp(a, X)", entered, "Count tasks that avoid X and each other.", entered_mistakes),
        Number(
            "dp(r, ∅)", whole, "It rests on both entries at a, and on X's value.", whole_mistakes
        ),
    )


def vertex_table(d: int, options: Options) -> list[float]:
    table, sets = np.zeros(2**d), np.arange(2**d)
    for needs, gain in options:
        roomy = sets[sets & needs == needs]
        table[roomy] = np.maximum(table[roomy], gain + table[roomy - needs])
    return table.tolist()


@exercise(
    "05b.vertex_table",
    "One chamber's table",
    points=3,
    core=True,
    lends=vertex_table,
    storage_key="05b.8",
)
def table_at_scale(answer: Any, rng: Generator) -> None:
    growing = [_table_case(rng, 7, count) for count in range(9, 34, 3)]
    small = [*small_tables(rng), (2, [(1, 1.5), (2, 0.25)])]
    cases = [*small, *growing, _table_case(rng, 12, 150), _table_case(rng, 4, 6)]
    try_on(own_work(answer, nor=SOLVERS), cases, judge_table)
    achieved("The largest had 4,096 entries and 150 options. The picture is of a smaller one.")


def small_tables(rng: Generator) -> Iterator[tuple[int, Options]]:
    for count in range(1, 7):
        for d in [1, 2, 3, 4] * 5:
            sets, gains = rng.integers(1, 2**d, count), rng.integers(-2, 10, count)
            yield d, list(zip(sets.tolist(), gains.tolist(), strict=True))


def _table_case(rng: Generator, d: int, count: int) -> tuple[int, Options]:
    """Options that need few children, so that very many combinations fit."""
    options: Options = []
    for _ in range(count):
        children = set(rng.integers(0, d, size=rng.integers(1, 4)).tolist())
        gain = int(rng.integers(-2, 10 * len(children) ** 2))
        options.append((sum(2**child for child in children), gain))
    return d, options


def judge_table(result: Any, d: int, options: Options) -> None:
    """Entries are checked in order, so each can be compared with those of its subsets."""
    table = [as_number(entry, "An entry") for entry in as_list(result, "The table", 2**d)]
    if d <= 4:
        _show_table(table, options)
    for free, entry in enumerate(table):
        fitting = [(needs, gain) for needs, gain in options if needs & free == needs]
        reachable = [0, *(gain + table[free - needs] for needs, gain in fitting)]
        where = f"Entry {free}, for the children {_children(free)}, is {entry:g}."
        need(entry >= 0, f"{where} Taking no option at all is better.")
        need(
            not exceeds(entry, max(reachable)),
            f"{where} That is too high: no options that keep to those children, and use none "
            "of them twice, add up to so much.",
        )
        if exceeds(max(reachable), entry):
            is_single = entry == max((gain for _, gain in fitting), default=0)
            advice = " It is the best single option, but several fit together." if is_single else ""
            raise Wrong(f"{where} That is too low.{advice}")


def _children(bits: int) -> str:
    members = [str(i) for i in range(bits.bit_length()) if bits >> i & 1]
    return "{" + ",".join(members) + "}"


def _show_table(table: list[float], options: Options) -> None:
    entries = range(len(table))
    sets = [f"{free}: {_children(free)}" for free in entries]
    charts.show_chart(
        "Your table, entry by entry.",
        charts.columns(entries, table, colours.MEASURED, [f"{entry:g}" for entry in table]),
        lambda ax: ax.set_xticks(entries, sets, fontsize=8, rotation=30, ha="right"),
        title="   ".join(f"{_children(needs)} gains {gain}" for needs, gain in options),
        width=8.8,
        xlabel="entry, and its free children",
        ylabel="your entry",
    )


def gains(instance: sl.Instance) -> dict[str, float]:
    tables = GainTables(instance)
    tables.fill_bottom_up()
    return {t: float(gain) for t, gain in tables.gain.items()}


@exercise(
    "05b.gains", "What a party really adds", points=3, core=True, lends=gains, storage_key="05b.9"
)
def every_gain(answer: Any, rng: Generator) -> None:
    caves = [*_caves(rng), _cave(rng, tasks=8, edges=9)]  # the last is drawn
    try_on(own_work(answer, nor=SOLVERS), zip(caves), _judge_gains)
    achieved("The largest cave had 150 parties. The picture is of a smaller one.")


def _judge_gains(result: Any, instance: sl.Instance) -> None:
    need(isinstance(result, Mapping), "The result should be a dict from names to gains.")
    for t in instance.names:
        need(t in result, f"{t} has no gain. Every task needs one, even if it is negative.")
    found = {t: as_number(result[t], f"The gain of {t}") for t in instance.names}
    if len(instance) == 8:
        illustrate(partial(_draw_gains, instance, found), "Each task's ṽ, beside your gain for it.")

    truth = gains(instance)
    for t in reversed(instance.top_down):  # a gain rests on the deeper ones
        if close(found[t], truth[t]):
            continue
        worth, depth = instance.effective_value, instance.tree.depth
        deeper = [s for s in worth if depth[instance.top(s)] > depth[instance.top(t)]]
        mistakes = {
            "A gain may be negative.": max(0, truth[t]),
            "That is all of its ṽ, but it gets in the way of deeper tasks.": worth[t],
        }
        if all(close(found[s], gain) for s, gain in gains(_sure(instance)).items()):
            mistakes["A task's worth is ṽ, not v."] = found[t]
        side = "low" if found[t] < truth[t] else "high"
        hint = f"That is too {side}." + " The gains of all deeper tasks are right." * bool(deeper)
        why = likely_mistake(found[t], mistakes, hint)
        raise Wrong(f"The gain of {t} is not {found[t]:.6g}. {why}")


def _draw_gains(instance: sl.Instance, found: dict[str, float]) -> Figure:
    fig, (left, right) = figure(2, height=3.2)
    draw_tree(left, instance.tree)
    names, rows = instance.top_down, range(len(instance))
    worth = [instance.effective_value[t] for t in names]
    right.barh(rows, worth, 0.8, color="#DDDDDD", label="ṽ")
    right.barh(rows, [found[t] for t in names], 0.4, color=colours.MEASURED, label="your gain")
    ticks = [f"{t} ({', '.join(map(str, instance[t].terminals))})" for t in names]
    right.set_yticks(rows, ticks, fontsize=9)
    right.axvline(0, color=colours.BOUND, lw=1)
    right.set(xlabel="value", ylim=(len(names) - 0.4, -0.6))
    fig.legend(frameon=False, loc="outside upper right", ncols=2)
    return fig


@exercise(
    "05b.disjoint", "The way back down", points=4, piece="disjoint", core=True, storage_key="05b.10"
)
def traceback(answer: Any, rng: Generator) -> None:
    day = sl.examples.charging_day()
    try_on(own_work(answer, nor=SOLVERS), zip([*_caves(rng), day]), _judge_set)
    best = sl.best_disjoint(day)
    achieved(f"In the car park, your set is worth {best.value:.2f}, and no disjoint set is better.")


def _judge_set(result: Any, instance: sl.Instance) -> None:
    names = as_names(result, instance)
    illustrate(instance, "The tasks that you chose are in colour.", names)
    edges = {t: set(instance.edges(t)) for t in names}
    for s, t in combinations(names, 2):
        if shared := edges[s] & edges[t]:
            advice = ""
            if instance.top(s) != instance.top(t):
                advice = " One has a deeper top. Was that edge closed when its turn came?"
            raise Wrong(f"{s} and {t} both use edge {min(shared, key=str)}.{advice}")
    worth = sum(instance.effective_value[t] for t in names)
    if not exceeds(sl.best_disjoint(instance).value, worth):
        return
    fault = f"Your tasks share no edge, but their ṽ is {worth:.6g}, and another set has more."
    for t in instance.names:
        if instance.effective_value[t] > 0 and is_disjoint(instance, [*names, t]):
            raise Wrong(f"{fault} There is even room to add {t}.")
    sure = _sure(instance)
    is_best_by_value = close(sum(instance[t].value for t in names), _best(sure, sure.names))
    raise Wrong(f"{fault} Yours is the best by v, not by ṽ." if is_best_by_value else fault)


def _caves(rng: Generator) -> Iterator[sl.Instance]:
    """Those in which ṽ = v come first, so that confusing the two hides no other mistake."""
    yield sl.Instance(sl.Tree.path([1]), [])
    yield _the_sheets_cave()
    for sizes in [8], [8, 10, 12]:
        for tasks in range(1, 8):
            if tasks == 3:
                yield _fork(both=5, east=3, west=3)
                yield _fork(both=7, east=4, west=1)
            for _ in range(8):
                yield _cave(rng, tasks, int(rng.integers(tasks, 2 * tasks + 1)), sizes)
    for tasks in *range(10, 35, 4), 150:
        yield _cave(rng, tasks, edges=tasks)


def _the_sheets_cave() -> sl.Instance:
    passages = "mouth hall", "hall well", "hall nave", "nave pool", "nave crypt"
    tree = sl.Tree([(u, v, 1) for u, v in map(str.split, passages)], root="mouth")
    parties = [
        sl.Task("divers", ("mouth", "well", "pool"), 8, 1),
        sl.Task("climbers", ("hall", "well"), 3, 1),
        sl.Task("mappers", ("pool", "crypt"), 4, 1),
        sl.Task("diggers", ("nave", "crypt"), 2, 1),
    ]
    return sl.Instance(tree, parties)


def _fork(both: int, east: int, west: int) -> sl.Instance:
    """Three tasks of these values, chosen to mislead a rule that takes one task at a time."""
    tree = sl.Tree([("hall", "east", 1), ("hall", "west", 1)], root="hall")
    parties = [
        sl.Task("t0", ("east", "west"), both, 1),
        sl.Task("t1", ("hall", "east"), east, 1),
        sl.Task("t2", ("hall", "west"), west, 1),
    ]
    return sl.Instance(tree, parties)


def _cave(
    rng: Generator, tasks: int, edges: int, sizes: Sequence[int] = (8, 10, 12)
) -> sl.Instance:
    """Random subtrees, many of them small and low down. A size above 10 does not fit."""
    base = random_case(rng, tasks=0, edges=edges, shape="subtrees").tree
    tree = sl.Tree([(f"v{u}", f"v{v}", 10) for u, v in base.edges], root="v0")
    parties = []
    for i in range(tasks):
        reached = list(tree.edges[rng.integers(edges)])
        for _ in range(rng.integers(0, 5)):
            onward = [v for u, v in tree.edges if u in reached and v not in reached]
            if onward:
                reached.append(onward[rng.integers(len(onward))])
        size = {4: 0.5, int(rng.choice(sizes)): 0.5}
        parties.append(sl.Task(f"t{i}", reached, int(rng.integers(1, 10)), size))
    return sl.Instance(tree, parties)


@exercise("05b.twins", "Twins", points=3, storage_key="05b.7")
def pruning(answer: Any, rng: Generator) -> None:
    sound = {
        1: "Twins share their top edges, so a disjoint set cannot hold both.",
        2: "That is the top-edge lemma. And u uses no top edge of t, because s uses them all.",
        4: "It follows from steps 1 to 3, if those hold.",
        5: "Each swap raises the value, so a best set has no task with a better twin.",
    }

    def judge(example: Any) -> None:
        instance = built(example, 5, "sRapkTree-Subtree")
        worth, kept = instance.effective_value, []
        for s in instance.names:
            twins = [t for t in instance.names if instance.top_edges(t) == instance.top_edges(s)]
            if worth[s] == max(worth[t] for t in twins):
                kept.append(s)
        illustrate(instance, "Your tasks. Those that are thrown away are grey.", kept)
        dropped = ", ".join(t for t in instance.names if t not in kept)
        need(dropped, "No task has a twin of higher ṽ, so nothing is thrown away.")
        before, after = _best(instance, instance.names), _best(instance, kept)
        need(
            after < before * (1 - EPSILON),
            f"The rule throws away {dropped}, but the best set is still worth {after:g}.",
        )
        achieved(f"Throwing away {dropped} lowers the best value from {before:g} to {after:g}.")

    false_step(answer, 3, sound, judge)


def first_fit_needs(instance: sl.Instance, target: int) -> None:
    [(edge, load)] = Counter(e for t in instance.names for e in instance.edges(t)).most_common(1)
    need(load <= 2, f"Edge {edge} is used by {load} tasks, and the limit is 2.")
    sets: list[list[str]] = []
    for t in instance.names:
        for names in sets:
            if is_disjoint(instance, [*names, t]):
                names.append(t)
                break
        else:
            sets.append([t])
    panels = []
    for i, names in enumerate(sets, 1):
        title = f"set {i}: {', '.join(names)}" if len(instance) <= 8 else f"set {i}"
        panels.append(charts.Panel(title, instance.tree, task_highlight(instance, names)))
    charts.show_trees("The sets that first fit makes in your order.", *panels)
    need(
        len(sets) >= target,
        f"No edge has more than 2 tasks, as required. But first fit needs only {len(sets)} of "
        f"the {target} sets wanted: {sets}.",
    )


@exercise("05b.worst_order", "First fit at its worst", points=3, storage_key="05b.11")
def ever_more_sets(answer: Any, rng: Generator) -> None:
    family = {}

    def judge(result: Any, n: int) -> None:
        instance = family[n] = built(result, 2**n, "sRapkTree-Subtree")
        for t in instance.names:
            count = len(instance.top_edges(t))
            need(count == 1, f"{t} has {count} top edges, and may have only one.")
        first_fit_needs(instance, n)

    try_on(answer, [(n,) for n in range(1, 8)], judge)
    first_fit_needs(family[4], 4)  # for the picture
    achieved("Top-down, two sets would always do. The picture shows your order at n = 4.")


written("05b.busy_hub", "Paths at a busy hub", points=4, storage_key="05b.6")
