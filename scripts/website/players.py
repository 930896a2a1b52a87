"""An explorer as HTML. It shows its opening frame as it is, and static/explorers.js moves it."""

import json
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from sufp_lab.display import Explorer
from sufp_lab.display.controls import Stepper
from sufp_lab.display.explorer import WARNING
from sufp_lab.display.explorers.playing import Game, score_table
from sufp_lab.display.figures import DPI, shown_width

from .frames import Frame, deals, game_frames, grid_frames, stops, write_frames
from .vectors import POINTS, Box, pieces, svg_parts


def player(explorer: Explorer, folder: Path) -> str:
    """Write an explorer's frames in `folder`, and return its HTML."""
    if isinstance(explorer, Game):
        return _game(explorer, folder)
    frames, opening = grid_frames(explorer, folder.name)
    controls = "".join(_control(key, control) for key, control in explorer.controls.items())
    views = _whole(explorer, frames[opening], folder.name) + _pieces(explorer, folder.name)
    html = f'<div class="controls">{controls}</div>{_picture(explorer, views)}' + _caption(
        frames[opening]["caption"], [frame["caption"] for frame in frames]
    )
    return _box("sliders", html, write_frames(frames, folder) | {"opening": opening})


def _game(game: Game, folder: Path) -> str:
    frames, games = game_frames(game, folder.name), deals(game)
    buttons = "".join(
        f'<button class="task" style="grid-area:{game.board.place(task)}" '
        f'aria-label="{escape(label)}"></button>'
        for task, label in zip(game.buttons, frames[0]["labels"], strict=True)
    )
    grid = f"grid-template:{game.board.rows} / {game.board.columns}"
    picture = _picture(game, _whole(game, frames[0], folder.name))
    ending = max((deal["ending"] for deal in games), key=len)
    caption = _caption(frames[0]["caption"], [frame["caption"] + ending for frame in frames])
    html = (
        f'<div class="board">{picture}<div class="tasks" style="{grid}">{buttons}</div></div>'
        f'<div class="side">{caption}<button class="again">New game</button>{score_table([])}</div>'
    )
    return _box("game", html, write_frames(frames, folder) | {"deals": games})


def _box(kind: str, html: str, data: dict[str, Any]) -> str:
    data_attribute = (
        json.dumps(data, separators=(",", ":")).replace("&", "&amp;").replace("'", "&#39;")
    )
    return (
        f"<div class='explorer {kind} mathjax_ignore' role='group' aria-label='Explorer' "
        f"data-frames='{data_attribute}'>{html}"
        "<noscript>The controls need JavaScript.</noscript></div>"
    )


def _control(key: str, control: widgets.Widget) -> str:
    labels = [label for label, _ in stops(control)]
    name = escape(control.description or key)
    common = f'name="{key}" autocomplete="off"'  # or a reload would move the control alone
    if isinstance(control, widgets.Checkbox):
        return f'<label><input type="checkbox" {common}{" checked" * control.value}>{name}</label>'
    if isinstance(control, widgets.Dropdown):
        options = "".join(
            f"<option{' selected' * (i == control.index)}>{escape(label)}</option>"
            for i, label in enumerate(labels)
        )
        return f'<label>{name}<select {common} aria-label="{name}">{options}</select></label>'
    slider = (
        f'<label class="slider">{name}<input type="range" {common} aria-label="{name}" '
        f'max="{len(labels) - 1}" value="{control.index}" '
        f'data-labels="{escape(json.dumps(labels))}">'
        f'<span class="readout" aria-hidden="true">{escape(labels[control.index])}</span></label>'
    )
    if not isinstance(control, Stepper):
        return slider
    buttons = "".join(f"<button>{button.description}</button>" for button in control.buttons)
    return f'<div class="stepper" data-seconds="{control.seconds}">{buttons}{slider}</div>'


def _picture(explorer: Explorer, views: str) -> str:
    return (
        f'<div class="picture" role="img" aria-label="{escape(explorer._alt)}" '
        f'style="max-width:{shown_width(explorer.figure)}px">{views}</div>'
    )


def _whole(explorer: Explorer, frame: Frame, name: str) -> str:
    explorer._clear()
    fig = explorer.figure
    background = "".join(svg_parts(fig, fig, f"{name}-f"))
    return (
        f'<svg class="whole" viewBox="0 0 {fig.bbox.width:g} {fig.bbox.height:g}">'
        f'<g id="{name}">{background}<g class="moving">{"".join(frame["parts"])}</g></g></svg>'
    )


def _pieces(explorer: Explorer, name: str) -> str:
    def view(box: Box, scale: float) -> str:
        width, height = (round(length * scale * DPI / POINTS) for length in box[2:])
        corners = " ".join(f"{number:.1f}" for number in box)
        size = f'width="{width}" height="{height}"'
        return f'<svg viewBox="{corners}" {size}><use href="#{name}"/></svg>'

    entries, panels = pieces(explorer.figure)
    views = [view(box, 0.8) for box in entries] + [view(box, 1) for box in panels]
    return f'<div class="pieces{" stacked" * (len(panels) > 1)}">{"".join(views)}</div>'


def _caption(opening: str, captions: list[str]) -> str:
    """The longest caption lies unseen under the one that shows, which keeps the height fixed."""
    warning = ' class="warning"' * opening.startswith(WARNING)
    return (
        f'<div class="words" data-longest="{escape(max(captions, key=len))} …">'
        f'<p role="status"{warning}>{escape(opening)}</p></div>'
    )
