"""Entering a result in the gradebook. No mark is taken away without a person being asked."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from nbformat.v4 import new_notebook
from nbgrader.api import MissingEntry
from nbgrader.preprocessors import AssignLatePenalties
from nbgrader.utils import parse_utc
from sqlalchemy import text

from ..checker.verdict import BLANK
from ..runner.execution import Run
from ..storage import back_up, digest, write
from .autograded import autograded, autograded_copy
from .class_folder import address, settings
from .collecting import Key, Submission
from .records import Record, save_record
from .restoring import RestoredNotebook
from .roster import safe_name
from .scoring import score, work_behind

ASIDE = " (set aside)"


def notebooks_of(gradebook: Any) -> list[Any]:
    """The gradebook's entry for each sheet."""
    return [n for a in gradebook.assignments for n in a.notebooks if n.name == a.name]


def pages_of(gradebook: Any) -> dict[Key, Any]:
    """The gradebook's entry for each sheet that a student has handed in."""
    notebooks = notebooks_of(gradebook)
    return {(p.assignment.student_id, n.name): p for n in notebooks for p in n.submissions}


def reassign(folder: Path, gradebook: Any, heirs: dict[Key, str]) -> None:
    """Give each submission, with its marks, to its heir. If they have one, it stays set aside."""
    leaving = {key: heir for key, heir in heirs.items() if heir != key[0]}
    aside = {key: safe_name(key[0]).removesuffix(ASIDE) + ASIDE for key in leaving}
    for (student, sheet), name in aside.items():  # first, since two students may change places
        _move(folder, gradebook, sheet, student, name)
    taken = heirs.keys() - leaving.keys()
    for (student, sheet), heir in leaving.items():
        if (heir, sheet) not in taken:
            _move(folder, gradebook, sheet, aside[student, sheet], heir)
            taken.add((heir, sheet))


def _move(folder: Path, gradebook: Any, sheet: str, old: str, new: str) -> None:
    student = gradebook.update_or_create_student(new)
    with suppress(MissingEntry):
        gradebook.find_submission(sheet, old).student = student
    statement = text(
        "UPDATE sufp_record SET student = :new WHERE student = :old AND sheet = :sheet"
    )
    gradebook.db.execute(statement, {"new": new, "old": old, "sheet": sheet})
    gradebook.db.commit()
    with suppress(MissingEntry):
        if not gradebook.find_student(old).submissions:
            gradebook.remove_student(old)
    for part in ("autograded", "feedback"):
        with suppress(OSError):  # they are made again
            os.renames(folder / part / old / sheet, folder / part / new / sheet)


def enter(
    folder: Path,
    gradebook: Any,
    submission: Submission,
    restored: RestoredNotebook,
    run: Run,
    old: Record,
    new: Record,
) -> None:
    """Save the scores of a run, and complete the record `new`."""
    student, sheet = submission.student, restored.sheet
    path, page = autograded(folder, student, sheet.name), _page(gradebook, submission)
    result = score(restored, run, submission.doubts)
    new.work, new.verdicts, new.remarks = work_behind(restored), result.verdicts, result.remarks

    for grade in page.grades:
        name = grade.name
        if name not in sheet.points:
            continue
        fresh, doubts, points = result.scores[name], result.doubts[name], sheet.points[name]
        is_same = old.work.get(name) == new.work[name]
        if is_same and fresh == 0 and grade.auto_score and points and grade.manual_score is None:
            fresh = min(grade.auto_score, points)
            doubts.append(f"It passed before, and fails now. Its {fresh:g} still stands.")
        if change := _change(grade, fresh, is_same, had_work=name in old.work):
            new.changes[name] = [change]
        elif is_same and grade.needs_manual_grade:
            new.changes[name] = old.changes.get(name, [])
        were_seen = old.writing == new.writing and set(doubts) <= set(old.doubts.get(name, []))
        is_in_doubt = doubts and (grade.needs_manual_grade or not were_seen)
        is_unmarked = fresh is None and grade.manual_score is None
        grade.needs_manual_grade = bool(is_unmarked or is_in_doubt or new.changes.get(name))
        grade.auto_score, new.doubts[name] = fresh, doubts
    for comment in page.comments:
        is_blank = result.verdicts.get(comment.name) == BLANK
        comment.auto_comment = "No response." if is_blank else None

    content = autograded_copy(restored, run, new)
    new.notebook = digest(content)
    if path.exists() and old.writing != new.writing:
        back_up(folder, path)
    save_record(gradebook, student, sheet.name, new)
    write(path, content)
    for name, attached in submission.files.items():
        with suppress(OSError, ValueError):  # it is still in submitted/
            write(path.parent / name, attached)
    if page.assignment.timestamp:
        about = {"notebook": sheet.name, "assignment": sheet.name, "student": student}
        _apply_late_penalty(folder, about)


def _change(grade: Any, fresh: float | None, is_same: bool, had_work: bool) -> str | None:
    """What the marker must be told of the difference from the last version."""
    mark, earlier = grade.manual_score, grade.auto_score
    if mark is not None and (not is_same or (fresh or 0) > max(mark, earlier or 0)):
        return f"The work has changed since it was given {mark:g}, which still stands."
    if fresh == 0 and not is_same and earlier:
        return f"An earlier version earned {earlier:g}, and this one fails."
    if fresh == 0 and not is_same and had_work and grade.cell.cell_type == "markdown":
        return "An earlier version had an answer, and this one has none."
    return None


def _page(gradebook: Any, submission: Submission) -> Any:
    """The gradebook's entry for this notebook, which is made if need be."""
    student, sheet = submission.student, submission.sheet
    try:
        entry = gradebook.find_submission(sheet, student)
    except MissingEntry:
        gradebook.update_or_create_student(student)
        with gradebook.db.no_autoflush:  # or SQLAlchemy warns of how nbgrader builds the entry
            entry = gradebook.add_submission(sheet, student)
    with suppress(ValueError, OverflowError):
        entry.timestamp = parse_utc(submission.timestamp) if submission.timestamp else None
    return next(page for page in entry.notebooks if page.name == sheet)


def _apply_late_penalty(folder: Path, about: dict[str, str]) -> None:
    resources = {"nbgrader": about | {"db_url": address(folder)}}
    AssignLatePenalties(config=settings(folder)).preprocess(new_notebook(), resources)
