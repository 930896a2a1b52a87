"""Drawing every setting of an explorer ahead, with its own `draw`, and filing the results.

A frame is a caption and each panel's SVG parts. Frames are numbered, and neighbours share a file.
The files are scripts, because a page that is opened from disk may load nothing else.
"""

import hashlib
import json
import math
from collections.abc import Hashable
from itertools import product
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from matplotlib.artist import Artist

from sufp_course.chapters.ch00_start_here.playing import Game
from sufp_lab import State, Step
from sufp_lab.display import Explorer

from .vectors import Pieces, remembered_svg_parts

FILE_BYTES = 50_000  # and up to as much again, for the parts that files have in common
MOST_SETTINGS = 10_000
GAMES = 200  # after so many, the book's sizes come round again

Frame = dict[str, Any]


def stops(control: widgets.Widget) -> list[tuple[str, Any]]:
    """The label and the value of each position of a control."""
    if isinstance(control, widgets.Checkbox):
        return [("", False), ("", True)]
    if isinstance(control, widgets.SelectionSlider | widgets.Dropdown):
        return [o if isinstance(o, tuple) else (str(o), o) for o in control.options]
    raise ValueError(f"The book cannot list the values of a {type(control).__name__}; use slider.")


def capture(explorer: Explorer, values: dict[str, Any], pieces: Pieces, name: str) -> Frame:
    """The frame for one setting."""
    caption = explorer._redraw(values)
    panels: list[list[str]] = [[] for _ in pieces.panels]
    for artist in sorted(explorer.moving, key=Artist.get_zorder):
        number = pieces.panel_of(artist)
        *definitions, drawing = remembered_svg_parts(artist, explorer.figure, f"{name}-{number}")
        panels[number] += [new for new in definitions if new not in panels[number]] + [drawing]
    return {"caption": caption, "panels": panels}


def grid_frames(explorer: Explorer, pieces: Pieces, name: str) -> tuple[list[Frame], int]:
    """A frame for each setting, the last control changing fastest, and the opening's number."""
    controls = explorer.controls
    settings = list(product(*([value for _, value in stops(c)] for c in controls.values())))
    if len(settings) > MOST_SETTINGS:
        raise ValueError(f"{name} has {len(settings):,} settings; the most is {MOST_SETTINGS:,}.")
    frames = [
        capture(explorer, dict(zip(controls, s, strict=True)), pieces, name) for s in settings
    ]
    return frames, settings.index(tuple(control.value for control in controls.values()))


def game_frames(game: Game, pieces: Pieces, name: str) -> tuple[list[Frame], dict[str, Any]]:
    """A frame for each way that the first games can go, and their deals.

    A *deal* is all the luck of one game. In a frame, each move has the frame that it leads to
    under each deal, or else says why it cannot be made.
    """
    frames: list[Frame] = []
    numbers: dict[tuple[Step, ...], int] = {}

    def visit(state: State, deal: int) -> int:
        game.state = state
        if state.history not in numbers:
            numbers[state.history] = len(frames)
            frames.append(_game_frame(game, pieces, name))
        frame = frames[numbers[state.history]]
        for move, leads in zip(game.buttons, frame["moves"], strict=True):
            if isinstance(leads, dict):
                game.state = state
                leads[deal] = visit(game.after(move), deal)
        return numbers[state.history]

    deals: dict[Hashable, dict[str, Any]] = {}
    games = []
    first = game.seed
    for seed in range(first, first + GAMES):
        game.seed = seed
        if (luck := game.luck()) not in deals:
            deals[luck] = {
                "number": len(deals),
                "ending": game.ending(),
                "rivals": list(game.rivals().values()),
                "opening": visit(game.opening(), len(deals)),
            }
        games.append(deals[luck]["number"])
    game.seed = first
    game.state = game.opening()
    return frames, {"deals": list(deals.values()), "games": games}


def _game_frame(game: Game, pieces: Pieces, name: str) -> Frame:
    frame = capture(game, dict.fromkeys(game.controls, False), pieces, name)
    frame["caption"] = game.story()  # the ending belongs to the deal
    frame["labels"] = [button.description for button in game.buttons.values()]
    refusals = [game.refusal(move) for move in game.buttons]
    frame["moves"] = [refusal if refusal else {} for refusal in refusals]
    if game.is_over:
        frame["score"] = game.state.payoff
    return frame


def write_frames(frames: list[Frame], folder: Path) -> dict[str, Any]:
    """File the frames in `folder`, and return what a page needs to find them."""
    used = [part for frame in frames for panel in frame["panels"] for part in panel]
    size = sum(map(len, set(used))) + 4 * len(used) + sum(len(f["caption"]) for f in frames)
    per_file = math.ceil(len(frames) / math.ceil(size / FILE_BYTES))
    folder.mkdir(parents=True)
    version = hashlib.sha256()
    for number, first in enumerate(range(0, len(frames), per_file)):
        parts: dict[str, int] = {}
        listed = []
        for frame in frames[first : first + per_file]:
            numbers = [
                [parts.setdefault(p, len(parts)) for p in panel] for panel in frame["panels"]
            ]
            listed.append(frame | {"panels": numbers})
        data = json.dumps({"parts": list(parts), "frames": listed}, separators=(",", ":"))
        (folder / f"{number}.js").write_text(f"document.currentScript.file = {data};\n")
        version.update(data.encode())
    return {"folder": folder.name, "perFile": per_file, "version": version.hexdigest()[:8]}
