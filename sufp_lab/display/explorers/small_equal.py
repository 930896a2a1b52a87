"""Lesson 04a: the coins Y and the events Z of Theorem 4.1."""

from dataclasses import replace

import ipywidgets as widgets
import numpy as np

from ...algorithms.small import small_equal
from ...evaluation.simulation import trace
from ...model.instance import Instance
from ...model.numbers import at_most
from .. import colours
from ..drawing import draw_capacity, path_axis, stack_blocks
from ..explorer import WARNING, Explorer, slider
from ..figures import figure

TRIALS = 20_000


def coins(instance: Instance, delta: float = 1 / 6, q: float = 0.5, seed: int = 0) -> Explorer:
    """Which tasks get heads, and which of those find room? For δ-small tasks on a path."""
    plan, tree = small_equal(instance, delta, q), instance.tree
    spans = [instance.routes[t].runs[0] for t in plan.order]
    line = (1 - delta / q) * tree.c_min
    fig, (left, right) = figure(2, height=3.6)
    for ax in (left, right):
        path_axis(ax, tree)
    left.set(ylim=(len(spans) + 1, 0), ylabel="turn")
    kinds = {"Y = 0": colours.MUTED, "Y = 1, Z = 1": colours.MEASURED}
    kinds["Y = 1, Z = 0"] = colours.FAILED
    for name, colour in kinds.items():
        left.plot([], [], color=colour, lw=3, label=name)
    right.plot([], [], color=colours.PROVED, ls="--", label="the line 1 − δ/q")
    right.set(ylim=(0, 1.25 * tree.c_min), ylabel="load")
    fig.legend(loc="outside upper center", ncols=4, frameon=False)

    def draw(turn: int, run: int) -> str:
        state, load, seen = trace(instance, plan, run), np.zeros(len(tree.edges)), []
        heads = trace(instance, plan, run, dict.fromkeys(plan.order, 0)).history
        for step, span in zip(heads[:turn], spans, strict=False):
            before = load[span].max()
            seen.append(0 if step.size is None else 1 if at_most(before, line) else 2)
            if seen[-1]:  # the Y-load counts a task even if the real run has to skip it
                load[span] += trace(instance, [step.task], run).history[0].size or 0
        starts, stops = [s.start for s in spans[:turn]], [s.stop for s in spans[:turn]]
        fills = [list(kinds.values())[kind] for kind in seen]
        left.hlines(range(1, turn + 1), starts, stops, fills, lw=2.5, gid="turns")
        stack_blocks(right, replace(state, history=state.history[:turn]), names=False)
        draw_capacity(right, tree)
        right.axhline(line, color=colours.PROVED, ls="--")
        right.plot([starts[-1], stops[-1]], [line, line], color=colours.PROVED, lw=4)
        step = state.history[turn - 1]
        caption = f"Turn {turn}: {step.task} has heads with probability "
        caption += f"{plan.probabilities[turn - 1]:.3f}. {list(kinds)[seen[-1]]}"
        if seen[-1]:
            caption += f": the most Y-load on its edges was {before:.3g}. Outcome: {step.outcome}"
        return f"{caption}. Heads so far: {np.count_nonzero(seen)}, with Z = 0: {seen.count(2)}."

    alt = "Tasks in top-down order coloured by Y and Z, beside their load under the line."
    turn = slider("turn", range(1, len(spans) + 1), len(spans))
    return Explorer(fig, draw, alt, turn=turn, run=slider("run", range(20), seed))


def last_in_line(delta: float, q: float, spiky: bool) -> tuple[np.ndarray, np.ndarray]:
    """The Y-load that the last of ⌊2/δ⌋ like tasks on a unit edge meets, and that task's size.

    Each has μ ≤ δ, so x = 1 for all. A size is exponential, or (spiky) either 0 or just past
    the line. Sums of either kind have a known distribution, so they are drawn in one go.
    """
    rng, spike = np.random.default_rng(0), min(1, max(delta, 1.01 - delta / q))
    heads = rng.binomial(int(2 / delta + 1e-9) - 1, (1 - delta / q) / 4, TRIALS)
    if spiky:
        chance = delta / spike
        return spike * rng.binomial(heads, chance), spike * (rng.random(TRIALS) < chance)
    return rng.gamma(heads, delta), rng.exponential(delta, TRIALS)


def claims() -> Explorer:
    """How close are Claims 4.2 and 4.3 to what happens on one crowded edge?"""
    fig, (left, right) = figure(2, height=3.4)
    left.set(xlim=(0, 1.25), ylim=(0, 1.02), xlabel="y", ylabel="Pr[Y-load ≤ y]")
    names = [
        "Pr[Y = 1]",
        "Claim 4.2\nZ = 1, given Y = 1",
        "Claim 4.3\npaid, given Z = 1",
        "Pr[paid]",
    ]
    right.set_yticks(range(4), names)
    right.set(
        xlim=(0, 1.02), ylim=(3.6, -0.6), xlabel="probability", xticks=[0, 0.25, 0.5, 0.75, 1]
    )
    right.plot([], [], color=colours.PROVED, lw=6, label="proved")
    right.plot([], [], color=colours.MEASURED, lw=6, label="measured")
    left.plot([], [], "--", color=colours.PROVED, label="the line 1 − δ/q")
    fig.legend(loc="outside upper center", ncols=3, frameon=False)

    def draw(delta: float, q: float, spiky: bool) -> str:
        if delta >= q:
            return f"{WARNING}With δ ≥ q the line 1 − δ/q is not above 0. There is no guarantee."
        line, (load, size) = 1 - delta / q, last_in_line(delta, q, spiky)
        z, paid = load <= line, (load < 1) & (load + size <= 1)
        proved = [line / 4, 1 / 2, 1 - q, line * (1 - q) / 8]
        measured = [line / 4, z.mean(), paid[z].mean(), line / 4 * paid.mean()]
        grid = np.linspace(0, 1.25, 126) + 1e-9
        left.plot(grid, np.sort(load).searchsorted(grid) / TRIALS, color=colours.MEASURED)
        left.plot([line, line], [0, 1], "--", color=colours.PROVED)
        left.plot(line, 0.5, "o", color=colours.PROVED)
        for name, values, shift in (("proved", proved, -0.19), ("measured", measured, 0.19)):
            rows, colour = np.arange(4) + shift, getattr(colours, name.upper())
            right.hlines(rows, 0, values, colour, lw=14, gid=name)
        return (
            f"Claim 4.2 promises 0.50, and we measure {measured[1]:.2f}. "
            f"Claim 4.3 promises {proved[2]:.2f}, and we measure {measured[2]:.2f}. "
            f"The factor is {1 / proved[3]:.1f}. The last task is paid "
            f"{measured[3] / proved[3]:.1f} times as often as the proof promises. "
            f"For this δ, the best q is √δ = {delta**0.5:.2f}."
        )

    alt = "The distribution of the Y-load, and each claim's bound beside its measured value."
    return Explorer(
        fig,
        draw,
        alt,
        delta=slider("δ", [i / 50 for i in range(1, 31)], 1 / 6, thesis=1 / 6),
        q=slider("q", [i / 20 for i in range(1, 20)], 0.5, thesis=0.5),
        spiky=widgets.Checkbox(description="spiky sizes", indent=False, layout={"width": "auto"}),
    )
