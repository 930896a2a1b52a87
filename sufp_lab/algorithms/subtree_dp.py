"""Edge-disjoint subtrees: the DP of Theorem 5.9, and the partition of Lemma 5.10."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from ..evaluation.optimum import BestOrder
from ..model.errors import LimitError
from ..model.instance import Instance
from ..model.tree import Vertex

MAX_CHILDREN = 20
MAX_CELLS = 20_000_000  # table cells kept, over all vertices
MAX_UPDATES = 500_000_000  # cells × tasks


def best_disjoint(instance: Instance) -> BestOrder:
    """Theorem 5.9: the edge-disjoint tasks of the highest total ṽ.

    The thesis's tables are kept relative to leaving each child's edge free. So, bottom-up,
    table[v][C] is what the tasks with top v can add using only the children in the set C. A task
    that passes through v from above costs table[v][all] − table[v][all but its own children],
    and a task's gain is its ṽ less those costs along its subtree.

    >>> from sufp_lab import examples
    >>> best_disjoint(examples.three_leaf_star()).value
    1.0
    """
    tree, routes = instance.tree, instance.routes
    topped = defaultdict(list)
    for name in instance.names:
        topped[routes[name].top].append(name)
    bit, cells = _number_the_children(instance, topped)
    upper = np.array([tree.edge_above[parent] + 1 for parent, _ in tree.edges])
    offset = np.r_[0, np.cumsum(cells)]
    tables = np.zeros(offset[-1])  # vertex i's table is tables[offset[i] : offset[i + 1]]
    everything = cells - 1

    def children_used(name: str) -> tuple[NDArray, NDArray]:
        """The vertices where a task goes down, top first, and its children at each as a set."""
        edges = routes[name].indices
        vertices, which = np.unique(upper[edges], return_inverse=True)
        return vertices, np.bincount(which, bit[edges]).astype(np.int64)

    gain, wants = {}, {}
    for i in reversed(range(len(tree.vertices))):
        table, sets = tables[offset[i] : offset[i + 1]], np.arange(cells[i])
        for name in topped[tree.vertices[i]]:
            vertices, used = children_used(name)
            full = offset[vertices[1:]] + everything[vertices[1:]]
            gain[name] = instance.effective_value[name] - np.sum(
                tables[full] - tables[full - used[1:]]
            )
            wants[name] = int(used[0])
            room = sets[sets & wants[name] == wants[name]]
            table[room] = np.maximum(table[room], gain[name] + table[room - wants[name]])

    chosen, free = [], everything.copy()
    for i, v in enumerate(tree.vertices):  # the traceback, top-down
        table = tables[offset[i] : offset[i + 1]]
        while table[free[i]] > 0:
            fits = (t for t in topped[v] if free[i] & wants[t] == wants[t])
            chosen.append(max(fits, key=lambda t: gain[t] + table[free[i] - wants[t]]))
            vertices, used = children_used(chosen[-1])
            free[vertices] -= used
    order = tuple(sorted(chosen, key=instance.index))
    return BestOrder(sum((instance.effective_value[t] for t in order), 0.0), order)


def _number_the_children(
    instance: Instance, topped: dict[Vertex, list[str]]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """A bit for each edge that is some task's top edge, and the size of each vertex's table."""
    bit = np.zeros(len(instance.tree.edges), np.int64)
    cells, kept, updates = [], 0, 0
    for v in instance.tree.vertices:
        edges = sorted({e for t in topped[v] for e in instance.routes[t].top_edges})
        cells.append(2 ** min(len(edges), 62))
        kept, updates = kept + cells[-1], updates + cells[-1] * len(topped[v])
        if len(edges) > MAX_CHILDREN or kept > MAX_CELLS or updates > MAX_UPDATES:
            raise LimitError(
                f"Vertex {v!r} has {len(edges)} children in use, and the DP needs 2^{len(edges)} "
                f"cells there for each of {len(topped[v])} tasks. The limits are {MAX_CHILDREN} "
                f"children, {MAX_CELLS:,} cells and {MAX_UPDATES:,} updates in all. "
                "Use stack_disjoint, or approximate(instance, tuned=True), instead."
            )
        bit[edges] = 1 << np.arange(len(edges))
    return bit, np.array(cells)


def disjoint_partition(instance: Instance) -> list[tuple[str, ...]]:
    """Lemma 5.10: with at most i tasks on any edge, at most k(i − 1) + 1 edge-disjoint sets.

    Top-down, each task joins the first set that holds none of its top edges.
    """
    parts: list[list[str]] = []
    used: list[NDArray[np.bool_]] = []
    for name in instance.top_down:
        route = instance.routes[name]
        tops = list(route.top_edges)
        i = next((i for i, edges in enumerate(used) if not edges[tops].any()), len(parts))
        if i == len(parts):
            parts.append([])
            used.append(np.zeros(len(instance.tree.edges), bool))
        parts[i].append(name)
        used[i][route.indices] = True
    return [tuple(part) for part in parts]
