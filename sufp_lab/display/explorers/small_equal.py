"""Lesson 04a: the coins Y and the events Z of Theorem 4.1."""

from dataclasses import replace
from typing import NamedTuple

import ipywidgets as widgets
import numpy as np

from ...algorithms.small import small_equal
from ...evaluation.simulation import trace
from ...model.instance import Instance
from ...model.numbers import at_most
from ...model.plan import Plan
from .. import colours
from ..controls import Stepper, slider
from ..drawing import draw_capacity, path_axis, stack_blocks
from ..explorer import WARNING, Explorer
from ..figures import figure

TRIALS = 20_000
TAILS, HEADROOM, NO_HEADROOM = "Y = 0", "Y = 1, Z = 1", "Y = 1, Z = 0"
KINDS = {TAILS: colours.MUTED, HEADROOM: colours.MEASURED, NO_HEADROOM: colours.FAILED}


class Turn(NamedTuple):
    """What the proof sees of one task's turn."""

    kind: str  # a key of KINDS
    y_load: np.ndarray  # on each of the task's edges, before its turn


def proof_view(instance: Instance, plan: Plan, run: int, line: float) -> list[Turn]:
    """The coin, the Y-load and Z at each turn of one run on a path."""
    # With all sizes 0 nothing is skipped, so every coin shows.
    tosses = trace(instance, plan, run, dict.fromkeys(plan.order, 0)).history
    y_load = np.zeros(len(instance.tree.edges))
    turns = []
    for toss in tosses:
        span = instance.routes[toss.task].runs[0]
        met = y_load[span].copy()
        if toss.outcome == "not chosen":
            turns.append(Turn(TAILS, met))
            continue
        turns.append(Turn(HEADROOM if at_most(met.max(), line) else NO_HEADROOM, met))
        # The Y-load counts a task even if the real run skips it, so draw its size alone.
        (alone,) = trace(instance, [toss.task], run).history
        y_load[span] += alone.size or 0
    return turns


def coins(instance: Instance, delta: float = 1 / 6, q: float = 0.5, seed: int = 0) -> Explorer:
    """Which tasks get heads, and which of those find room? For δ-small tasks on a path."""
    plan, tree = small_equal(instance, delta, q), instance.tree
    spans = [instance.routes[t].runs[0] for t in plan.order]
    starts = [span.start for span in spans]
    stops = [span.stop for span in spans]
    line = (1 - delta / q) * tree.c_min

    fig, (left, right) = figure(2, height=3.6)
    for ax in (left, right):
        path_axis(ax, tree)
    left.set(ylim=(len(spans) + 1, 0), ylabel="turn")
    left.hlines(range(1, len(spans) + 1), starts, stops, colours.MUTED, ":", lw=0.8)  # yet to come
    right.set(ylim=(0, 1.25 * tree.c_min), ylabel="load")
    for kind, colour in KINDS.items():
        left.plot([], [], color=colour, lw=3, label=kind)
    right.plot([], [], color=colours.PROVED, ls="--", label="the line 1 − δ/q")
    right.plot([], [], color=colours.BOUND, ls=":", lw=2.5, label="Y-load met")
    fig.legend(loc="outside upper center", ncols=5, frameon=False)

    def draw(turn: int, run: int) -> str:
        state = trace(instance, plan, run)
        turns = proof_view(instance, plan, run, line)[:turn]
        kinds = [kind for kind, _ in turns]
        kind, y_load = turns[-1]
        step = state.history[turn - 1]

        fills = [KINDS[kind] for kind in kinds]
        left.hlines(range(1, turn + 1), starts[:turn], stops[:turn], fills, lw=2.5, gid="turns")
        stack_blocks(right, replace(state, history=state.history[:turn]), names=False)
        draw_capacity(right, tree)
        right.axhline(line, color=colours.PROVED, ls="--")
        vertices = range(starts[turn - 1], stops[turn - 1] + 1)
        heights = [*y_load, y_load[-1]]
        right.step(vertices, heights, ":", where="post", c=colours.BOUND, lw=2.5, gid="y-load")

        chance = plan.probabilities[turn - 1]
        caption = f"Turn {turn}: {step.task} has heads with probability {chance:.3f}. {kind}"
        if kind != TAILS:
            caption += f": the most Y-load on its edges was {y_load.max():.3g}. "
            caption += f"Outcome: {step.outcome}"
        heads = turn - kinds.count(TAILS)
        return f"{caption}. Heads so far: {heads}, with Z = 0: {kinds.count(NO_HEADROOM)}."

    alt = "Tasks in top-down order coloured by Y and Z, beside their load under the line."
    turn = Stepper("turn", len(spans), seconds=0.6)
    return Explorer(fig, draw, alt, turn=turn, run=slider("run", range(20), seed))


def last_in_line(delta: float, q: float, spiky: bool) -> tuple[np.ndarray, np.ndarray]:
    """The Y-load that the last of ⌊2/δ⌋ like tasks on a unit edge meets, and that task's size.

    Each has μ ≤ δ, so x = 1 for all. A size is exponential, or (spiky) either 0 or just past
    the line. Sums of either kind have a known distribution, so they are drawn in one go.
    """
    rng = np.random.default_rng(0)
    line = 1 - delta / q
    rivals = int(2 / delta + 1e-9) - 1
    heads = rng.binomial(rivals, line / 4, TRIALS)
    if not spiky:
        return rng.gamma(heads, delta), rng.exponential(delta, TRIALS)
    spike = min(1, max(delta, line + 0.01))
    chance = delta / spike  # which makes the mean δ
    load = spike * rng.binomial(heads, chance)
    size = spike * (rng.random(TRIALS) < chance)
    return load, size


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
        line = 1 - delta / q
        load, size = last_in_line(delta, q, spiky)
        z = load <= line
        paid = (load < 1) & (load + size <= 1)
        heads = line / 4
        proved = [heads, 1 / 2, 1 - q, heads * (1 - q) / 2]
        measured = [heads, z.mean(), paid[z].mean(), heads * paid.mean()]

        levels = np.linspace(0, 1.25, 126) + 1e-9
        runs_below = np.sort(load).searchsorted(levels)
        left.plot(levels, runs_below / TRIALS, color=colours.MEASURED)
        left.plot([line, line], [0, 1], "--", color=colours.PROVED)
        left.plot(line, 0.5, "o", color=colours.PROVED)
        rows = np.arange(4)
        right.hlines(rows - 0.19, 0, proved, colours.PROVED, lw=14, gid="proved")
        right.hlines(rows + 0.19, 0, measured, colours.MEASURED, lw=14, gid="measured")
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
