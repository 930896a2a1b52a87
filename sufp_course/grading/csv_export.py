"""The spreadsheets for the instructor."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..storage import write
from .results import COMPLETE, StudentResult
from .sheets import Sheet

SCORES = ["code", "code_max", "written", "written_max", "total"]


def write_tables(folder: Path, rows: list[StudentResult], sheets: dict[str, Sheet]) -> None:
    grades = [["student", "sheet", "status", *SCORES, "reason", "remarks", "late", "file", "name"]]
    exercises: list[Any] = [["student", "name", "sheet", "exercise", "mark", "out_of", "status"]]
    for row in rows:
        about = [
            " ".join(row.reasons),
            " ".join(row.remarks),
            "late" if row.is_late else "",
            row.file,
        ]
        scores: Sequence[Any] = row.scores or [""] * len(SCORES)
        grades.append([row.student, row.sheet, row.status, *scores, *about, row.name])
        if not row.scores:
            continue
        for cell, most in sheets[row.sheet].points.items():
            label = sheets[row.sheet].label(cell)
            mark = row.marks.by_cell[cell].score
            exercises.append([row.student, row.name, row.sheet, label, mark, most, row.status])
    write_csv(folder / "grades.csv", grades)
    write_csv(folder / "marks_by_exercise.csv", exercises)

    # A number here is final, so that none is copied out too soon.
    marks = {(r.student, r.sheet): r.total if r.status == COMPLETE else r.status for r in rows}
    names = {row.student: row.name for row in rows if row.sheet}
    graded = sorted({row.sheet for row in rows} - {""})
    lines = [[s, *(marks.get((s, sheet), "") for sheet in graded), names[s]] for s in names]
    write_csv(folder / "marks.csv", [["student", *graded, "name"], *lines])


def write_csv(path: Path, lines: Sequence[Sequence[Any]], encoding: str = "utf-8-sig") -> None:
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(value) for value in line] for line in lines)
    write(path, text.getvalue().encode(encoding, errors="replace"))


def _as_text(value: Any) -> Any:
    """Keep a spreadsheet from running a name as a formula. Moodle's "-" means no mark."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + value if is_formula and value != "-" else value
