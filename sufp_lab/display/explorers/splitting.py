"""Lesson 03: δ divides the tasks, and each side makes a promise."""

import numpy as np

from ...algorithms import factors
from ...algorithms.combining import split
from ...algorithms.large import large_equal_path
from ...algorithms.lp import upper_bound
from ...model.instance import Instance
from .. import colours
from ..explorer import WARNING, Explorer, slider
from ..figures import figure


def delta_split(instance: Instance) -> Explorer:
    """Which side of Theorem 6.1 wins, as δ and q move? For a path with equal capacities."""
    delta_slider = slider("δ", [i / 50 for i in range(1, 31)], 1 / 6, thesis=1 / 6)
    deltas = [value for _, value in delta_slider.options]
    sides = [split(instance, delta) for delta in deltas]
    small_lp = np.array([upper_bound(small) for small, _ in sides])
    xi2 = [
        large_equal_path(large, d).guarantee for (_, large), d in zip(sides, deltas, strict=True)
    ]
    share = np.array([instance.mu[t] / instance.bottleneck[t] for t in instance.names])
    value = np.array([task.value for task in instance])

    fig, (left, right) = figure(2, height=3.4)
    left.scatter(share, value, s=14, color=colours.LARGE)
    left.set(xscale="log", xlabel="mean size as a share of the capacity", ylabel="value")
    left.set_xlim(0.8 * min(share[share > 0].min(initial=1), deltas[0]), 1)
    right.plot([], [], color=colours.SMALL, lw=2.5, label="small tasks and their guarantee ξ₁")
    right.plot(deltas, xi2, color=colours.LARGE, lw=2.5, label="large tasks and their guarantee ξ₂")
    right.axvline(1 / 6, color=colours.MUTED, ls=":", label="the thesis's δ")
    top = 1.1 * max(*xi2, *(small_lp * (1 - np.sqrt(deltas)) ** 2 / 8))
    right.set(xlabel="δ", ylabel="guarantee", xlim=(0, 0.62), ylim=(0, top))
    fig.legend(loc="outside upper center", ncols=3, frameon=False)

    def draw(delta: float, q: float) -> str:
        i, valid = deltas.index(delta), [d for d in deltas if d < q]
        xi1 = small_lp[: len(valid)] / [factors.small_equal(d, q) for d in valid]
        small = [instance.index(t) for t in sides[i][0].names]
        left.plot(share[small], value[small], "o", ms=4, color=colours.SMALL, gid="small")
        right.plot(valid, xi1, color=colours.SMALL, lw=2.5, gid="xi1")
        for ax in (left, right):
            ax.plot([delta, delta], ax.get_ylim(), color=colours.BOUND, lw=1)
        counts = f"{len(small)} small tasks, {len(instance) - len(small)} large."
        if delta >= q:
            return f"{WARNING}{counts} Theorem 4.1 needs δ < q, so there is no guarantee here."
        right.plot(delta, max(xi1[i], xi2[i]), "o", color=colours.PROVED, ms=9, gid="best")
        return (
            f"{counts} ξ₁ = {xi1[i]:.2f} and ξ₂ = {xi2[i]:.2f}, so the "
            f"{'small' if xi1[i] >= xi2[i] else 'large'} side is played. "
            f"The factor for these δ and q is {factors.small_equal(delta, q) + 2 / delta:.1f}."
        )

    alt = "Tasks split by a vertical line at δ, beside the two guarantees as curves over δ."
    q = slider("q", [i / 20 for i in range(1, 20)], 0.5, thesis=0.5)
    return Explorer(fig, draw, alt, delta=delta_slider, q=q)
