"""Lessons 06 and 07: all eight theorems at work, and their factors as landscapes."""

import math
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes

from ...algorithms.combining import played_side
from ...algorithms.lp import upper_bound
from ...algorithms.theorems import THEOREMS, Row, approximate, theorem_factor
from ...evaluation.exact import expected_payoff
from ...evaluation.optimum import optimal_adaptive
from ...examples import example_for
from ...model.errors import InputError
from .. import colours
from ..controls import slider
from ..drawing import label
from ..explorer import WARNING, Explorer
from ..figures import figure

SHADES = ["#FFFFFF", "#F8EBF2", "#F0D5E4", "#E6BBD3", "#DA9DBF", colours.PROVED, "#A85583"]
NO_GUARANTEE = "#DDDDDD"


def eight_problems() -> Explorer:
    """How far is each theorem's plan from its guarantee, and from OPT?"""
    fig, ax = figure(height=3.8, width=6.8)
    ax.set_yticks(range(8), [f"{theorem}  {row.problem}" for theorem, row in THEOREMS.items()])
    ax.set(xscale="log", ylim=(7.6, -0.6), xlabel="as a share of OPT")
    ax.set_xticks([1e-4, 1e-3, 0.01, 0.1, 1], ["0.01%", "0.1%", "1%", "10%", "100%"])
    ax.set_xticks([], minor=True)
    ax.set_xlim(1e-5, 25)
    ax.hlines(range(8), 1e-5, 3, colours.MUTED, lw=0.5)
    ax.axvline(1, color=colours.OPTIMUM, label="OPT")
    styles: dict[str, dict[str, Any]] = {
        "1 / factor": {"marker": "|", "color": colours.PROVED, "ms": 14, "mew": 2},
        "guarantee": {"marker": "D", "color": colours.PROVED, "ms": 9},
        "expected payoff": {"marker": "o", "color": colours.MEASURED, "ms": 6},
        "LP bound": {"marker": "<", "color": colours.BOUND, "ms": 6},
    }
    for name, style in styles.items():
        ax.plot([], [], ls="", label=name, **style)
    fig.legend(loc="outside upper center", ncols=5, frameon=False, columnspacing=1)

    def draw(seed: int, tiny: bool, tuned: bool) -> str:
        shares: dict[str, list[float]] = {name: [] for name in styles}
        for row, theorem in enumerate(THEOREMS):
            instance = example_for(theorem, seed, tiny)
            plan = approximate(instance, theorem, tuned)
            opt = optimal_adaptive(instance).value
            shares["1 / factor"].append(1 / plan.factor)
            shares["guarantee"].append(plan.guarantee / opt)
            shares["expected payoff"].append(expected_payoff(instance, plan) / opt)
            shares["LP bound"].append(upper_bound(instance) / opt)
            label(ax, 3.5, row, played_side(plan), ha="left")
        for name, style in styles.items():
            ax.plot(shares[name], range(8), ls="", gid=name, **style)
        earned = shares["expected payoff"]
        return (
            f"The plans earn from {min(earned):.2%} to {max(earned):.2%} of OPT. "
            "The word on the right is the side that won."
        )

    def tick(name: str) -> widgets.Checkbox:
        return widgets.Checkbox(description=name, indent=False, layout={"width": "140px"})

    alt = "For each of eight theorems: worst case, guarantee, payoff and LP bound as shares of OPT."
    seed = slider("instance", range(20), 0)
    return Explorer(fig, draw, alt, seed=seed, tiny=tick("tiny tasks"), tuned=tick("tuned"))


def _draw_contours(
    ax: Axes, factor: Callable[[float, float], float], xs: Any, ys: Any, levels: list[float]
) -> None:
    """Shade the factor over a grid, palest where it is least. Where it is NaN, grey shows."""
    heights = [[factor(x, y) for x in xs] for y in ys]
    bands = ax.contourf(xs, ys, heights, levels, colors=SHADES, extend="max")
    ax.set_facecolor(NO_GUARANTEE)
    decimals = 1 if levels[0] < 100 else 0
    bar = ax.figure.colorbar(bands, label="factor")
    bar.set_ticks(levels, labels=[f"{level:,.{decimals}f}" for level in levels])


def landscape(theorem: str = "6.2", k: int = 1) -> Explorer:
    """How far are the thesis's parameters from the best? For "6.1", "6.2", "6.3" or "6.6"."""
    if theorem not in ("6.1", "6.2", "6.3", "6.6"):
        raise InputError(f"theorem is {theorem!r}; choose '6.1', '6.2', '6.3' or '6.6'.")
    row = THEOREMS[theorem]
    assert isinstance(row, Row)
    k = row.k or k
    thesis = row.settings(k, tuned=False, chosen={})
    best = row.settings(k, tuned=True, chosen={})
    spaced: Callable[..., Any]
    if row.small.dial == "q":
        symbol, scale, spaced = "q", "linear", np.linspace
        deltas, others = spaced(0.02, 0.6, 59), spaced(0.05, 0.95, 46)
        multiples = [1, 1.02, 1.1, 1.25, 1.5, 2, 4]  # of the least factor, where the shade changes
    else:
        symbol, scale, spaced = "α", "log", np.geomspace
        deltas, others = spaced(2e-4, 0.2, 49), spaced(2e-4, 0.15, 49)
        multiples = [1, 1.1, 1.5, 2, 4, 10, 30]

    def factor(delta: float, other: float) -> float:
        try:
            return theorem_factor(theorem, k, False, delta=delta, **{row.small.dial: other})
        except InputError:
            return math.nan

    least = factor(*best)
    fig, ax = figure(height=3.9, width=6)
    ax.set(xscale=scale, yscale=scale, xlabel="δ", ylabel=symbol)
    xs = spaced(deltas[0], deltas[-1], 130)
    ys = spaced(others[0], others[-1], 130)
    _draw_contours(ax, factor, xs, ys, [least * multiple for multiple in multiples])
    ax.plot(*thesis, "*", color=colours.BOUND, ms=13, label="the thesis")
    ax.plot(*best, "P", color=colours.OPTIMUM, ms=10, label="the best")
    ax.fill_between([], [], color=NO_GUARANTEE, label="no guarantee")
    fig.legend(loc="outside upper center", ncols=3, frameon=False)

    def draw(delta: float, other: float) -> str:
        ax.plot(delta, other, "o", mfc="none", color=colours.MEASURED, ms=16, mew=2, gid="here")
        aim = f"The best is {least:,.2f}, at δ = {best[0]:.3g} and {symbol} = {best[1]:.3g}."
        here = factor(delta, other)
        if math.isnan(here):
            return f"{WARNING}The proof does not hold here, so there is no guarantee. {aim}"
        return f"Theorem {theorem} has factor {here:,.2f} here. {aim}"

    return Explorer(
        fig,
        draw,
        f"The factor of Theorem {theorem} over δ and {symbol}, with two points marked.",
        delta=slider("δ", deltas, thesis[0], thesis[0]),
        other=slider(symbol, others, thesis[1], thesis[1]),
    )
