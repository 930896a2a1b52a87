"""Lesson 09: where to draw the line between outcomes, and Theorem C's rule turn by turn."""

import math
from dataclasses import replace

import numpy as np

from ...algorithms.half_full import stop_at_half
from ...algorithms.stack import stack_disjoint
from ...algorithms.tally import Tally
from ...evaluation.enumeration import finite_size
from ...evaluation.simulation import trace
from ...model.hierarchy import require
from ...model.instance import Instance
from .. import colours
from ..controls import Stepper, slider
from ..drawing import draw_capacity, path_axis, span, stack_blocks
from ..explorer import Explorer
from ..figures import figure

LINES = [i / 20 for i in range(3, 18)]


def factors_at(line: float, k: int) -> tuple[float, float]:
    """The factors that the proofs of Theorems B and C give, with `line` in place of ½."""
    large_per_edge = math.ceil(round(1 / line, 9)) - 1
    order = 2 * k / (line * (1 - line)) + k / line
    rule = 1 + k * (1 + 1 / (1 - line)) + k * large_per_edge
    return order, rule


def guarantees_at(instance: Instance, line: float) -> tuple[float, float]:
    """G and R, with `line` in place of ½."""
    capacity = instance.tree.c_min
    below, above = line * capacity, (1 - line) * capacity
    accepted, net = Tally(instance), Tally(instance)
    G = R = 0.0
    for name in reversed(instance.top_down):
        task = instance[name]
        u = task.value * task.size.chance_at_most(below)
        w = task.value * task.size.mean_spare(below) / below
        gain = w - instance.mu[name] / below * accepted.meeting(name)
        if gain > 0:
            accepted.add(name, u)
            G += (1 - line) * u + line * gain
        r = max(0.0, u - task.size.truncated_mean(above) / above * net.meeting(name))
        net.add(name, r)
        R += r
    return G, R


def outcome_line(instance: Instance) -> Explorer:
    """Why is the line between small and large outcomes at ½? For equal capacities."""
    require(instance, "sRapTree-kSubtree", "B")
    capacity, k, D = instance.tree.c_min, instance.k, stack_disjoint(instance).value
    outcomes = [
        (min(size / capacity, 1.2), row, chance)
        for row, task in enumerate(instance, 1)
        for size, chance in finite_size(task).outcomes
    ]
    sizes, rows, chances = np.array(outcomes).reshape(-1, 3).T
    promised = {line: guarantees_at(instance, line) for line in LINES}

    fig, (left, middle, right) = figure(3, height=3.4)
    left.hlines(range(1, len(instance) + 1), 0, 1.2, "#EEEEEE", zorder=0)
    left.set(xlim=(-0.06, 1.26), ylim=(len(instance) + 0.7, 0.3), yticks=[])
    left.set(xlabel="size, as a share of capacity", ylabel="tasks", title="Outcomes")
    left.plot([], [], "o", color=colours.SMALL, label="small")
    left.plot([], [], "o", color=colours.LARGE, label="large")
    fine = np.linspace(LINES[0], LINES[-1], 281)
    for i, (name, style) in enumerate({"Theorem B": "-", "Theorem C": "--"}.items()):
        middle.plot(fine, [factors_at(x, k)[i] for x in fine], style, c=colours.PROVED, label=name)
        right.plot(LINES, [promised[x][i] for x in LINES], style, color=colours.PROVED)
    right.axhline(D, color=colours.LARGE, label="the disjoint set")
    middle.set(xlabel="θ", ylabel="factor", ylim=(0, 24 * k), title="On any instance")
    right.set(xlabel="θ", ylabel="guarantee", ylim=(0, None), title="On this one")
    fig.legend(loc="outside upper center", ncols=5, frameon=False)

    def draw(line: float) -> str:
        small = sizes <= line + 1e-12
        for name, kind in (("small", small), ("large", ~small)):
            colour = getattr(colours, name.upper())
            left.scatter(sizes[kind], rows[kind], 130 * chances[kind], colour, gid=name)
        left.axvline(line, color=colours.BOUND)
        (order, rule), (G, R) = factors_at(line, k), promised[line]
        middle.plot([line] * 2, [order, rule], "o", color=colours.BOUND, gid="factors")
        right.plot([line] * 2, [G, R], "o", color=colours.BOUND, gid="guarantees")
        return (
            f"With the line at {line:g}, Theorem B has factor {order:.2f} and Theorem C has "
            f"{rule:.2f}. On these tasks G = {G:.1f}, R = {R:.1f} and D = {D:.1f}."
        )

    alt = "Outcomes on either side of a line, beside the factors and guarantees for each line."
    return Explorer(fig, draw, alt, line=slider("θ", LINES, 0.5))


def half_full(instance: Instance, seed: int = 0) -> Explorer:
    """Which tasks does Theorem C's rule attempt, and which does it refuse? For a path."""
    rule, tree, names = stop_at_half(instance), instance.tree, instance.top_down
    rule = replace(rule, order=tuple(rule.r))  # the rule itself, even if the disjoint set is better
    spans = [span(instance, t) for t in names]
    starts, stops = [start for start, _ in spans], [stop for _, stop in spans]
    kinds = {"r = 0": colours.MUTED, "paid": colours.MEASURED, "failed": colours.FAILED}
    kinds["refused"] = colours.BOUND

    fig, (left, right) = figure(2, height=3.6)
    for ax in (left, right):
        path_axis(ax, tree)
    left.set(ylim=(len(names) + 1, 0), ylabel="turn")
    left.hlines(range(1, len(names) + 1), starts, stops, colours.MUTED, ":", lw=0.8)  # yet to come
    right.set(ylim=(0, 1.3 * tree.c_min), ylabel="load")
    for name, colour in kinds.items():
        left.plot([], [], color=colour, lw=4, label=name)
    right.plot([], [], "--", color=colours.PROVED, label="half full")
    fig.legend(loc="outside upper center", ncols=5, frameon=False)

    def draw(turn: int, run: int) -> str:
        whole = trace(instance, rule, run)
        steps = {step.task: step for step in whole.history if step.task in names[:turn]}
        verdicts = [
            steps[t].outcome if t in steps else "refused" if t in rule.r else "r = 0"
            for t in names[:turn]
        ]
        fills = [kinds[verdict] for verdict in verdicts]
        left.hlines(range(1, turn + 1), starts[:turn], stops[:turn], fills, lw=4, gid="turns")
        so_far = replace(whole, history=tuple(steps.values()))
        stack_blocks(right, so_far, names=False)
        draw_capacity(right, tree)
        right.axhline(tree.c_min / 2, color=colours.PROVED, ls="--")
        right.plot(spans[turn - 1], [tree.c_min / 2] * 2, color=colours.PROVED, lw=4)

        name = names[turn - 1]
        caption = f"Turn {turn}: {name} has r = {rule.r.get(name, 0):.3g}"
        if name in steps:
            step = steps[name]
            caption += f" and room {step.room:.3g}. Its size is {step.size:.3g}: {step.outcome}."
        elif name in rule.r:
            caption += ", but its top edge is more than half full: refused."
        else:
            caption += ", so it is never attempted."
        return f"{caption} Earned so far: {so_far.payoff:.1f}. R = {rule.R:.1f}."

    alt = "Tasks in top-down order coloured by their fate, beside their load and a line at half."
    turn = Stepper("turn", len(names), seconds=0.9)
    return Explorer(fig, draw, alt, turn=turn, run=slider("run", range(20), seed))
