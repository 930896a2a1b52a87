"""Releasing the sheets, and grading a class. See docs/instructors.md.

The rule throughout: a row is `complete` only if we are sure that we saw all of the student's work.
Students do not have nbgrader, so this module and `class_folder` must load without it.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

from sufp_lab.model.errors import InputError
from sufp_lab.model.numbers import whole

from ..runner.execution import cores, interruptible
from .class_folder import prepare

__all__ = ["grade", "prepare", "release"]


def release(folder: Path) -> None:
    """Make exercises/, the handout and the gradebook. What would change is backed up first."""
    names = prepare(folder)
    from .releasing import release_sheets

    release_sheets(folder, names)


def grade(folder: Path, **chosen: Any) -> bool:
    """Grade what is new in submitted/, and export all marks. Returns whether all went well.

    The keywords are the fields of `grader.Options`.
    """
    prepare(folder)
    from .exporting import export
    from .grader import Grader, Options
    from .nbgrader_adapter import Gradebook

    options = Options(**chosen)
    options.seconds = whole(options.seconds, "--timeout", least=1)
    options.jobs = cores() if options.jobs is None else whole(options.jobs, "--jobs", least=1)
    if options.replace and not (options.student and options.sheet):
        raise InputError("--replace needs --student and --sheet, to say which mark.")
    if not (folder / "gradebook.db").exists():
        raise InputError("There is no gradebook yet. Run the release command first.")

    with Gradebook(folder) as gradebook, suppress(KeyboardInterrupt):
        grader = Grader(folder, gradebook, options)
        keys = [submission.key for submission in grader.submissions] + list(grader.records)
        if not keys:
            raise InputError("Nothing to grade. Put a download, or folders, in submitted/.")
        if not any(grader.is_asked_for(*key) for key in keys):
            raise InputError("No submission matches --student and --sheet. grades.csv lists them.")
        with interruptible() as stop:
            grader.run_what_changed(stop)
        has_gone_well = export(grader, is_interrupted=stop.is_set())
        if not stop.is_set():
            return has_gone_well
    print("Interrupted. Every mark so far is saved. Run the same command to carry on.")
    return False
