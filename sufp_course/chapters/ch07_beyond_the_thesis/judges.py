"""Judges for sheet 07: beyond the thesis."""

from itertools import combinations

import networkx as nx
from networkx.algorithms.approximation import min_weighted_vertex_cover
from scipy.optimize import linprog, milp

from ...checker.tools.prelude import *

SOLVERS = linprog, milp, nx.max_weight_clique, min_weighted_vertex_cover


@exercise("07.haggling", "Haggling", points=2, core=True, storage_key="07.1")
def stack_by_hand(answer: Any, rng: Generator) -> None:
    tree = sl.Tree([(u, v, 1) for u, v in ("ra", "rb", "ac", "ad", "ae")], "r")
    table = {"W": ("bcd", 8), "X": ("de", 5), "Y": ("ae", 1), "Z": ("ac", 2)}
    tasks = [sl.Task(t, tuple(ends), value, 1) for t, (ends, value) in table.items()]
    instance = sl.Instance(tree, tasks)
    bids = instance.only(instance.names[::-1])  # in the sheet's order
    illustrate(bids, "The four tasks on their tree.")
    result = sl.stack_disjoint(instance)
    total = result.prices["a", "c"] + result.prices["a", "e"] + result.prices["r", "a"]
    totals = {
        "W meets more than one task on the stack.": total + 2,
        "W meets X as well, on one edge.": total + 4,
        "That adds up the prices, in which some gains are counted twice.": sum(
            result.prices.values()
        ),
        "That adds up the values.": sum(task.value for task in tasks),
    }
    sets = {
        "That is what stays if the stack is taken oldest first.": ["Y", "Z"],
        "Only a task that has stayed can turn another away.": ["W"],
        "That is the whole stack. It has still to be popped.": list(table),
    }
    compare(
        answer,
        Number(
            "G", total, "It adds four gains, each a value less the gains of the tasks met.", totals
        ),
        Members("The kept set", result.order, "Go back through the stack, newest first.", sets),
    )
    illustrate(bids, "The four tasks, with those that you kept in colour.", result.order)


@exercise("07.cover", "A guard for every line", points=3, core=True)
def vertex_cover(answer: Any, rng: Generator) -> None:
    def judge(result: Any, weight: dict, edges: list) -> None:
        vertices, given = as_parts(result, 2, "The result")
        need(not isinstance(vertices, Mapping), "The first part is a dict, not a set of vertices.")
        chosen = as_list(vertices, "The cover")
        need(all(v in list(weight) for v in chosen), "The cover should hold only vertices.")
        is_by_edge = isinstance(given, Mapping) and set(given) <= set(edges)
        need(is_by_edge, "The payments should be a dict, whose keys are the pairs in `edges`.")
        paid = {e: as_number(given.get(e, 0), f"The payment of {e}") for e in edges}
        if len(weight) <= 8:
            illustrate(partial(_draw_cover, weight, chosen, paid), "Your cover and payments.")
        for e in edges:
            need(not exceeds(0, paid[e]), f"The payment of {e} is negative.")
        for v, limit in weight.items():
            got = sum(paid[e] for e in edges if v in e)
            need(not exceeds(got, limit), f"Vertex {v} weighs {limit}, but its edges pay {got:g}.")
        for u, v in edges:
            need(u in chosen or v in chosen, f"Neither end of {(u, v)} is in your cover.")
        cost, total = sum(weight[v] for v in set(chosen)), sum(paid.values())
        need(
            not exceeds(cost, 2 * total),
            f"Every edge is covered, and no vertex is overpaid. But your cover weighs {cost}, "
            f"which is more than twice your payments of {total:g}.",
        )

    def case(n: int) -> tuple:
        pairs = list(combinations(range(n), 2))
        edges = [pairs[i] for i in rng.permutation(len(pairs))[: rng.integers(n - 1, 2 * n)]]
        return {v: int(rng.choice([1, 2, 3, 5, 8, 20])) for v in range(n)}, edges

    sizes = [*sorted([2, 3, 4, 5, 6] * 8), *range(10, 35, 4), 200, 7]  # the last is drawn
    try_on(own_work(answer, nor=SOLVERS), map(case, sizes), judge)
    achieved("Each time, your payments proved that your cover is within a factor 2 of the best.")


def _draw_cover(weight: dict, chosen: list, paid: dict) -> Figure:
    fig, ax = figure(height=3.2, width=6)
    at = nx.circular_layout(list(weight))
    for (u, v), payment in paid.items():
        ax.plot(*zip(at[u], at[v], strict=True), color=colours.MUTED)
        x, y = 0.6 * at[u] + 0.4 * at[v]
        label(ax, x, y, f"{payment:.3g}", "white")
    for v, (x, y) in at.items():
        label(ax, x, y, f"{v}: {weight[v]}", colours.LARGE if v in chosen else "#EEEEEE")
    ax.set_title("vertex: weight, with your cover in orange, and your payments", fontsize=10)
    ax.set(xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))
    ax.set_axis_off()
    return fig


