"""The controls of explorers: sliders, and a slider that walks through steps."""

import asyncio
from collections.abc import Iterable

import ipywidgets as widgets
import numpy as np

from ..model.arguments import listed
from ..model.errors import InputError


def slider(
    name: str, values: Iterable[float], start: float, thesis: float | None = None
) -> widgets.SelectionSlider:
    """A slider for an `Explorer`.

    Args:
        name: Its label.
        values: Its stops, evenly spaced or not.
        start: Where it opens. It is added to the stops.
        thesis: The thesis's value, which is added too, with a star.

    Returns:
        An ipywidgets `SelectionSlider`.

    Example:
        >>> slider("q", [0.25, 0.75], start=0.25, thesis=0.5).options
        (('0.25', 0.25), ('0.5 ★', 0.5), ('0.75', 0.75))
    """
    marked = [start] if thesis is None else [start, thesis]
    numbers = np.array(listed(values, "values")).tolist()
    stops = {f"{value:.3g}": value for value in [*numbers, *marked]}
    options = []
    for text, value in stops.items():
        if value == thesis:
            text += " ★"
        options.append((text, value))
    options.sort(key=lambda option: option[1])
    return widgets.SelectionSlider(options=options, value=stops[f"{start:.3g}"], **_look(name))


def _look(name: str) -> dict[str, object]:
    layout = {"width": "270px", "margin": "2px 20px 2px 2px"}
    return {"description": name, "style": {"description_width": "initial"}, "layout": layout}


class Stepper(widgets.SelectionSlider):
    """A slider over steps, with buttons for Back, Next and Play.

    No button is ever disabled, as it would lose the focus.

    Args:
        name: Its label.
        last: The steps are 1 to `last`.
        seconds: How long Play shows each step.
        start: The step on which it opens. From the last, Play begins again.

    Attributes:
        value: The step that is showing.
        buttons: Back, Next and Play.

    Raises:
        InputError: There is no step, or `start` is not one.

    Example:
        >>> Stepper("turn", last=5, seconds=1).value
        1
    """

    def __init__(self, name: str, last: int, seconds: float, start: int = 1) -> None:
        if last < 1:
            raise InputError("This explorer steps through the tasks; give it at least one.")
        if not 1 <= start <= last:
            raise InputError(f"start is {start}, but the steps are 1 to {last}.")
        options = [(str(step), step) for step in range(1, last + 1)]
        super().__init__(options=options, value=start, **_look(name))
        self.last = last
        self.seconds = seconds
        self._playing: asyncio.Task[None] | None = None
        self.buttons = [
            widgets.Button(description=text, layout={"width": "64px", "margin": "2px 8px 2px 2px"})
            for text in ("Back", "Next", "Play")
        ]
        back, forward, play = self.buttons
        back.on_click(lambda _: self._step(-1))
        forward.on_click(lambda _: self._step(+1))
        play.on_click(lambda _: self._play_or_pause())

    def _play_or_pause(self) -> None:
        if self._playing:
            self._pause()
        else:
            self._start()

    def _step(self, by: int) -> None:
        self._pause()
        self.value: int = min(max(self.value + by, 1), self.last)

    def _start(self) -> None:
        self._playing = asyncio.get_running_loop().create_task(self._play())
        self.buttons[-1].description = "Pause"

    async def _play(self) -> None:
        shown = self.value % self.last + 1  # from the end, begin again
        self.value = shown
        while shown < self.last:
            await asyncio.sleep(self.seconds)
            if self.value != shown:  # the reader has taken over
                break
            shown += 1
            self.value = shown
        self._pause()

    def _pause(self) -> None:
        if self._playing:
            self._playing.cancel()
        self._playing = None
        self.buttons[-1].description = "Play"
