"""Where each submission stands, read from the gradebook."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from .records import Mark, Marks, Record
from .sheets import Sheet
from .uploads import Upload

COMPLETE, NEEDS_MARKING = "complete", "needs marking"
NOT_GRADED, NOT_HANDED_IN = "not graded", "not handed in"


@dataclass
class StudentResult:
    student: str
    sheet: str
    status: str = NOT_GRADED
    file: str = ""
    upload: Upload | None = None
    reasons: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    name: str = ""  # from the class list
    marks: Marks = field(default_factory=Marks)
    scores: list[float] = field(default_factory=list)  # code, its most, written, its most, total
    verdicts: dict[str, str] = field(default_factory=dict)
    unsettled: set[str] = field(default_factory=set)  # the cells that await a person

    @property
    def total(self) -> float:
        return self.scores[-1]

    @property
    def is_late(self) -> bool:
        return self.marks.is_late or bool(self.upload and self.upload.is_late)

    def read(self, marks: Marks, sheet: Sheet, record: Record) -> None:
        """Take the scores and the status from what the gradebook holds."""
        self.marks = marks
        self.verdicts = record.verdicts
        self.remarks += record.remarks
        if penalty := marks.late_penalty:
            self.remarks.append(f"nbgrader's late penalty of {penalty:g} is not in the total.")
        for kind in ("code", "markdown"):
            names = [name for name in sheet.points if sheet.cell(name).kind == kind]
            self.scores.append(math.fsum(marks.by_cell[name].score for name in names))
            self.scores.append(math.fsum(sheet.points[name] for name in names))
        self.scores.append(math.fsum(marks.by_cell[name].score for name in sheet.points))

        concerned = defaultdict(list)
        for name, points in sheet.points.items():
            notes = record.changes.get(name, []) + record.doubts.get(name, [])
            for reason in _why_unsettled(marks.by_cell[name], points, notes):
                concerned[reason].append(sheet.label(name))
                self.unsettled.add(name)
        self.reasons = [f"{', '.join(labels)}: {reason}" for reason, labels in concerned.items()]
        self.status = NEEDS_MARKING if self.reasons else COMPLETE


def _why_unsettled(mark: Mark, points: float, notes: list[str]) -> list[str]:
    if mark.manual is not None and mark.manual > points:
        return [f"Its mark of {mark.manual:g} is more than its {points:g} points."]
    if mark.auto is None and mark.manual is None:
        return notes or ["It has no mark yet."]
    return notes if mark.is_flagged else []
