"""Lessons 00 and 02: a dual price, and the room that the LP is given."""

import numpy as np

from ...algorithms.lp import solve_lp
from ...evaluation.optimum import optimal_adaptive
from ...model.instance import Instance
from .. import colours
from ..controls import slider
from ..drawing import label
from ..explorer import WARNING, Explorer
from ..figures import figure


def price(items: dict[str, tuple[float, float]], capacity: float) -> Explorer:
    """Which price gives the best bound? `items` maps names to (value, size) on a single edge."""
    values, sizes = np.array(list(items.values()), float).T
    highest = np.ceil(max(values / sizes))  # at this price no task makes a profit
    prices = np.linspace(0, highest, 41)

    def bound(y: float) -> float:
        profits = np.maximum(0, values - y * sizes)
        return y * capacity + profits.sum()

    fig, (left, right) = figure(2)
    left.bar(range(len(items)), values, color=colours.MEASURED, label="profit")
    left.bar(0, 0, color=colours.MUTED, label="value lost to rent")
    left.set_xticks(range(len(items)), list(items), parse_math=False)
    left.set(xlabel="task", ylabel="value")
    bounds = [bound(y) for y in prices]
    right.plot(prices, bounds, color=colours.BOUND, label="upper bound")
    right.set(xlabel="price y of one unit of capacity", ylabel="bound", ylim=(0, 1.1 * max(bounds)))
    fig.legend(loc="outside upper center", ncols=3, frameon=False)

    def draw(y: float) -> str:
        rent = np.minimum(values, y * sizes)
        left.bar(range(len(items)), rent, color=colours.MUTED)
        right.plot(y, bound(y), "o", color=colours.PROVED, markersize=9, gid="bound")
        return (
            f"At price {y:.3g} the whole edge rents for {y * capacity:.4g} and the profits add up "
            f"to {(values - rent).sum():.4g}, so no packing is worth more than {bound(y):.4g}."
        )

    alt = "Each task's value split into rent and profit, beside the bound as the price varies."
    return Explorer(fig, draw, alt, y=slider("price y", prices, prices[8]))


def extra_capacity(instance: Instance) -> Explorer:
    """How much more than c does L(u) need before it is above OPT? For small instances."""
    tree = instance.tree
    opt = optimal_adaptive(instance).value
    extras = [i / 20 for i in range(21)]
    solutions = {}
    for extra in extras:
        limits = {edge: c + extra * tree.c_min for edge, c in tree.capacity.items()}
        solutions[extra] = solve_lp(instance, limits)
    values = [lp.value for lp in solutions.values()]

    fig, (left, right) = figure(2)
    left.set_xticks(range(len(instance)), instance.names, parse_math=False)
    left.set(xlim=(-0.6, len(instance) - 0.4), ylim=(0, 1.12), xlabel="task", ylabel="x")
    right.plot(extras, values, color=colours.BOUND, label="φ(u)")
    right.axhline(opt, color=colours.OPTIMUM, label="OPT")
    right.plot(1, values[-1], "*", color=colours.BOUND, ms=12, label="Theorem 2.2")
    right.set(xlabel="extra capacity, as a share of the least capacity", ylabel="payoff")
    right.set_ylim(0, 1.1 * values[-1])
    fig.legend(loc="outside upper center", ncols=3, frameon=False)

    def draw(extra: float) -> str:
        lp = solutions[extra]
        left.bar(range(len(instance)), list(lp.x.values()), color=colours.BOUND)
        for i, x in enumerate(lp.x.values()):
            label(left, i, x + 0.05, f"{round(x, 2):g}")
        right.plot(extra, lp.value, "o", color=colours.PROVED, markersize=9, gid="value")
        if lp.value < opt - 1e-9:
            return f"{WARNING}φ(u) = {lp.value:.4g} is below OPT = {opt:.4g}. This LP is no bound."
        proof = "Theorem 2.2 promises that" if extra == 1 else "nothing promises that"
        return f"φ(u) = {lp.value:.4g} is at least OPT = {opt:.4g}; {proof} for every instance."

    alt = "The LP solution by task, and the LP value rising past OPT as capacity is added."
    return Explorer(fig, draw, alt, extra=slider("extra", extras, 0.0, thesis=1.0))
