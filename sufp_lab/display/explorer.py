"""The one mechanism behind every explorer: controls, a picture and a caption."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..model.table import as_html
from . import colours
from .controls import Stepper
from .figures import bundle, quick_png, sharp, shown_width

VIEW = "application/vnd.jupyter.widget-view+json"
WARNING = "⚠ "  # a caption that starts with this is marked: the proof does not hold here


class Explorer:
    """A figure that follows its controls. Make it the last line of a cell.

    Only the moving parts are rendered again, which is what keeps a slider quick. If `draw` fails at
    the opening, its error is raised. Later errors are shown in the caption.

    Args:
        fig: Whatever is on it already is the background. It is rendered once, and the axes stay as
            they are.
        draw: Gets each control's value by keyword, adds the moving parts with ordinary Matplotlib
            calls, and returns a caption. A button's value is True when it was just clicked.
        alt: A description, for readers who cannot see the picture.
        **controls: Widgets, such as those of `slider`, by the names of `draw`'s parameters.

    Attributes:
        figure: The figure.
        controls: The widgets, by name.
        caption: The latest caption.
        error: Whether the latest call of `draw` failed.
        widget: The controls, the picture and the caption, as one widget.

    Example:
        >>> from sufp_lab.display import figure, slider
        >>> fig, ax = figure()
        >>> def draw(slope):
        ...     ax.plot([0, 1], [0, slope])
        ...     return f"The slope is {slope}."
        >>> Explorer(fig, draw, "A line.", slope=slider("slope", [0.5, 1], 1)).caption
        'The slope is 1.'
    """

    def __init__(
        self, fig: Figure, draw: Callable[..., str], alt: str, **controls: widgets.Widget
    ) -> None:
        self.figure = fig
        self.controls = controls
        self._draw = draw
        self._alt = alt
        self._canvas = FigureCanvasAgg(fig)
        with sharp(fig):
            self._canvas.draw()
            self._background = self._canvas.copy_from_bbox(fig.bbox)
        fig.set_layout_engine("none")
        for ax in fig.axes:
            ax.set_autoscale_on(False)
        self._fixed = {artist for ax in fig.axes for artist in ax.get_children()}

        self.caption = ""
        self.error = False
        self._image = widgets.Image(format="png", layout={"width": "100%", "margin": "0"})
        self._text = widgets.HTML(layout={"height": "4.8em", "overflow": "auto"})
        self.widget = self._arrange().add_class("sufp-explorer")
        self._render(self._redraw(self._values(None)))  # a fault here is raised, so tests see it
        for control in controls.values():
            if isinstance(control, widgets.Button):
                control.on_click(self._update)
            else:
                control.observe(self._update, "value")

    @property
    def moving(self) -> list[Artist]:
        """What the last call of `draw` added."""
        return [a for ax in self.figure.axes for a in ax.get_children() if a not in self._fixed]

    def _arrange(self) -> widgets.Box:
        """The controls in a row, above the picture and its caption."""
        parts = []
        for control in self.controls.values():
            if isinstance(control, Stepper):
                parts += control.buttons
            parts.append(control)
        row = widgets.HBox(parts, layout={"flex_flow": "row wrap"})
        width = f"{shown_width(self.figure)}px"
        return widgets.VBox([row, self._image, self._text], layout={"max_width": width})

    def _values(self, event: Any) -> dict[str, Any]:
        values = {}
        for name, control in self.controls.items():
            if isinstance(control, widgets.Button):
                values[name] = control is event
            else:
                values[name] = control.value
        return values

    def _update(self, event: Any) -> None:
        try:
            self._render(self._redraw(self._values(event)))
            self.error = False
        except Exception as error:  # Jupyter would hide it in a log, and the slider would seem dead
            self._clear()
            self._render(f"{WARNING}This explorer failed. {type(error).__name__}: {error}")
            self.error = True

    def _redraw(self, values: dict[str, Any]) -> str:
        """Put the moving parts for these values on the figure, and return their caption."""
        self._clear()
        return self._draw(**values)

    def _clear(self) -> None:
        for artist in self.moving:
            artist.remove()
        for ax in self.figure.axes:
            ax.containers.clear()

    def _render(self, caption: str) -> None:
        with sharp(self.figure):
            self._canvas.restore_region(self._background)
            for artist in sorted(self.moving, key=Artist.get_zorder):
                self.figure.draw_artist(artist)
        self._image.value = quick_png(np.asarray(self._canvas.buffer_rgba()))
        self.caption = caption
        edge = colours.FAILED if caption.startswith(WARNING) else "transparent"
        style = f"line-height:1.45;padding-left:6px;border-left:4px solid {edge}"
        self._text.value = (
            f'<span role="img" aria-label="{escape(self._alt)}"></span>'  # Image has no alt text
            f'<div role="status" style="{style}">{as_html(caption)}</div>'
        )

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and a still picture that remains when the widget is stripped out."""
        data, metadata = bundle(self.figure, bytes(self._image.value), self._alt)
        data["text/plain"] += f"\n{self.caption}"
        # Made by hand, since ipywidgets 7, which Colab has, offers no method for it.
        data[VIEW] = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        return data, metadata
