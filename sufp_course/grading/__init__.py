"""Releasing the sheets, and grading a class. See docs/instructors.md.

The rule throughout: a row is `complete` only if we are sure that we saw all of the student's work.
Students do not have nbgrader, so this module and `class_folder` must load without it.
"""

from pathlib import Path

from ..runner.execution import CELL_SECONDS
from .class_folder import prepare

__all__ = ["grade", "prepare", "release"]


def release(folder: Path) -> None:
    """Make exercises/, the handout and the gradebook. What would change is backed up first."""
    names = prepare(folder)
    from .releasing import release_sheets

    release_sheets(folder, names)


def grade(
    folder: Path,
    seconds: int = CELL_SECONDS,
    student: str | None = None,
    sheet: str | None = None,
    jobs: int | None = None,
    force: bool = False,
    roster: Path | None = None,
) -> bool:
    """Grade what is new in submitted/, and export all marks. Returns whether all was graded."""
    prepare(folder)
    from .grader import Options, grade_class

    return grade_class(folder, Options(seconds, student, sheet, jobs, force, roster))
