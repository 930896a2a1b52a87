"""The spreadsheets: grades.csv, marks.csv and files.csv."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..storage import write
from .collecting import FileLog
from .results import COMPLETE, StudentResult

SCORES = ["code", "code_max", "written", "written_max", "total"]


def write_tables(folder: Path, rows: list[StudentResult], account: FileLog) -> int:
    """Returns how many rows of marks.csv were joined by a name alone."""
    people = _people(rows)
    lines: list[list[Any]] = []
    for row in rows:
        about = [" ".join(row.reasons), " ".join(row.remarks), "late" * row.is_late, row.file]
        scores: Sequence[Any] = row.scores or [""] * len(SCORES)
        lines.append([row.student, row.sheet, row.status, *scores, *about])
    header = ["student", "sheet", "status", *SCORES, "reason", "remarks", "late", "file"]
    _write_csv(folder / "grades.csv", header, lines)
    _write_csv(folder / "files.csv", ["file", "student", "sheet", "outcome"], account)

    sheets = sorted({row.sheet for row in rows} - {""}) + [""] * any(not r.sheet for r in rows)
    marks: dict[str, dict[str, Any]] = defaultdict(dict)
    numbers = defaultdict(set)
    for row in rows:  # a number here is final, so that none is copied out too soon
        mark = row.scores[-1] if row.status == COMPLETE else row.status
        marks[people[row.student]][row.sheet] = mark
        numbers[people[row.student]].add(row.student)
    joined = {person: "; ".join(sorted(ids)) for person, ids in numbers.items() if len(ids) > 1}
    lines = [[person, *(marks[person].get(s, "") for s in sheets)] for person in sorted(marks)]
    header = ["student", *(sheet or "unknown sheet" for sheet in sheets)]
    if joined:
        header.append("joined by name alone")
        lines = [[*line, joined.get(line[0], "")] for line in lines]
    _write_csv(folder / "marks.csv", header, lines)
    return len(joined)


def _people(rows: list[StudentResult]) -> dict[str, str]:
    """Each student's name in marks.csv.

    Moodle gives a student a new number for each assignment, so only the name can join their
    sheets. A name that two numbers share on any one sheet is not joined.
    """
    people = {row.student: row.student for row in rows}
    moodle = [row for row in rows if row.platform == "moodle"]
    names = {row.student: row.student.rsplit("_", 1)[0] for row in moodle}
    times = Counter((names[row.student], row.sheet) for row in moodle)
    shared = {name for (name, _), count in times.items() if count > 1} | set(people)
    for row in moodle:
        if names[row.student] in shared:
            row.remarks.append("Another row has this name, so marks.csv keeps them apart.")
        else:
            people[row.student] = names[row.student]
    return people


def _write_csv(path: Path, header: list[str], lines: Iterable[Sequence[Any]]) -> None:
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(value) for value in line] for line in [header, *lines])
    write(path, text.getvalue().encode("utf-8-sig", errors="replace"))


def _as_text(value: Any) -> Any:
    """Keep a spreadsheet from running a name as a formula."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + value if is_formula else value
