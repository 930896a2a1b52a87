"""The charts that go with verdicts. A chart is some marks, such as curves, on one pair of axes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sufp_lab import Tree
from sufp_lab.display import colours, draw_tree, figure
from sufp_lab.model.tree import Edge

from .findings import illustrate

Mark = Callable[[Axes], object]
MOST_IN_LEGEND = 10


def curve(xs: Any, ys: Any, colour: str, label: str = "", form: str = "-", **style: Any) -> Mark:
    """A line, or points. `form` is a Matplotlib format, such as "o-"."""
    return lambda ax: ax.plot(xs, ys, form, color=colour, label=label, **style)


def level(y: float, colour: str, label: str = "", form: str = "--") -> Mark:
    """A horizontal line, such as a target."""
    return lambda ax: ax.axhline(y, color=colour, label=label, linestyle=form)


def columns(xs: Any, heights: Any, fills: Any, texts: Sequence[str] = (), label: str = "") -> Mark:
    """Upright bars, perhaps with a text above each."""

    def draw(ax: Axes) -> None:
        bars = ax.bar(xs, heights, color=fills, label=label)
        if texts:
            ax.bar_label(bars, texts)
            ax.margins(y=0.15)

    return draw


def spans(xs: Any, starts: Any, ends: Any) -> Mark:
    """Upright lines, such as join two strategies' results case by case."""
    return lambda ax: ax.vlines(xs, starts, ends, colours.MUTED)


def chart(*marks: Mark, title: str = "", width: float | None = None, **axes: Any) -> Figure:
    """Marks with a label get a legend. `axes` go to `Axes.set`, as in xlabel="δ"."""
    fig, ax = figure(height=2.8, width=width)
    for mark in marks:
        mark(ax)
    ax.set(**axes)
    ax.set_title(title, fontsize=10)
    _, labels = ax.get_legend_handles_labels()
    if 0 < len(labels) <= MOST_IN_LEGEND:
        legend = fig.legend(loc="outside upper center", ncols=4, frameon=False)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return fig


def show_chart(alt: str, *marks: Mark, **options: Any) -> None:
    """Make a `chart` the verdict's picture."""
    illustrate(partial(chart, *marks, **options), alt)


class Panel(NamedTuple):
    """A tree with a title, and the `highlight` and `labels` of `draw_tree`."""

    title: str
    tree: Tree
    highlight: Mapping[str, Iterable[Edge]] | None = None
    labels: Mapping[Edge, object] | None = None


def show_trees(alt: str, *panels: Panel, height: float = 2.8, width: float | None = None) -> None:
    """Make some trees in a row the verdict's picture. Vertices are named where there is room."""
    most_edges = 30 if len(panels) == 1 else 8

    def draw() -> Figure:
        fig, _ = figure(len(panels), height, width)
        for ax, (title, tree, highlight, labels) in zip(fig.axes, panels, strict=True):
            has_room = len(tree.edges) <= most_edges
            draw_tree(ax, tree, highlight, labels if has_room else None, names=has_room)
            ax.set_title(title, fontsize=10, parse_math=False, wrap=True)
        return fig

    illustrate(draw, alt)
