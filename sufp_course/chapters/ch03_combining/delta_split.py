"""Lesson 03: δ divides the tasks, and each side makes a promise."""

import numpy as np

from sufp_lab import factors
from sufp_lab.algorithms.combining import split
from sufp_lab.algorithms.large import large_equal_path
from sufp_lab.algorithms.lp import upper_bound
from sufp_lab.display import colours
from sufp_lab.display.controls import slider
from sufp_lab.display.explorer import WARNING, Explorer
from sufp_lab.display.figures import figure
from sufp_lab.model.instance import Instance


def delta_split(instance: Instance) -> Explorer:
    """Which side of Theorem 6.1 wins, as δ and q move?

    Args:
        instance: Tasks on a path with equal capacities.

    Raises:
        NotApplicableError: The tree is not such a path.

    Example:
        >>> from sufp_lab import examples
        >>> explorer = delta_split(examples.shared_link())
    """
    delta_slider = slider("δ", [i / 50 for i in range(1, 31)], 1 / 6, thesis=1 / 6)
    deltas = [value for _, value in delta_slider.options]
    # Each of these has an entry for every δ.
    small_tasks = []
    small_lp = []
    xi2 = []
    for delta in deltas:
        small, large = split(instance, delta)
        small_tasks.append([instance.index(t) for t in small.names])
        small_lp.append(upper_bound(small))
        xi2.append(large_equal_path(large, delta).guarantee)
    share = np.array([instance.mu[t] / instance.bottleneck[t] for t in instance.names])
    value = np.array([task.value for task in instance])

    def xi1(i: int, q: float) -> float:
        return small_lp[i] / factors.small_equal(deltas[i], q)

    fig, (left, right) = figure(2, height=3.4)
    left.scatter(share, value, s=14, color=colours.LARGE)
    left.set(xscale="log", xlabel="mean size as a share of the capacity", ylabel="value")
    least_share = share[share > 0].min(initial=deltas[0])  # a log scale has no place for 0
    left.set_xlim(0.8 * least_share, 1)
    right.plot([], [], color=colours.SMALL, lw=2.5, label="small tasks and their guarantee ξ₁")
    right.plot(deltas, xi2, color=colours.LARGE, lw=2.5, label="large tasks and their guarantee ξ₂")
    right.axvline(1 / 6, color=colours.MUTED, ls=":", label="the thesis's δ")
    highest_xi1 = max(xi1(i, q=np.sqrt(delta)) for i, delta in enumerate(deltas))  # the best q
    top = 1.1 * max(highest_xi1, max(xi2))
    right.set(xlabel="δ", ylabel="guarantee", xlim=(0, 0.62), ylim=(0, top))
    fig.legend(loc="outside upper center", ncols=3, frameon=False)

    def draw(delta: float, q: float) -> str:
        i = deltas.index(delta)
        small = small_tasks[i]
        valid = [d for d in deltas if d < q]
        curve = [xi1(j, q) for j in range(len(valid))]
        left.plot(share[small], value[small], "o", ms=4, color=colours.SMALL, gid="small")
        right.plot(valid, curve, color=colours.SMALL, lw=2.5, gid="xi1")
        for ax in (left, right):
            ax.plot([delta, delta], ax.get_ylim(), color=colours.BOUND, lw=1)
        counts = f"The line makes {len(small)} tasks small and {len(instance) - len(small)} large."
        if delta >= q:
            return f"{WARNING}{counts} But there is no guarantee unless δ < q."
        right.plot(delta, max(curve[i], xi2[i]), "o", color=colours.PROVED, ms=9, gid="best")
        winner = "small" if curve[i] >= xi2[i] else "large"
        factor = factors.small_equal(delta, q) + 2 / delta
        return (
            f"{counts} Their plans promise {curve[i]:.2f} and {xi2[i]:.2f}, so we keep the "
            f"{winner} side's. On any instance, this setting has a factor of {factor:.1f}."
        )

    alt = "Tasks split by a vertical line at δ, beside the two guarantees as curves over δ."
    q = slider("q", [i / 20 for i in range(1, 20)], 0.5, thesis=0.5)
    return Explorer(fig, draw, alt, delta=delta_slider, q=q)
