"""Lesson 00: a dual price, and the bound that it proves."""

import numpy as np

from sufp_lab.display import colours
from sufp_lab.display.controls import slider
from sufp_lab.display.explorer import Explorer
from sufp_lab.display.figures import figure


def price(items: dict[str, tuple[float, float]], capacity: float) -> Explorer:
    """Which price for one edge gives the best bound?

    Args:
        items: Maps names to (value, size), with positive sizes.
        capacity: That of the edge.

    Example:
        >>> explorer = price({"van": (15, 3), "lorry": (18, 6)}, capacity=6)
    """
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
