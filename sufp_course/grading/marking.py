"""Turning a run into marks. No mark is taken away without a person being asked."""

import os
from contextlib import suppress
from pathlib import Path

from ..storage import write
from .nbgrader_adapter import Gradebook
from .records import Key, Mark, Marks, Record
from .restoring import RestoredNotebook
from .roster import safe_name
from .scoring import Scores

ASIDE = " (set aside)"


def new_marks(
    restored: RestoredNotebook, result: Scores, earlier: Marks, old: Record, new: Record
) -> dict[str, Mark]:
    """The marks after a run, given those before it. What the marker is told goes into `new`."""
    marks = {}
    for name, points in restored.sheet.points.items():
        before = earlier.by_cell.get(name, Mark())
        score = result.scores[name]
        doubts = result.doubts[name]
        is_same = old.work.get(name) == new.work[name]
        if is_same and score == 0 and before.auto and points and before.manual is None:
            score = min(before.auto, points)
            doubts.append(f"It passed before, and fails now. Its {score:g} still stands.")
        was_proof = name in old.work and name in restored.sheet.answers
        if change := _change(before, score, is_same, was_proof):
            new.changes[name] = [change]
        elif is_same and before.is_flagged:
            new.changes[name] = old.changes.get(name, [])
        new.doubts[name] = doubts

        were_seen = old.writing == new.writing and set(doubts) <= set(old.doubts.get(name, []))
        is_in_doubt = bool(doubts) and (before.is_flagged or not were_seen)
        is_unmarked = score is None and before.manual is None
        is_flagged = is_unmarked or is_in_doubt or bool(new.changes.get(name))
        marks[name] = Mark(score, before.manual, is_flagged)
    return marks


def _change(before: Mark, score: float | None, is_same: bool, was_proof: bool) -> str | None:
    """What the marker must be told of the difference from the last version."""
    if before.manual is not None:
        has_risen = (score or 0) > max(before.manual, before.auto or 0)
        if has_risen or not is_same:
            return f"The work has changed since it was given {before.manual:g}, which still stands."
    if is_same or score != 0:
        return None
    if before.auto:
        return f"An earlier version earned {before.auto:g}, and this one fails."
    if was_proof and before.auto is None:
        return "An earlier version had an answer, and this one has none."
    return None


def keep_attachments(home: Path, files: dict[str, bytes]) -> None:
    """Put the files that came with a notebook beside its autograded copy, for the marker."""
    for name, content in files.items():
        with suppress(OSError, ValueError):  # it is still in submitted/
            write(home / name, content)


def reassign(folder: Path, gradebook: Gradebook, owners: dict[Key, str]) -> None:
    """Give each submission, with its marks, to its owner. If they have one, it stays set aside."""
    moving = {key: owner for key, owner in owners.items() if owner != key[0]}
    aside = {key: safe_name(key[0]).removesuffix(ASIDE) + ASIDE for key in moving}
    for (student, sheet), name in aside.items():  # first, since two students may change places
        _move(folder, gradebook, sheet, student, name)
    taken = owners.keys() - moving.keys()
    for (student, sheet), owner in moving.items():
        if (owner, sheet) not in taken:
            _move(folder, gradebook, sheet, aside[student, sheet], owner)
            taken.add((owner, sheet))


def _move(folder: Path, gradebook: Gradebook, sheet: str, old: str, new: str) -> None:
    gradebook.move(sheet, old, new)
    for part in ("autograded", "feedback"):
        with suppress(OSError):  # they are made again
            os.renames(folder / part / old / sheet, folder / part / new / sheet)
