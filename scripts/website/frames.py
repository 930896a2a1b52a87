"""Drawing every setting of an explorer ahead, with its own `draw`, and filing the results.

A frame is a caption and each panel's SVG parts. Frames are numbered, and neighbours share a file.
The files are scripts, because a page that is opened from disk may load nothing else.
"""

import hashlib
import json
import math
from itertools import product
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from matplotlib.artist import Artist

from sufp_course.chapters.ch00_start_here.game import Game
from sufp_lab import State
from sufp_lab.display import Explorer
from sufp_lab.evaluation.enumeration import finite_size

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


def deals(game: Game) -> list[dict[str, Any]]:
    """For each game in turn: its hidden sizes, and how the optimal policy fares."""
    first, found = game.seed, []
    for seed in range(first, first + GAMES):
        game.seed = seed
        sizes = [finite_size(t).values.index(game.hidden_size(t.name)) for t in game.instance]
        found.append({"sizes": sizes, "ending": game.ending(), "policy": game.rival().payoff})
    game.seed = first
    return found


def game_frames(game: Game, pieces: Pieces, name: str) -> list[Frame]:
    """A frame for each way that the game can go.

    A task's move lists the frames that its sizes lead to, or else says why it cannot be chosen.
    """
    frames: list[Frame] = []

    def visit(state: State) -> int:
        game.state, number = state, len(frames)
        frame = capture(game, dict.fromkeys(game.controls, False), pieces, name)
        frame["caption"] = game.story()  # the ending belongs to the deal
        frame["labels"] = [button.description for button in game.buttons.values()]
        frame["moves"] = [game.refusal(task) for task in game.buttons]
        if not state.remaining:
            frame["score"] = {"you": state.payoff, "givenAway": game.score().given_away}
        frames.append(frame)
        for task in state.remaining:
            sizes = finite_size(game.instance[task]).values
            frame["moves"][game.instance.index(task)] = [visit(state.after(task, s)) for s in sizes]
        return number

    visit(State.start(game.instance))
    return frames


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
