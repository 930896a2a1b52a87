"""An explorer's figure as SVG: the background whole, and each moving part by itself.

Settings share most of their moving parts, so the parts are stored once and listed by number.
"""

import io
import re

import matplotlib
from matplotlib.artist import Artist
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

POINTS = 72  # to an inch: the unit of SVG
NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
DEFINITION = re.compile(r"<(clipPath|pattern)\b.*?</\1>|<path\b[^>]*/>")
Box = tuple[float, float, float, float]  # left, top, width, height


def svg_parts(artist: Artist, fig: Figure, prefix: str) -> list[str]:
    """The definitions that an artist needs, and then its drawing. Each id gets the `prefix`."""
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
    return [*definitions, re.sub("<defs>.*?</defs>", "", svg)]


def _shortened(svg: str) -> str:
    """Without comments, spaces and the names of groups, and to a hundredth of a point."""

    def rounded(place: re.Match[str]) -> str:
        return re.sub(r"(\.\d\d)\d+", r"\1", place[0])

    svg = re.sub("<!--.*?-->", "", svg, flags=re.DOTALL)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg).replace("xlink:", "")
    svg = " ".join(svg.split()).replace("> <", "><")
    return re.sub(r' [dxy]="[^"]*"|translate\([^)]*\)', rounded, svg)


def pieces(fig: Figure) -> tuple[list[Box], list[Box]]:
    """How a narrow screen may cut a figure up: the entries of its legend, and its panels."""
    fig.set_dpi(POINTS)
    fig.draw_without_rendering()
    width, height = fig.bbox.size
    entries, top = [], 0.0
    for legend in fig.legends:
        box = legend.get_window_extent()
        top = height - box.y0
        for text in legend.get_texts():
            handle = (legend.handlelength + legend.handletextpad + 0.4) * float(text.get_fontsize())
            words = text.get_window_extent()
            entries.append(
                (words.x0 - handle, height - box.y1, handle + words.width + 4, box.height)
            )

    panels: list[Bbox] = [ax.get_tightbbox() or ax.bbox for ax in fig.axes if ax.get_navigate()]
    gaps = [(one.x1 + other.x0) / 2 for one, other in zip(panels, panels[1:], strict=False)]
    cuts = [0, *gaps, width]
    return entries, [(a, top, b - a, height - top) for a, b in zip(cuts, cuts[1:], strict=False)]
