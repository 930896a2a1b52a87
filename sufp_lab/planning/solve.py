"""A good plan for any instance. Unlike `approximate`, it has no worst-case guarantee."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..algorithms.approximate import approximate
from ..algorithms.lp import solve_lp
from ..evaluation.forecasting import forecast
from ..evaluation.optimum import optimal_nonadaptive
from ..evaluation.progress import show_progress
from ..evaluation.simulation import Estimate, cells_per_run, simulate
from ..model.errors import LimitError, NotApplicableError
from ..model.hierarchy import sizes_are_known
from ..model.instance import Instance
from ..model.numbers import whole
from ..model.table import Table, Tabular
from .effort import checked_effort
from .integer_program import best_packing
from .local_search import Scenarios, improve

EXACT_TASKS, EXACT_STATES = 10, 3_000_000
WORK = 4e9  # cells that the local search may touch at effort 1


@dataclass(frozen=True, repr=False)
class Solution(Tabular):
    """The result of `solve`.

    Attributes:
        order: All the tasks, in the order to attempt them.
        mean: Its payoff, on fresh samples.
        std_error: The standard error of that mean.
        upper_bound: The LP bound of Theorem 2.2.
        optimal: Whether the order is proven to earn OPT_N.
        method: How it was found.
        rejected: With known sizes, the tasks that will not be paid. Otherwise None.
    """

    order: tuple[str, ...]
    mean: float
    std_error: float
    upper_bound: float
    optimal: bool
    method: str
    rejected: tuple[str, ...] | None = None

    def _table(self) -> Table:
        proven = "proven" if self.optimal else "not proven"
        caption = (
            f"Payoff {self.mean:.5g} ± {self.std_error:.2g}; LP bound {self.upper_bound:.5g}. "
            f"Found by {self.method}; {proven} to be the best order."
        )
        if self.rejected is None:
            return Table(["turn", "task"], enumerate(self.order, 1), caption)
        caption += f" Rejected: {len(self.rejected)} of {len(self.order)}."
        decisions = dict.fromkeys(self.order, "accepted") | dict.fromkeys(self.rejected, "rejected")
        rows = ((turn, name, decisions[name]) for turn, name in enumerate(self.order, 1))
        return Table(["turn", "task", "decision"], rows, caption)


def solve(instance: Instance, seed: int = 0, *, effort: float = 1.0) -> Solution:
    """The best order that we can find, for any instance.

    Args:
        instance: Any instance.
        seed: The same seed and effort give the same order, unless the integer solver's time runs
            out.
        effort: Multiplies the limits on the local search and on the integer solver.

    Returns:
        A `Solution`.

    Raises:
        InputError: `seed` is not a whole number, or `effort` is not positive.
        LimitError: `effort` is over 1000.

    Method:
        Known sizes go to HiGHS's integer solver, and up to 10 tasks to `optimal_nonadaptive`.
        Otherwise the best of several greedy orders is improved by local search on fixed samples
        (sample average approximation).

    Guarantee:
        None in the worst case. The result says if it is optimal, and carries the LP bound.

    Cost:
        A few LPs, and a fixed budget of search: about a second for 60 tasks. With known sizes,
        the integer solver may take up to two minutes at effort 1.

    Source:
        Standard heuristics; it is not in the thesis.

    Example:
        >>> from sufp_lab import examples
        >>> best = solve(examples.shared_link())
        >>> best.optimal, round(best.mean)
        (True, 15)
    """
    effort = checked_effort(effort)
    seeds = np.random.SeedSequence(whole(seed, "seed")).generate_state(3).tolist()
    with show_progress("solve"):
        lp = solve_lp(instance)
        order, optimal, method = _best_order(instance, lp.prices, seeds[:2], effort)
        fresh = _estimate(instance, order, seeds[2])
        if not sizes_are_known(instance):
            return Solution(order, fresh.mean, fresh.std_error, lp.value, optimal, method)
        rejected = tuple(row.task for row in forecast(instance, order).rows if not row.paid)
    return Solution(order, fresh.mean, 0.0, lp.value, optimal, method, rejected)


def _best_order(
    instance: Instance, prices: dict, seeds: list[int], effort: float
) -> tuple[tuple[str, ...], bool, str]:
    found: dict[tuple[str, ...], str] = {}
    if sizes_are_known(instance):
        chosen, proven = best_packing(instance, effort)
        order = _with_the_rest(chosen, instance.names)
        if proven:
            return order, True, "integer programming"
        found[order] = "integer programming"
    elif len(instance) <= EXACT_TASKS:
        with suppress(LimitError, NotApplicableError):
            best = optimal_nonadaptive(instance, max_states=EXACT_STATES)
            return best.order, True, "exact search"

    starts = _starting_orders(instance, prices, seeds[0])
    scenarios = Scenarios(instance, seeds[0])
    start = max([*found, *starts], key=scenarios.payoff)
    found.setdefault(improve(scenarios, start, WORK * effort), "local search")
    for order in (start, starts[0]):
        found.setdefault(order, "a starting order")
    # The search flatters itself on its own samples, so new ones choose among the finalists.
    order = max(found, key=lambda order: round(_estimate(instance, order, seeds[1]).mean, 9))
    return order, False, found[order]


def _estimate(instance: Instance, order: tuple[str, ...], seed: int) -> Estimate:
    cells = cells_per_run(instance, instance.names)
    trials = 1 if sizes_are_known(instance) else int(np.clip(1e9 / (cells + 1), 100, 20_000))
    return simulate(instance, order, trials, seed)


def _with_the_rest(first: tuple[str, ...], rest: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys((*first, *rest)))  # appending never lowers the payoff


def _starting_orders(instance: Instance, prices: dict, seed: int) -> list[tuple[str, ...]]:
    """Greedy orders, orders by LP prices, and the thesis's plan with the rest appended.

    An order by the potentials of `tight_bound` starts no better at 60 tasks, and 2% worse at 1,000.
    """
    tree, worth = instance.tree, instance.effective_value

    def by_yield(value: dict[str, float], price: np.ndarray) -> tuple[str, ...]:
        def cost_per_value(t: str) -> float:
            cost = instance.mu[t] * sum(price[run].sum() for run in instance.routes[t].runs)
            return float(f"{cost / value[t]:.9g}") if value[t] else np.inf

        return tuple(sorted(instance.names, key=cost_per_value))

    scarcity = 1 / tree.capacities
    orders = [by_yield({t.name: t.value for t in instance}, scarcity)]
    if not instance.nba:  # under the Nba every ṽ is v, and this is the same order
        orders.append(by_yield(worth, scarcity))
    orders.append(tuple(sorted(instance.names, key=lambda t: -worth[t])))
    price_lists = [prices]
    for share in (0.8, 1):  # without the LP's allowance, capacity is dearer
        limits = {edge: share * c for edge, c in tree.capacity.items()}
        price_lists.append(solve_lp(instance, limits).prices)
    for by_edge in price_lists:
        price = np.array(list(by_edge.values()))
        floor = 0.02 * (price @ tree.capacities) / len(price) or 1  # no edge is quite free
        orders.append(by_yield(worth, price + floor * scarcity))
    with suppress(LimitError, NotApplicableError):
        orders.append(_with_the_rest(approximate(instance).toss(seed), orders[-1]))
    return orders
