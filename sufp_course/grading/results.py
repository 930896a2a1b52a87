"""Where each submission stands, read from the gradebook."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from .collecting import Submission
from .records import Record
from .sheets import Sheet

COMPLETE, NEEDS_MARKING, NOT_GRADED = "complete", "needs marking", "not graded"


@dataclass
class StudentResult:
    student: str
    sheet: str
    status: str = NOT_GRADED
    scores: list[float] = field(default_factory=list)  # code, its most, written, its most, total
    reasons: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    is_late: bool = False
    file: str = ""
    platform: str = ""
    prefix: str = ""  # by which the platform knows a file of feedback
    page: Any = None  # the gradebook's entry
    record: Record = field(default_factory=Record)


def ungraded_result(submission: Submission, reasons: list[str], page: Any) -> StudentResult:
    row = _blank_result(submission)
    row.reasons = reasons
    if page is not None and any(grade.auto_score is not None for grade in page.grades):
        row.remarks.append(f"The gradebook still has {page.score:g} for an earlier version.")
    return row


def graded_result(submission: Submission, sheet: Sheet, page: Any, record: Record) -> StudentResult:
    row = _blank_result(submission)
    row.page, row.record = page, record
    row.platform = row.platform or record.platform
    row.remarks += record.remarks
    row.is_late |= page.assignment.total_seconds_late > 0
    if penalty := page.late_submission_penalty:
        row.remarks.append(f"nbgrader's late penalty of {penalty:g} is not taken from the total.")

    grades = {grade.name: grade for grade in page.grades}
    for kind in ("code", "markdown"):
        names = [c.name for c in sheet.cells if c.kind == kind and c.name in sheet.points]
        row.scores.append(math.fsum(grades[name].score for name in names))
        row.scores.append(math.fsum(sheet.points[name] for name in names))
    row.scores.append(math.fsum(grades[name].score for name in sheet.points))

    concerned = defaultdict(list)
    for name in sheet.points:
        for reason in _open(grades[name], record):
            concerned[reason].append(sheet.label(name))
    row.reasons = [f"{', '.join(labels)}: {reason}" for reason, labels in concerned.items()]
    row.status = NEEDS_MARKING if row.reasons else COMPLETE
    return row


def _open(grade: Any, record: Record) -> list[str]:
    """Why this cell awaits a person. Formgrader lowers the flag when they give a mark."""
    notes = record.changes.get(grade.name, []) + record.doubts.get(grade.name, [])
    if grade.auto_score is None and grade.manual_score is None:
        return notes or ["It has no mark yet."]
    return notes if grade.needs_manual_grade else []


def _blank_result(submission: Submission) -> StudentResult:
    row = StudentResult(submission.student, submission.sheet, remarks=list(submission.remarks))
    row.platform = submission.platform
    if item := submission.notebook:
        row.file, row.is_late, row.prefix = (
            item.file.path,
            item.submitter.is_late,
            item.submitter.prefix,
        )
    return row
