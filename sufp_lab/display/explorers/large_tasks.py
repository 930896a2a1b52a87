"""Lessons 05a and 05b: the colouring and the DP, a step at a time."""

from collections.abc import Callable, Mapping
from itertools import combinations

from matplotlib.axes import Axes

from ...algorithms.colouring import colour
from ...algorithms.subtree_dp import best_disjoint
from ...model.instance import Instance
from ...model.tree import Vertex
from .. import colours
from ..drawing import draw_tree, label, layout, mark_tree, task_colour
from ..explorer import Explorer, slider
from ..figures import figure


def _cell(ax: Axes, column: int, row: int, fill: str, text: str = "", gid: str = "") -> None:
    ax.barh(row, 0.92, 0.88, column - 0.46, color=fill)
    label(ax, column, row, text, gid=gid)


def bins_and_colours(instance: Instance, x: Mapping[str, float], h: int) -> Explorer:
    """How do the bins keep every colour feasible? For a few spiders, with h·x whole."""
    result, tree = colour(instance, x, h), instance.tree
    edges = sorted((e for e in tree.edges if result.bins[e]), key=lambda e: -tree.depth[e[1]])
    tasks, count = list(result.colours), 2 * instance.k * h
    held = {t: [c for a, b in result.colours[t] for c in range(a, b)] for t in tasks}
    fig, (left, right) = figure(2, height=3.8, width_ratios=[1.2, 1])
    draw_tree(left, tree, names=False)
    right.set_yticks(range(len(tasks)), tasks, parse_math=False)
    right.set_xticks(range(count), [str(c + 1) for c in range(count)])
    right.set(xlim=(-0.5, count - 0.5), ylim=(len(tasks) - 0.5, -0.5))
    right.set(xlabel="colour", ylabel="task, top-down")

    def draw(step: int) -> str:
        bins = {e: " | ".join(" ".join(b) for b in result.bins[e]) for e in edges[:step]}
        done = tasks[: max(0, step - len(edges))]
        for row, t in enumerate(done):
            for c in held[t]:
                _cell(right, c, row, task_colour(instance, t), t, "held")
        if step <= len(edges):
            u, v = edge = edges[step - 1]
            mark_tree(left, tree, {colours.LARGE: [edge]}, bins)
            sizes = ", ".join(str(sum(len(held[t]) for t in b)) for b in result.bins[edge])
            return f"Bottom-up. The bins of edge {u}–{v} are {bins[edge]}. Replicas: {sizes}."
        if step > len(edges) + len(tasks):
            used = {task_colour(instance, t): instance.edges(t) for t in result.best}
            mark_tree(left, tree, used, bins)
            best = min(set.intersection(*(set(held[t]) for t in result.best)))
            right.axvspan(best - 0.5, best + 0.5, fill=False, ec=colours.OPTIMUM, lw=3, zorder=4)
            worth = sum(instance.effective_value[t] for t in result.best)
            return f"Every column fits. The best is {', '.join(result.best)}, worth {worth:g}."
        t = done[-1]
        mark_tree(left, tree, {task_colour(instance, t): instance.edges(t)}, bins)
        shared = [b for e in instance.top_edges(t) for b in result.bins[e] if t in b]
        mates = [s for s in done[:-1] if any(s in b for b in shared)]
        for c in sorted({c for s in mates for c in held[s]}):
            label(right, c, len(done) - 1, "×", color=colours.FAILED, fontsize=14)
        return (
            f"Top-down. Coloured bin-mates on the top edges of {t}: {', '.join(mates) or 'none'}. "
            f"It takes the first free colours: {', '.join(str(c + 1) for c in held[t])}."
        )

    steps = len(edges) + len(tasks) + 1
    alt = "A tree with each edge's bins, beside a grid of the colours that each task holds."
    return Explorer(fig, draw, alt, step=slider("step", range(1, steps + 1), steps - 1))


def dp_table(instance: Instance, cdp: Callable[[Vertex, int, frozenset], float]) -> Explorer:
    """Where does each entry come from? `cdp(v, i, C)` is the table of Theorem 5.9."""
    tree, chosen = instance.tree, best_disjoint(instance).order
    inner = sorted((v for v in tree.vertices if tree.children[v]), key=lambda v: -tree.depth[v])
    topped = {v: [t for t in instance.names if instance.top(t) == v] for v in inner}
    steps = [(v, i, False) for v in inner for i in range(len(topped[v]) + 1)]
    filling = len(steps)
    steps += [(v, len(topped[v]), True) for v in reversed(inner)]
    fig, (left, right) = figure(2, height=3.6, width_ratios=[1, 1.5])
    draw_tree(left, tree, names=False)
    right.set(xlim=(-1.7, 2**tree.arity - 0.5), ylim=(max(map(len, topped.values())) + 0.6, -2.2))
    right.set_axis_off()

    def below(t: str, v: Vertex) -> frozenset:
        return frozenset(child for parent, child in instance.edges(t) if parent == v)

    def draw(step: int) -> str:
        v, last, back = steps[step - 1]
        children, rows = tree.children[v], ["none", *topped[v]]
        sets = [c for size in range(len(children) + 1) for c in combinations(children, size)]
        above = [t for t in chosen if tree.depth[instance.top(t)] < tree.depth[v]]
        free = frozenset(children).difference(*(below(t, v) for t in above))
        label(
            right, -1.6, -1.9, f"Table of vertex {v}. Each column is a set of children.", ha="left"
        )
        for column, members in enumerate(map(frozenset, sets)):
            label(right, column, -1, "".join(map(str, sets[column])) or "∅", weight="bold")
            for i in range(last + 1):
                raised = i > 0 and cdp(v, i, members) > cdp(v, i - 1, members)
                fill = task_colour(instance, rows[i]) if raised else "#EEEEEE"
                _cell(right, column, i, fill, f"{cdp(v, i, members):g}", "entry")
            if back and members == free:
                right.barh(last, 1, 1, column - 0.5, fill=False, ec=colours.OPTIMUM, lw=3)
        for i in range(last + 1):
            label(right, -0.7, i, f"+ {rows[i]}" if i else "none", ha="right", weight="bold")
        left.plot(*layout(tree)[v], "o", ms=24, mfc="none", mew=2, color=colours.BOUND)

        here = [t for t in chosen if t in topped[v]]
        shown = above + here if back else rows[1:][last - 1 : last]
        mark_tree(left, tree, {task_colour(instance, t): instance.edges(t) for t in shown})
        if back:
            return (
                f"Traceback at {v}. Children left free from above: "
                f"{', '.join(str(c) for c in children if c in free) or 'none'}. "
                f"That column's best takes {' and '.join(here) or 'no task'} here."
            )
        if last == 0:
            return f"Vertex {v}, no task yet: each entry adds up the best below its children."
        needs = ", ".join(str(c) for c in children if c in below(rows[last], v))
        return (
            f"Vertex {v} may now use {rows[last]}, worth {instance.effective_value[rows[last]]:g}, "
            f"which needs the children {needs}. The coloured entries are those that it raises."
        )

    alt = "A tree with one task marked, beside the DP table of that task's top vertex."
    return Explorer(fig, draw, alt, step=slider("step", range(1, len(steps) + 1), filling))