def _profits(worth: Mapping[str, float], rents: Mapping[str, float]) -> float:
    return sum(worth[t] - rents[t] for t in worth if worth[t] > rents[t])


@exercise("07.bound_from", "Any prices prove something", points=3, core=True, storage_key="07.3")
def certificate(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, prices: dict) -> None:
        value, worth = as_number(result, "The result"), instance.effective_value
        rents = {t: sum(prices[e] for e in instance.edges(t)) for t in worth}
        total, profits = sum(prices.values()), _profits(worth, rents)
        if close(value, total + profits):
            return
        in_full = {t: instance[t].value for t in worth}
        by_mean = {t: instance.mu[t] * rents[t] for t in worth}
        at_top = {t: sum(prices[e] for e in instance.top_edges(t)) for t in worth}
        with_losses = sum(worth.values()) - sum(rents.values())
        all_capacity = total * instance.tree.c_min
        mistakes = {
            "The prices alone are a bound only when no task makes a profit.": total,
            "That counts the tasks' profits, and forgets the edges.": profits,
            "An edge's price counts once, however many tasks use it.": sum(rents.values())
            + profits,
            "That is φ′(1) itself, which only the best prices prove.": sl.solve_unit_lp(
                instance
            ).value,
            "A task that would make a loss is not taken.": total + with_losses,
            "L′(1) counts effective values.": total + _profits(in_full, rents),
            "In L′(1) an edge holds one task, whatever its capacity.": all_capacity + profits,
            "In L′(1) a task counts as 1, whatever its size.": total + _profits(worth, by_mean),
            "A task pays for all its edges, not just the top.": total + _profits(worth, at_top),
        }
        finding = f"These prices do not prove {value:g}."
        if value > total + profits:
            finding = f"{value:g} is a bound, but these prices prove a lower one."
        raise Wrong(f"{finding} {likely_mistake(value, mistakes, '')}".strip())

    def case(instance: sl.Instance) -> tuple:
        return instance, {e: int(rng.integers(0, 5)) for e in instance.tree.edges}

    try_on(answer, map(case, small_instances(rng, 4, "subtrees")), judge)


@exercise("07.fooled", "Fool the stack", points=3, core=True, storage_key="07.4")
def stack_is_fooled(answer: Any, rng: Generator) -> None:
    instance = built(answer, 6, "sRapTree-kSubtree")
    need(instance.k <= 3, f"A task has {instance.k} top edges, and the limit is 3.")
    stack, best = sl.stack_disjoint(instance), sl.best_disjoint(instance)
    illustrate(instance, "Your tasks, with those that the stack keeps in colour.", stack.order)
    story = f"The stack keeps {', '.join(stack.order)}, worth {stack.value:.4g}."
    if instance.k < 3:
        story += f" With k = {instance.k}, Theorem A stands in your way."
    story += f" The best disjoint set is worth {best.value:.4g},"
    at_least(best.value / stack.value, 2.9, f"{story} so the ratio")


def _stations(instance: sl.Instance, name: str) -> set:
    return {vertex for edge in instance.edges(name) for vertex in edge}


def _set_or_prices(instance: sl.Instance, earned: float, total: float) -> str:
    """Which of the two is at fault, where the case is small enough to try every set."""
    if len(instance) > 4:
        return ""
    best = max(
        sum(instance.effective_value[t] for t in names)
        for count in range(len(instance) + 1)
        for names in combinations(instance.names, count)
        if not any(
            _stations(instance, s) & _stations(instance, t) for s, t in combinations(names, 2)
        )
    )
    of_set = "A better set exists" if exceeds(best, earned) else "Your set is a best one"
    of_prices = "lower prices would do" if exceeds(total, best) else "your prices are right"
    return f"{of_set}, and {of_prices}."


def _draw_auction(instance: sl.Instance, kept: list[str], prices: dict) -> Figure:
    fig, ax = figure(height=3.2, width=7.5)
    draw_tree(ax, instance.tree, task_highlight(instance, kept), names=False)
    for vertex, (x, y) in layout(instance.tree).items():
        price = prices[vertex]
        label(ax, x, y, f"{vertex}: {price:.3g}" if price else vertex, "#EEEEEE", fontsize=8)
    ax.set_title("your kept tasks, and station: price", fontsize=10, color=colours.BOUND)
    return fig


