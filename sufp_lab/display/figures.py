"""Making a figure, and showing it so that nbval can tell when its data change."""

import io
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon, Rectangle, StepPatch
from numpy.typing import NDArray

DPI = 100  # a figure's size on the page
SHARP_DPI = 2 * DPI  # what its picture holds, for screens of high density


def figure(
    panels: int = 1, height: float = 3.2, width: float | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A Matplotlib figure in the course's style.

    Args:
        panels: How many axes, in a row.
        height: In inches.
        width: In inches: by default 6.4, or 8.8 for several panels.
        **options: Go to `Figure.subplots`, such as `sharey=True`.

    Returns:
        The figure, and its axes: one, or an array of them.

    Example:
        >>> fig, (left, right) = figure(2, height=2.5)
    """
    if not width:
        width = 6.4 if panels == 1 else 8.8
    fig = Figure((width, height), dpi=DPI, layout="constrained", facecolor="white")
    FigureCanvasAgg(fig)
    vars(fig)["_repr_mimebundle_"] = partial(_as_last_line, fig)
    axes = fig.subplots(1, panels, **options)
    for ax in fig.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return fig, axes


def show(fig: Figure, alt: str) -> None:
    """Display a figure in a notebook, with a checksum of its data for nbval to compare.

    Args:
        alt: A description, for readers who cannot see it.

    Example:
        >>> fig, ax = figure()
        >>> show(fig, "Empty axes.")  # doctest: +SKIP
    """
    data, metadata = as_output(fig, alt)
    display(data, metadata=metadata, raw=True)


def as_output(fig: Figure, alt: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata by which a notebook shows a figure."""
    return bundle(fig, _png(fig), alt)


def _as_last_line(fig: Figure, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """How `fig` shows itself at the end of a cell."""
    return as_output(fig, "A figure.")


def _png(fig: Figure) -> bytes:
    picture = io.BytesIO()
    fig.savefig(picture, format="png", dpi=SHARP_DPI, metadata={"Software": None})
    return picture.getvalue()


@contextmanager
def sharp(fig: Figure) -> Iterator[None]:
    """Draw at the full resolution for a while, and then give the figure its own back."""
    own = fig.get_dpi()
    fig.set_dpi(SHARP_DPI)
    try:
        yield
    finally:
        fig.set_dpi(own)


def quick_png(rgba: NDArray[np.uint8]) -> bytes:
    """A PNG file of these pixels, for every move of a slider.

    Pillow tries several filters on each row, and has no option to skip them. At its quickest
    settings that compress, it makes a typical explorer's whole move take 1.8 times as long.
    """

    def chunk(kind: bytes, data: bytes) -> bytes:
        check = zlib.crc32(kind + data)
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", check)

    height, width, _ = rgba.shape
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)  # 8 bits each of R, G, B and A
    rows = np.pad(rgba.reshape(height, -1), ((0, 0), (1, 0)))  # a row opens with 0: no filter
    pixels = zlib.compress(rows.data, level=1)
    signature = b"\x89PNG\r\n\x1a\n"
    return signature + chunk(b"IHDR", header) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")


def shown_width(fig: Figure) -> int:
    """How wide a figure is on the page, in CSS pixels."""
    return round(fig.get_figwidth() * DPI)


def bundle(fig: Figure, png: bytes, alt: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """A picture with its text form. nbval ignores the picture but compares the text."""
    data = {"image/png": png, "text/plain": f"{alt} [data {checksum(fig)}]"}
    # "needs_background" marks the pictures that our JupyterLab extension darkens with the theme.
    return data, {"image/png": {"alt": alt, "width": shown_width(fig)}, "needs_background": "light"}


def checksum(fig: Figure) -> str:
    """A short summary of all plotted numbers and annotations.

    It is a weighted sum, not a hash, so that float noise from another machine does not move it.
    """
    parts = [np.zeros(0)]
    for ax in fig.axes:
        for artist in (*ax.lines, *ax.collections, *ax.patches, *ax.images):
            for array in _data(artist):
                parts.append(np.ma.array(array, dtype=float).filled(0).ravel())
        parts.append(np.array([zlib.crc32(text.get_text().encode()) % 997 for text in ax.texts]))
    numbers = np.nan_to_num(np.concatenate(parts), posinf=0, neginf=0)
    return f"{np.arcsinh(numbers) @ np.cos(np.arange(len(numbers))):.4f}"


def _data(artist: Artist) -> Iterator[Any]:
    if isinstance(artist, Line2D):
        yield artist.get_xydata()
    elif isinstance(artist, Rectangle):
        yield artist.get_bbox().bounds
    elif isinstance(artist, Polygon):
        yield artist.get_xy()
    elif isinstance(artist, StepPatch):
        yield from artist.get_data()[:2]
    elif isinstance(artist, ContourSet):
        yield artist.levels
    elif isinstance(artist, LineCollection | PolyCollection):
        yield from (path.vertices for path in artist.get_paths())
    elif isinstance(artist, AxesImage | Collection) and artist.get_array() is not None:
        yield artist.get_array()
    elif isinstance(artist, Collection):
        yield artist.get_offsets()
