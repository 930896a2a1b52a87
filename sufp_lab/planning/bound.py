"""A bound on OPT that is usually far closer than the LP's: Theorem E, with good potentials."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..algorithms.lp import LPSolution, solve_lp
from ..evaluation.progress import counted, show_progress
from ..model.instance import Instance
from ..model.sizes import Discrete
from ..model.table import Table, Tabular
from ..model.tree import Edge
from .cutting_planes import least_bound
from .discretisation import rounded_down
from .effort import checked_effort
from .potentials import Potential, TaskCosts, climbed, place_knots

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
    """

    value: float
    potentials: dict[Edge, Potential]
    instance: Instance
    tick: float

    def _table(self) -> Table:
        rows = []
        for (u, v), capacity in self.instance.tree.capacity.items():
            worth = self.potentials[u, v]
            rows.append((f"{u}–{v}", worth(self.tick), worth(capacity / 2), worth(capacity)))
        header = ["edge", "V(one tick)", "V(half full)", "V(capacity)"]
        return Table(header, rows, f"No policy earns more than {self.value:.6g} on average.")


def tight_bound(instance: Instance, *, effort: float = 1.0) -> TightBound:
    """A bound on OPT that is usually far closer than the LP's, with its certificate.

    Args:
        instance: Any instance. For a very large one the result is the LP's bound.
        effort: Multiplies the limits on the search.

    Returns:
        A `TightBound`.

    Raises:
        InputError: `effort` is not positive.
        LimitError: `effort` is over 1000.

    Method:
        Approximate dynamic programming. The worth of the capacity left is a sum of piecewise-linear
        potentials, one for each edge, and cutting planes seek those with the least bound.

    Guarantee:
        It lies between OPT and `upper_bound`, however early the search stops.

    Cost:
        At effort 1, up to 60 LPs and 150,000 pivots in all.

    Source:
        This project's Theorem E, which is not peer reviewed. Compare Blado and Toriello (2018) for
        one edge, and Kunnumkal and Talluri (2016).

    Example:
        >>> from sufp_lab import examples
        >>> round(tight_bound(examples.adaptivity_gap()).value, 2)  # OPT is 1.75; the LP gives 3
        1.81
    """
    effort = checked_effort(effort)
    with show_progress("tight_bound"):
        lp = solve_lp(instance)
        by_prices = _from_prices(instance, lp)
        shape = _affordable(instance)
        if shape is None or lp.value == 0:
            return by_prices
        ramps, most_sizes = shape
        found = _search(rounded_down(instance, most_sizes), lp, ramps, effort)
    return found if found.value < by_prices.value else by_prices


def _affordable(instance: Instance) -> tuple[int, int] | None:
    """How many ramps a potential may have, and how many values a size. None if too large."""
    lengths = [route.length for route in instance.routes.values()]
    counts = [len(t.size.values) if isinstance(t.size, Discrete) else math.inf for t in instance]
    for most in range(MOST_SIZES, FEWEST_SIZES - 1, -4):
        bends = np.dot(lengths, np.minimum(counts, most) + 1) + len(instance.tree.edges)
        if bends * FEWEST_RAMPS**2 <= MAX_CELLS:
            return int(np.clip(math.sqrt(400_000 / bends), FEWEST_RAMPS, MOST_RAMPS)), most
    return None


def _from_prices(instance: Instance, lp: LPSolution) -> TightBound:
    """The LP's bound is the case V(r) = price · (r + c_min), for r > 0."""
    tick, c_min, potentials = instance.grid.amount(1), instance.tree.c_min, {}
    for edge, price in lp.prices.items():
        knots = sorted({tick, instance.tree.capacity[edge]})
        potentials[edge] = Potential((0, *knots), (0, *(price * (r + c_min) for r in knots)))
    return TightBound(lp.value, potentials, instance, tick)


def _search(instance: Instance, lp: LPSolution, ramps: int, effort: float) -> TightBound:
    grid = instance.grid
    capacities = grid.capacities.astype(np.int64)
    knots = place_knots(capacities, min(ramps, int(capacities.max())))
    full = climbed(knots, capacities[:, None])[:, 0]
    with show_progress("costs") as stage:
        tasks = [TaskCosts(instance, name, knots) for name in counted(instance.names, stage)]

    per_tick = np.array(list(lp.prices.values())) * grid.amount(1)
    start = per_tick[:, None] * np.diff(knots)  # the LP's own potentials
    start[:, 0] += per_tick * capacities.min()
    value, rises = least_bound(tasks, full, start, math.ceil(ROUNDS * effort), PIVOTS * effort)

    def potential(own_knots: NDArray, own_rises: NDArray) -> Potential:
        residuals = tuple(map(grid.amount, own_knots.tolist()))
        return Potential(residuals, (0.0, *np.cumsum(own_rises).tolist()))

    potentials = dict(zip(instance.tree.edges, map(potential, knots, rises), strict=True))
    margin = 1 + 1e-12  # the bound is often exactly OPT, and rounding must not take it below
    return TightBound(value * margin, potentials, instance, grid.amount(1))
