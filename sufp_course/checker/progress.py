"""A sheet's score, and the view of the whole course."""

import os
from urllib.parse import quote

from sufp_lab.display import colours
from sufp_lab.model.table import Table, as_html

from . import progress_store
from .output import panel, say
from .pieces import PIECES, own_source
from .registry import Exercise, core_of, on_sheet, sheets

ALONE = "This notebook is outside a course folder, so only the checks of this run are counted."
BORROWED = (
    "The planner is built from pieces. Until yours has passed its check, a piece is borrowed: "
    "later sheets use the library's in its place, so nothing is blocked."
)
LEFT = 'style="text-align:left"'


def progress(sheet: str | None = None) -> None:
    """Show your points on every sheet, and which pieces of the planner are your own.

    Each exercise counts as you last checked it, and each sheet's core is counted apart. The record
    is in your course folder, so it outlasts restarts and updates.

    Args:
        sheet: A sheet's number, such as "04a", to list its exercises first.

    Example:
        >>> progress("04a")  # doctest: +SKIP
    """
    if sheet is not None:
        say(*_one_sheet(sheet))
    say(*_whole_course())
    if progress_store.stands_alone():
        say(ALONE, panel(ALONE, colours.MUTED))


def _earned(exercises: list[Exercise]) -> float:
    """A right answer earns what its exercise is worth today, which an instructor may change."""
    total = 0.0
    for exercise in exercises:
        points = progress_store.points(exercise.storage_key) or 0
        is_right = exercise.judge and points > 0
        total += exercise.points if is_right else min(points, exercise.points)
    return total


def _score(exercises: list[Exercise]) -> str:
    return f"{_earned(exercises):g} of {sum(e.points for e in exercises):g}"


def _state(exercise: Exercise) -> str:
    points = progress_store.points(exercise.storage_key)
    if points is None:
        return "○ not attempted" if exercise.judge else "○ not marked"
    if not exercise.judge:
        return "✎ marked by you"
    return "✓ right" if points else "✗ not yet"


def _one_sheet(sheet: str) -> tuple[str, str]:
    exercises = on_sheet(sheet)
    core = core_of(exercises)
    heading = f"Sheet {sheet}: {_score(exercises)} points. Its core: {_score(core)}."
    other_keys = progress_store.keys_of(sheet) - {e.storage_key for e in exercises}
    if other_points := sum(progress_store.points(key) or 0 for key in other_keys):
        heading += f" You also earned {other_points:g} on exercises that have since left the sheet."
    rows = []
    for e in exercises:
        state = _state(e)
        if progress_store.was_revealed(e.storage_key):
            state += " (solution revealed)"
        rows.append((e.number, e.title, "core" if e in core else "further", state, _score([e])))
    header = ["exercise", "title", "part", "verdict", "points"]
    html = _table(header, [[as_html(cell) for cell in row] for row in rows])
    return repr(Table(header, rows, heading)), panel(f"<b>{heading}</b>{html}", colours.MEASURED)


def _whole_course() -> tuple[str, str]:
    builds = {sheet: name for name, sheet in PIECES.items()}
    everything, cores = [], []
    rows, html_rows = [], []
    for sheet, (notebook, title) in sheets().items():
        exercises = on_sheet(sheet)
        core = core_of(exercises)
        everything += exercises
        cores += core
        planner = ""
        if name := builds.get(sheet):
            planner = f"{name}: {'✓ your own' if own_source(name) else 'borrowed'}"
        counts = _score(core), _score(exercises), planner
        rows.append((sheet, title, *counts))
        html_rows.append([as_html(sheet), _link(notebook, as_html(title)), _bar(core), *counts])
    heading = f"The whole course: {_score(everything)} points. Its core: {_score(cores)}."
    note = BORROWED if any(row[-1].endswith("borrowed") for row in rows) else ""
    text = repr(Table(["sheet", "title", "core", "points", "planner"], rows, heading))
    table = _table(["sheet", "title", "", "core", "points", "planner"], html_rows)
    return f"{text}\n{note}".strip(), panel(f"<b>{heading}</b>{table}{note}", colours.MUTED)


def _link(name: str, title: str) -> str:
    if folder := progress_store.course_folder():
        path = os.path.relpath(folder / "exercises" / name / f"{name}.ipynb")
        return f'<a href="{quote(path.replace(os.sep, "/"))}">{title}</a>'
    return title


def _bar(exercises: list[Exercise]) -> str:
    share = _earned(exercises) / (sum(e.points for e in exercises) or 1)
    filled = f"width:{round(120 * share)}px;height:10px;background-color:{colours.OPTIMUM}"
    track = "width:120px;background-color:rgba(128,128,128,0.3)"
    return f'<div style="{track}"><div style="{filled}"></div></div>'


def _table(header: list[str], rows: list[list[str]]) -> str:
    head = "".join(f"<th {LEFT}>{title}</th>" for title in header)
    lines = ["".join(f"<td {LEFT}>{cell}</td>" for cell in row) for row in rows]
    body = "\n".join(f"<tr>{line}</tr>" for line in [head, *lines])
    return f'<table style="margin:6px 0"><tbody>{body}</tbody></table>'
