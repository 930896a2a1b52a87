"""Known sizes: the most valuable set that fits, by HiGHS's integer solver."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from ..evaluation.highs import run_highs
from ..model.instance import Instance

NODES, SECONDS = 20_000, 120  # the limits at effort 1; only the first is the same on every machine
MAX_ENTRIES = 200_000  # (task, edge) pairs at effort 1


def best_packing(instance: Instance, effort: float = 1.0) -> tuple[tuple[str, ...], bool]:
    """A set of tasks that fits, smallest size first, and whether it is proven to be the best.

    With known sizes the tasks that any strategy is paid for form such a set, so this is OPT.
    """
    grid, routes = instance.grid, instance.routes
    ticks = {t.name: grid.ticks(t.size.maximum) for t in instance}
    names = sorted((t for t in ticks if instance.effective_value[t] > 0), key=ticks.__getitem__)
    entries = sum(routes[t].length for t in names)
    if not names or entries > MAX_ENTRIES * effort:
        return (), not names

    rows = [routes[t].indices for t in names]
    task = np.repeat(np.arange(len(names)), [len(edges) for edges in rows])
    sizes, values = np.array([ticks[t] for t in names], float), [instance[t].value for t in names]
    unit = max(1.0, float(grid.capacities.min()) / 1e8)  # whole ticks, where floats can hold them
    shape = len(grid.capacities), len(names)
    matrix = sparse.csr_array((sizes[task] / unit, (np.concatenate(rows), task)), shape=shape)
    scale = 1.0 if min(values) >= 0.01 and max(values) <= 1e9 else 1e6 / max(values)
    result = run_highs(
        "milp",
        c=-scale * np.array(values),
        constraints=LinearConstraint(matrix, ub=grid.capacities / unit),
        integrality=np.ones(len(names)),
        bounds=Bounds(0, 1),
        options={
            "mip_rel_gap": 0,
            "node_limit": max(1, int(NODES * effort)),
            "time_limit": SECONDS * effort,
        },
    )
    if result.x is None:
        return (), False

    # The solver forgives an overload of one part in a million, and the model does not.
    chosen, residual, proven = [], grid.capacities.copy(), result.status == 0
    for t, edges, x in zip(names, rows, result.x, strict=True):
        if x > 0.5 and residual[edges].min() >= ticks[t]:
            residual[edges] -= ticks[t]
            chosen.append(t)
        elif x > 0.5:
            proven = False
    return tuple(chosen), proven
