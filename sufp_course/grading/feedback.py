"""A submission with its marks and comments, as a notebook and as a page."""

import html
import json
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, Template
from nbconvert.filters import Highlight2HTML
from pygments.formatters import HtmlFormatter

from .autograded import FOR_THE_MARKER, autograded, text_cell
from .class_edition import restate_points
from .inert import as_block, from_markdown
from .results import StudentResult
from .sheets import HIDDEN_TESTS, Sheet

MARK_STYLE = "alert alert-info"


def marked_cells(folder: Path, row: StudentResult, sheet: Sheet) -> list[dict[str, Any]]:
    """The autograded cells, with the score above them and each mark below its exercise."""
    scores = {}
    for name, points in sheet.points.items():
        score = f"Score: {row.marks.by_cell[name].score:.1f} / {points:.1f}"
        said = "not marked yet" if name in row.unsettled else score
        scores[name] = f"{html.escape(sheet.label(name))} ({said})"
    penalty = row.marks.late_penalty
    total = f"Score: {row.total - penalty:.1f} / {sheet.total:.1f}"
    if row.unsettled:
        total = "no total yet: it is still being marked"
    lines = [f"<b>{html.escape(sheet.name)} ({total})</b>", *scores.values()]
    if penalty:
        lines.append(f"Late submission penalty (Score: -{penalty:g})")

    stored = json.loads(autograded(folder, row.student, row.sheet).read_bytes())["cells"]
    restate_points(stored, sheet.points)  # they may have changed since it was run
    cells = [text_cell(as_block("<br>".join(lines), MARK_STYLE))]
    checks = sheet.checks
    for cell in stored:
        name = cell["metadata"].get("nbgrader", {}).get("grade_id")
        if name in checks:
            cell["source"] = HIDDEN_TESTS.sub("", cell["source"])
        if FOR_THE_MARKER not in cell["metadata"].get("tags", ()):
            cells.append(cell)
        comment = row.marks.comments.get(name, "")
        if note := scores.get(name, "") + from_markdown(comment, {}):
            cells.append(text_cell(as_block(note, MARK_STYLE)))
    return cells


def as_page(cells: list[dict[str, Any]], title: str) -> bytes:
    colours = HtmlFormatter().get_style_defs(".highlight")
    return _template().render(cells=cells, title=title, colours=colours).encode(errors="replace")


@cache
def _template() -> Template:
    environment, highlight = Environment(), Highlight2HTML(pygments_lexer="python")
    environment.filters["highlight"] = cache(highlight)  # most cells are the same for everyone
    return environment.from_string(Path(__file__).with_name("feedback.html").read_text("utf-8"))
