"""Edge-disjoint subtrees: the DP of Theorem 5.9, and the partition of Lemma 5.10."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from ..evaluation.optimum import BestOrder
from ..model.errors import LimitError
from ..model.instance import Instance, require_instance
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
    require_instance(instance)
    tree = instance.tree
    topped = defaultdict(list)
    for name in instance.names:
        topped[instance.routes[name].top].append(name)

    # Vertices go by their position in tree.vertices, and a set of children is a sum of bits.
    bit, cells = _number_the_children(instance, topped)
    everything = cells - 1  # for each vertex, the set of all its children
    upper = np.array([tree.edge_above[parent] + 1 for parent, _ in tree.edges])  # by edge
    offset = np.concatenate([[0], np.cumsum(cells)])
    tables = np.zeros(offset[-1])  # vertex i's table is tables[offset[i] : offset[i + 1]]

    def children_used(name: str) -> tuple[NDArray, NDArray]:
        """The vertices where a task goes down, top first, and its children at each as a set."""
        edges = instance.routes[name].indices
        vertices, which = np.unique(upper[edges], return_inverse=True)
        sets = np.bincount(which, weights=bit[edges])  # adds up the bits, vertex by vertex
        return vertices, sets.astype(np.int64)

    gain, wants = {}, {}
    for i in reversed(range(len(tree.vertices))):  # the tables, bottom-up
        table = tables[offset[i] : offset[i + 1]]
        sets = np.arange(cells[i])
        for name in topped[tree.vertices[i]]:
            vertices, used = children_used(name)
            passed = vertices[1:]
            all_free = offset[passed] + everything[passed]
            costs = tables[all_free] - tables[all_free - used[1:]]
            gain[name] = instance.effective_value[name] - costs.sum()
            wants[name] = int(used[0])
            roomy = sets[(sets & wants[name]) == wants[name]]
            with_it = gain[name] + table[roomy - wants[name]]
            table[roomy] = np.maximum(table[roomy], with_it)

    chosen = []
    free = everything.copy()
    for i, v in enumerate(tree.vertices):  # the traceback, top-down
        table = tables[offset[i] : offset[i + 1]]
        while table[free[i]] > 0:
            fitting = [t for t in topped[v] if (free[i] & wants[t]) == wants[t]]
            totals = [gain[t] + table[free[i] - wants[t]] for t in fitting]
            winner = fitting[np.argmax(totals)]
            chosen.append(winner)
            vertices, used = children_used(winner)
            free[vertices] -= used
    order = tuple(sorted(chosen, key=instance.index))
    value = sum((instance.effective_value[t] for t in order), 0.0)
    return BestOrder(value, order)


def _number_the_children(
    instance: Instance, topped: dict[Vertex, list[str]]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """A bit for each edge that is some task's top edge, and the size of each vertex's table."""
    bit = np.zeros(len(instance.tree.edges), np.int64)
    cells = []
    kept = updates = 0
    for v in instance.tree.vertices:
        edges: set[int] = set()
        for t in topped[v]:
            edges.update(instance.routes[t].top_edges)
        cells.append(2 ** len(edges))
        kept += cells[-1]
        updates += cells[-1] * len(topped[v])
        if len(edges) > MAX_CHILDREN or kept > MAX_CELLS or updates > MAX_UPDATES:
            raise LimitError(
                f"Vertex {v!r} has {len(edges)} children in use, and the DP needs 2^{len(edges)} "
                f"cells there for each of {len(topped[v])} tasks. The limits are {MAX_CHILDREN} "
                f"children, {MAX_CELLS:,} cells and {MAX_UPDATES:,} updates in all. "
                "Use stack_disjoint, or approximate(instance, tuned=True), instead."
            )
        for place, e in enumerate(sorted(edges)):
            bit[e] = 2**place
    return bit, np.array(cells)


def disjoint_partition(instance: Instance) -> list[tuple[str, ...]]:
    """Lemma 5.10: with at most i tasks on any edge, at most k(i − 1) + 1 edge-disjoint sets.

    Top-down, each task joins the first set that holds none of its top edges.
    """
    require_instance(instance)
    parts: list[list[str]] = []
    used: list[NDArray[np.bool_]] = []  # for each part, which edges its tasks use
    for name in instance.top_down:
        route = instance.routes[name]
        tops = list(route.top_edges)
        i = 0
        while i < len(parts) and used[i][tops].any():
            i += 1
        if i == len(parts):
            parts.append([])
            used.append(np.zeros(len(instance.tree.edges), bool))
        parts[i].append(name)
        used[i][route.indices] = True
    return [tuple(part) for part in parts]
