"""The picture of the game: each task as a bar over its edges, and under them the load so far."""

import math
from collections.abc import Mapping

from sufp_lab.display import colours
from sufp_lab.display.drawing import (
    label,
    require_path,
    short_size,
    span,
    stack_blocks,
    task_colour,
)
from sufp_lab.display.figures import figure
from sufp_lab.evaluation.rules import State
from sufp_lab.model.instance import Instance
from sufp_lab.model.table import as_text
from sufp_lab.model.tree import Edge

LANE, LOADS, FOOT, MARGIN = 0.52, 1.55, 0.3, 0.12  # in inches
LEAST_FONT = 6.5
SPENT = "#EEEEEE"


def full_edges(state: State, name: str) -> list[Edge]:
    """The exhausted edges of a task. One is enough to block it."""
    residual = state.residual
    return [edge for edge in state.instance.edges(name) if residual[edge] == 0]


def task_lines(state: State, name: str, losses: Mapping[str, float]) -> tuple[str, str]:
    """What is written on a task. `losses` is what each choice so far gave away."""
    task = state.instance[name]
    if name in state.remaining:
        return f"{name} pays {as_text(task.value)}", f"size {short_size(task, letters=48)}"
    for step in state.history:
        if step.task == name:
            result = f"paid {as_text(step.payoff)}" if step.outcome == "paid" else "failed"
            choice = f"gave away {losses[name]:g}" if losses[name] else "a best choice"
            return f"{name}: size {as_text(step.size)}, {result}", choice
    u, v = full_edges(state, name)[0]
    return f"{name} is blocked", f"edge {u}–{v} is full"


def _lanes(instance: Instance) -> dict[str, int]:
    """A row for each task, from the top. Tasks that share no edge may share a row."""
    taken: list[set[Edge]] = [set() for _ in instance.names]
    lanes = {}
    for name in instance.names:
        edges = set(instance.edges(name))
        lanes[name] = next(row for row, used in enumerate(taken) if not used & edges)
        taken[lanes[name]] |= edges
    return lanes


def _fitted(text: str, inches: float) -> tuple[str, float]:
    """A font size at which `text` fits this width. Below the least size, the text is cut short."""
    room = 108 * inches  # in letters of one point
    letters = max(2, int(room / LEAST_FONT))
    text = text if len(text) <= letters else text[: letters - 1] + "…"
    return text, min(10, room / len(text))


def _tracks(lengths: list[float]) -> str:
    return " ".join(f"minmax(0, {100 * length:.1f}fr)" for length in lengths)


class Board:
    """A figure for the game on a path. Its axes are placed by hand, so that buttons can be too."""

    def __init__(self, instance: Instance) -> None:
        require_path(instance.tree)
        self.instance, self.lanes = instance, _lanes(instance)
        tree, rows = instance.tree, max(self.lanes.values(), default=0) + 1
        edges = len(tree.edges)
        width, height = min(8.8, max(4.4, 1.2 * edges)), rows * LANE + LOADS + FOOT
        self.edge_width = (width - 2 * MARGIN) / edges

        self.figure, (self.bars, self.loads) = figure(2, height, width)
        self.figure.set_layout_engine("none")
        left, across = MARGIN / width, 1 - 2 * MARGIN / width
        self.bars.set_position((left, (FOOT + LOADS) / height, across, rows * LANE / height))
        self.loads.set_position((left, FOOT / height, across, (LOADS - MARGIN) / height))
        self.bars.set(xlim=(0, edges), ylim=(rows, 0))
        self.loads.set(xlim=(0, edges), ylim=(0, 1.3 * tree.c_max))
        for ax, top in ((self.bars, rows), (self.loads, 1.3 * tree.c_max)):
            ax.vlines(range(edges + 1), 0, top, colours.MUTED, ":", lw=0.8, clip_on=False, zorder=0)
            ax.set_axis_off()
        self.loads.bar(range(edges), tree.capacities, 1, align="edge", color="#F4F4F4", zorder=-1)

        # The same layout as a CSS grid, for laying buttons on the bars.
        self.rows = _tracks([LANE] * rows + [LOADS + FOOT])
        self.columns = _tracks([MARGIN, *[self.edge_width] * edges, MARGIN])

    def place(self, name: str) -> str:
        """The area of the grid that a task's bar covers."""
        row, (start, stop) = self.lanes[name] + 1, span(self.instance, name)
        return f"{row} / {start + 2} / {row + 1} / {stop + 2}"

    def draw(self, state: State, losses: Mapping[str, float]) -> None:
        """Add the tasks and the load of one moment."""
        for name in self.instance.names:
            self._draw_task(state, name, task_lines(state, name, losses))
        longest = max(map(len, self.instance.names), default=0)
        stack_blocks(self.loads, state, names=0.08 * longest <= self.edge_width)
        self._draw_edges(state)
        self._draw_vertices()

    def _draw_task(self, state: State, name: str, lines: tuple[str, str]) -> None:
        (start, stop), middle = span(self.instance, name), self.lanes[name] + 0.5
        fill, outline = task_colour(self.instance, name), colours.BOUND
        if any(step.task == name for step in state.history):
            fill, outline = SPENT, fill
        elif name not in state.remaining:
            fill, outline = SPENT, SPENT
            for edge in full_edges(state, name):
                e = self.instance.tree.edges.index(edge)
                self.bars.hlines(middle + 0.41, e + 0.02, e + 0.98, colours.FAILED, lw=3, zorder=3)
        self.bars.barh(middle, stop - start - 0.04, 0.86, start + 0.02, fc=fill, ec=outline)
        for text, y, weight in zip(lines, (-0.18, 0.2), ("bold", "normal"), strict=True):
            text, size = _fitted(text, (stop - start) * self.edge_width)
            label(self.bars, (start + stop) / 2, middle + y, text, fontsize=size, weight=weight)

    def _draw_edges(self, state: State) -> None:
        tree, under = self.instance.tree, self.loads.get_xaxis_transform()
        for e, (edge, left) in enumerate(state.residual.items()):
            colour, capacity = colours.BOUND if left else colours.FAILED, tree.capacity[edge]
            self.loads.hlines([0, capacity], e, e + 1, colour, lw=2, zorder=4, clip_on=False)
            text = as_text(left) + f" of {as_text(capacity)} left" * (self.edge_width >= 1)
            text, size = _fitted(text if left else "full", 0.9 * self.edge_width)
            label(self.loads, e + 0.5, -0.1, text, color=colour, fontsize=size, transform=under)

    def _draw_vertices(self) -> None:
        """As many of their names as have room. A long one at either end is kept inside."""
        names = [str(vertex) for vertex in self.instance.tree.vertices]
        longest = max(map(len, names))
        ends = {0: "left", len(names) - 1: "right"} if longest > 2 else {}
        for x in range(0, len(names), math.ceil(0.11 * longest / self.edge_width)):
            style = {"fontsize": 8, "ha": ends.get(x, "center"), "zorder": 6}
            label(self.loads, x, 0, names[x], "#DDDDDD", **style)
