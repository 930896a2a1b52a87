"""A bound on OPT that is usually far closer than the LP's: Theorem E, with good potentials."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..algorithms.lp import LPSolution, solve_lp
from ..evaluation.progress_bar import counted, show_progress
from ..model.instance import Instance
from ..model.sizes import Discrete
from ..model.table import Table, Tabular
from ..model.tree import Edge
from .cutting_planes import least_bound
from .discretisation import rounded_down
from .effort import checked_effort
from .potentials import Potential, TaskCosts, climbed, place_knots
from .reduction import reduce_instance

ROUNDS, PIVOTS = 60, 150_000  # the limits on the search at effort 1
MAX_CELLS = 40_000_000  # numbers held for all the tasks' costs
FEWEST_RAMPS, MOST_RAMPS = 8, 32
FEWEST_SIZES, MOST_SIZES = 4, 64


@dataclass(frozen=True, repr=False)
class TightBound(Tabular):
    """The result of `tight_bound`.

    Attributes:
        value: No policy earns more than this on average.
        potentials: For each edge, a `Potential`. Together they prove `value`.
        instance: The instance on which to check them: the one given, unless sizes had to be rounded
            down.
        tick: Check them at every multiple of this.
        remark: Empty, unless the value is just the LP's bound, in whole or in part, or the search
            was cut short. Then it says so.
    """

    value: float
    potentials: dict[Edge, Potential]
    instance: Instance
    tick: float
    remark: str = ""

    def _table(self) -> Table:
        rows = []
        for (u, v), capacity in self.instance.tree.capacity.items():
            worth = self.potentials[u, v]
            rows.append((f"{u}–{v}", worth(self.tick), worth(capacity / 2), worth(capacity)))
        header = ["edge", "V(one tick)", "V(half full)", "V(capacity)"]
        caption = f"No policy earns more than {self.value:.6g} on average. {self.remark}"
        return Table(header, rows, caption.strip())


def tight_bound(instance: Instance, *, effort: float = 1.0) -> TightBound:
    """A bound on OPT that is usually far closer than the LP's, with its certificate.

    Args:
        instance: Any instance. For a very large one the result is the LP's bound, and says so.
        effort: Multiplies the limits on the search.

    Returns:
        A `TightBound`.

    Raises:
        InputError: `effort` is not positive.
        LimitError: `effort` is over 1000.

    Method:
        Approximate dynamic programming. The worth of the capacity left is a sum of piecewise-linear
        potentials, one for each edge, and cutting planes seek those with the least bound. An edge
        that can never bind is worth 0, and independent parts are searched apart.

    Guarantee:
        It lies between OPT and `upper_bound`, however early the search stops.

    Cost:
        At effort 1, up to 60 LPs and 150,000 pivots for each part.

    Source:
        This project's Theorem E, which is not peer reviewed. Compare Blado and Toriello (2018) for
        one edge, and Kunnumkal and Talluri (2016).

    Example:
        >>> from sufp_lab import examples
        >>> round(tight_bound(examples.adaptivity_gap()).value, 2)  # OPT is 1.75; the LP gives 3
        1.81
    """
    effort = checked_effort(effort)
    with show_progress("tight_bound") as stage:
        lp, reduction = solve_lp(instance), reduce_instance(instance)
        shapes = [shape for part in reduction.parts if (shape := _affordable(part.instance))]
        finite = instance
        if shapes or not reduction.parts:
            finite = rounded_down(instance, min((most for _, most in shapes), default=MOST_SIZES))
        parts, free = reduction if finite is instance else reduce_instance(finite)
        found = [_of_part(part.instance, effort) for part in counted(parts, stage)]

    value = math.fsum([instance[name].value for name in free] + [own.value for own in found])
    if value > lp.value:
        return _from_prices(instance, lp, "The search found none better.")
    tree = instance.tree
    potentials = {edge: Potential((0, tree.capacity[edge]), (0, 0)) for edge in tree.edges}
    for part, own in zip(parts, found, strict=True):
        for e, edge in zip(part.edges, part.instance.tree.edges, strict=True):
            potentials[tree.edges[e]] = own.potentials[edge]
    return TightBound(value, potentials, finite, finite.grid.amount(1), _remarks(found))


def _of_part(instance: Instance, effort: float) -> TightBound:
    lp, shape = solve_lp(instance), _affordable(instance)
    if lp.value == 0:
        return _from_prices(instance, lp, "Nothing can be earned.")
    if shape is None:
        return _from_prices(instance, lp, "There are too many tasks and edges to search.")
    found = _search(instance, lp, shape[0], effort)
    if found.value < lp.value:
        return found
    return _from_prices(instance, lp, f"The search found none better. {found.remark}".strip())


def _remarks(found: list[TightBound]) -> str:
    counts = Counter(own.remark for own in found if own.remark)
    if len(found) == 1:
        return found[0].remark
    return " ".join(f"In {n} of {len(found)} independent parts: {why}" for why, n in counts.items())


def _affordable(instance: Instance) -> tuple[int, int] | None:
    """How many ramps a potential may have, and how many values a size. None if too large."""
    lengths = [route.length for route in instance.routes.values()]
    counts = [len(t.size.values) if isinstance(t.size, Discrete) else math.inf for t in instance]
    for most in range(MOST_SIZES, FEWEST_SIZES - 1, -4):
        bends = np.dot(lengths, np.minimum(counts, most) + 1) + len(instance.tree.edges)
        if bends * FEWEST_RAMPS**2 <= MAX_CELLS:
            return int(np.clip(math.sqrt(100_000 / bends), FEWEST_RAMPS, MOST_RAMPS)), most
    return None


def _from_prices(instance: Instance, lp: LPSolution, why: str) -> TightBound:
    """The LP's bound is the case V(r) = price · (r + c_min), for r > 0."""
    tick, c_min, potentials = instance.grid.amount(1), instance.tree.c_min, {}
    for edge, price in lp.prices.items():
        knots = sorted({tick, instance.tree.capacity[edge]})
        potentials[edge] = Potential((0, *knots), (0, *(price * (r + c_min) for r in knots)))
    return TightBound(lp.value, potentials, instance, tick, f"This is just the LP's bound. {why}")


def _search(instance: Instance, lp: LPSolution, ramps: int, effort: float) -> TightBound:
    grid = instance.grid
    capacities = grid.capacities.astype(np.int64)
    knots = place_knots(capacities, min(ramps, int(capacities.max())))
    full = climbed(knots, capacities[:, None])[:, 0]
    tasks = [TaskCosts(instance, name, knots) for name in instance.names]

    per_tick = np.array(list(lp.prices.values())) * grid.amount(1)
    start = per_tick[:, None] * np.diff(knots)  # the LP's own potentials
    start[:, 0] += per_tick * capacities.min()
    limits = math.ceil(ROUNDS * effort), PIVOTS * effort
    value, rises, has_converged = least_bound(tasks, full, start, *limits)

    def potential(own_knots: NDArray, own_rises: NDArray) -> Potential:
        residuals = tuple(map(grid.amount, own_knots.tolist()))
        return Potential(residuals, (0.0, *np.cumsum(own_rises).tolist()))

    potentials = dict(zip(instance.tree.edges, map(potential, knots, rises), strict=True))
    margin = 1 + 1e-12  # the bound is often exactly OPT, and rounding must not take it below
    remark = "" if has_converged else "The search was cut short, so more effort may lower it."
    return TightBound(value * margin, potentials, instance, grid.amount(1), remark)
