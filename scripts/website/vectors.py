"""An explorer's figure as SVG: the background whole, and each moving part by itself.

Settings share most of their moving parts, so the parts are stored once and listed by number.
"""

import io
import re
from bisect import bisect
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

POINTS = 72  # to an inch: the unit of SVG
NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
DEFINITION = re.compile(r"<(clipPath|pattern)\b.*?</\1>|<path\b[^>]*/>")
TEXT_PROPERTIES = ["text", "color", "alpha", "visible", "rotation", "fontfamily", "fontsize"]
TEXT_PROPERTIES += ["fontstyle", "fontweight", "horizontalalignment", "verticalalignment"]

_LABELS: WeakKeyDictionary[Figure, dict[str, list[str]]] = WeakKeyDictionary()


class Box(NamedTuple):
    """A rectangle of a figure, in points."""

    left: float
    top: float
    width: float
    height: float


def svg_parts(artist: Artist, fig: Figure, prefix: str) -> list[str]:
    """The definitions that an artist needs, and its drawing: one element each. Ids get `prefix`."""
    fig.set_dpi(POINTS)
    matplotlib.rcParams["svg.hashsalt"] = "sufp-lab"  # so that like parts get like ids
    file = io.StringIO()
    renderer = RendererSVG(fig.bbox.width, fig.bbox.height, file, metadata=NO_METADATA)
    artist.draw(renderer)
    renderer.finalize()

    svg = file.getvalue().partition("</defs>")[2].rpartition("</svg>")[0]  # the first is a style
    svg = re.sub(r'(id="|href="#|url\(#)', rf"\1{prefix}", _shortened(svg))
    blocks = "".join(re.findall("<defs>(.*?)</defs>", svg))
    definitions = [f"<defs>{found[0]}</defs>" for found in DEFINITION.finditer(blocks)]
    return [*definitions, f"<g>{re.sub('<defs>.*?</defs>', '', svg)}</g>"]


def remembered_svg_parts(artist: Artist, fig: Figure, prefix: str) -> list[str]:
    """The same, but a label that was drawn before is not typeset again, which is slow."""
    if not isinstance(artist, Text) or isinstance(artist, Annotation):
        return svg_parts(artist, fig, prefix)
    fig.set_dpi(POINTS)
    place = artist.get_transform().transform(artist.get_unitless_position()).tolist()
    look = [getattr(artist, f"get_{name}")() for name in TEXT_PROPERTIES]
    if box := artist.get_bbox_patch():
        look += [box.get_facecolor(), box.get_edgecolor()]
    key = repr((prefix, place, look))
    labels = _LABELS.setdefault(fig, {})
    if key not in labels:
        labels[key] = svg_parts(artist, fig, prefix)
    return labels[key]


def _shortened(svg: str) -> str:
    """Without comments, spaces and the names of groups, and to a hundredth of a point."""

    def rounded(place: re.Match[str]) -> str:
        return re.sub(r"(\.\d\d)\d+", r"\1", place[0])

    svg = re.sub("<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg).replace("xlink:", "")
    svg = " ".join(svg.split()).replace("> <", "><")
    return re.sub(r' [dxy]="[^"]*"|translate\([^)]*\)', rounded, svg)


class Pieces:
    """A figure cut up, so that a narrow screen can stack it: legend `entries`, and `panels`."""

    def __init__(self, fig: Figure) -> None:
        fig.set_dpi(POINTS)
        fig.draw_without_rendering()
        width, height = fig.bbox.size
        self.entries = [box for legend in fig.legends for box in _entries(legend, height)]
        top = max((box.top + box.height for box in self.entries), default=0)

        plots = [ax for ax in fig.axes if ax.get_navigate()]  # a colour bar stays with its plot
        beside = [pair for pair in pairwise(plots) if pair[0].bbox.x1 <= pair[1].bbox.x0]
        cuts = [(_extent(one).x1 + _extent(other).x0) / 2 for one, other in beside]
        sides = pairwise([0, *cuts, width])
        self.panels = [Box(left, top, right - left, height - top) for left, right in sides]
        self._panel_of = {ax: bisect(cuts, ax.bbox.x0) for ax in fig.axes}

    def panel_of(self, artist: Artist) -> int:
        """The number of the panel that an artist is in."""
        return self._panel_of[cast(Axes, artist.axes)]


def _extent(ax: Axes) -> Bbox:
    return ax.get_tightbbox() or ax.bbox


def _entries(legend: Legend, figure_height: float) -> Iterator[Box]:
    """Each entry of a legend that is one row high."""
    row = legend.get_window_extent()
    for text in legend.get_texts():
        handle = (legend.handlelength + legend.handletextpad + 0.4) * float(text.get_fontsize())
        words = text.get_window_extent()
        yield Box(words.x0 - handle, figure_height - row.y1, handle + words.width + 4, row.height)