@exercise("07.auction", "One train to a station", points=4, core=True, storage_key="07.9")
def auction(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance) -> None:
        names, given = as_parts(result, 2, "The result")
        kept, worth = as_names(names, instance, "The kept set"), instance.effective_value
        need(isinstance(given, Mapping), "The prices should be a dict by vertex.")
        prices = dict.fromkeys(instance.tree.vertices, 0.0)
        for vertex, price in given.items():
            need(vertex in prices, f"{vertex!r} is not a vertex. Prices go on stations here.")
            prices[vertex] = as_number(price, f"The price of {vertex}")
            need(not exceeds(0, prices[vertex]), f"The price of {vertex} is negative.")
        alt = "The tree, with your kept tasks in colour and your prices at the stations."
        illustrate(partial(_draw_auction, instance, kept, prices), alt)

        holder: dict[Any, str] = {}
        for t in kept:
            for vertex in _stations(instance, t):
                other = holder.setdefault(vertex, t)
                need(other == t, f"{other} and {t} both use station {vertex}.")
        for t in instance.names:
            cost = sum(prices[vertex] for vertex in _stations(instance, t))
            need(
                not exceeds(worth[t], cost),
                f"Your tasks are disjoint, but {t} makes a profit: it is worth {worth[t]:g}, and "
                f"its stations cost {cost:g}.",
            )
        total, earned = sum(prices.values()), sum(worth[t] for t in kept)
        if exceeds(total, earned):
            raise Wrong(
                f"No task makes a profit, but your prices add up to {total:g} and the ṽ of your "
                f"tasks to only {earned:g}. {_set_or_prices(instance, earned, total)}".strip()
            )

    def cases() -> Iterator[tuple]:
        for instance in small_instances(rng, 4, "subtrees", edges=8):
            yield (instance,)
        for tasks, edges in (150, 400), (30, 22):  # the last is small enough to draw
            yield (random_case(rng, tasks=tasks, edges=edges, shape="spiders"),)

    try_on(own_work(answer, nor=SOLVERS), cases(), judge)
    achieved("Each time, your prices proved that your set was the best.")


@exercise("07.lopsided_probe", "A lopsided probe", points=2, storage_key="07.8")
def lopsided_probe(answer: Any, rng: Generator) -> None:
    chances, has_room, last = (0.4, 0.2, 0.4), (0.4, 0.6, 1), 6
    tickets = [last / chance for chance in has_room]
    best, probe = tickets[0], tickets[0] - last
    informed = sum(chance * ticket for chance, ticket in zip(chances, tickets, strict=True))
    bests = {
        "That would do for three equally likely sizes.": 3 * last,
        "A ticket that has room less often must be worth more, not less.": last * has_room[0],
    }
    probes = {"An order that probes first still gets a ticket afterwards.": best}
    gaps = {
        "That is the lesson's formula, which is for equally likely sizes.": 1 + (1 / 2 + 1 / 3) / 3,
        "That is OPT. Divide it by what an order earns.": probe + informed,
        "That is upside down.": best / (probe + informed),
        "That compares the tickets alone. Both players earn the probe too.": informed / last,
    }
    compare(
        answer,
        Number("Ticket 1's effective value", best, "How often does it have room?", bests),
        Number(
            "The probe's value",
            probe,
            "It rests on ticket 1's, and on what an order earns.",
            probes,
        ),
        Number(
            "The gap",
            (probe + informed) / best,
            "It rests on both values, and on the ticket that suits each size.",
            gaps,
        ),
    )


@exercise("07.forgetful", "Who needs a stack?", points=3, storage_key="07.10")
def no_stack(answer: Any, rng: Generator) -> None:
    def judge(example: Any) -> None:
        instance = built(example, 12, "sRapPath")
        need(instance.tree.arity == 1, "The path should be rooted at one end.")
        worth = instance.effective_value
        kept: list[str] = []
        for t in reversed(instance.top_down):
            rivals = [s for s in kept if not is_disjoint(instance, [s, t])]
            if worth[t] > sum(worth[s] for s in rivals):
                kept = [s for s in kept if s not in rivals] + [t]
        illustrate(instance, "Your tasks, with those that the auctioneer keeps in colour.", kept)
        earned = sum(worth[t] for t in kept)
        story = f"The auctioneer keeps {', '.join(kept)}, worth {earned:.4g}."
        best = sl.best_disjoint(instance).value
        story += f" The best disjoint set is worth {best:.4g},"
        at_least(best / earned, 4, f"{story} so the ratio")

    sound = {
        1: "A replacement removes all that t meets, and raises the value by just the gain.",
        2: "On a path rooted at an end, a task has one top edge, so each gain is written once.",
        3: "Its rivals came earlier, so their tops are no higher: this is the top-edge lemma.",
        5: "Granted the step before: a loser is worth no more than its rivals, a winner adds the "
        "difference to an edge of its own, and prices never fall.",
    }
    false_step(answer, 4, sound, judge)


written("07.choosier_stack", "A choosier stack", points=4, storage_key="07.6")


@exercise("07.record", "Beat the lottery", points=4, storage_key="07.11")
def two_probes(answer: Any, rng: Generator) -> None:
    instance = built(answer, 8, "sRapPath")
    best, fixed = sl.optimal_adaptive(instance), sl.optimal_nonadaptive(instance)
    story = (
        f"A policy earns {best.value:.4g}. The best order earns {fixed.value:.4g}, and begins "
        f"{', '.join(fixed.order[:3])}."
    )
    gap = best.value / fixed.value
    at_least(gap, 1.34, f"{story} The adaptivity gap")
    if gap > 1 + 1 / math.e:
        achieved("That is above 1 + 1/e, which the lesson's lottery never reaches.")
