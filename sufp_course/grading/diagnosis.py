"""Why a check that failed may not have met the answer that the student meant."""

import re
from typing import Any

from ..checker.verdict import BLANK, WRONG
from .cells import CHECKED_NUMBER, Cell, squeezed
from .execution import CRASHED, TOO_SLOW, Run
from .restoring import RestoredNotebook

# These may come from the grader's computer, and not from the student's work.
OUR_ERRORS = (
    "ModuleNotFoundError|ImportError|FileNotFoundError|MemoryError|StdinNotImplementedError"
)
MISSING_NAME = re.compile(r"NameError: name '(\w+)'")
CUT_SHORT = f"{OUR_ERRORS}|SystemExit|{TOO_SLOW}|{CRASHED}"


def in_words(error: Any) -> str:
    """The error of a check's cell, as a verdict."""
    if error.evalue.startswith((WRONG, BLANK)):
        return error.evalue
    if error.ename in (TOO_SLOW, CRASHED):
        return f"{WRONG} {error.evalue}"
    return f"{WRONG} {error.ename}: {error.evalue}".removesuffix(": ")


def opening_of(cell: Cell, restored: RestoredNotebook) -> str:
    """The first few words of a cell that are the student's own."""
    given = {squeezed(line) for own in restored.sheet.cells for line in own.source.splitlines()}
    lines = [line for line in cell.source.splitlines() if squeezed(line) not in given]
    return (squeezed(" ".join(lines)) or cell.text)[:40]


def doubt_of_failure(restored: RestoredNotebook, run: Run, index: int, verdict: str) -> str | None:
    """A reason to doubt the verdict on the check at `index`, if there is one."""
    missing = MISSING_NAME.findall(verdict)
    found_nothing = bool(missing) or verdict.startswith(BLANK)
    if name := _defined_elsewhere(restored, index, found_nothing):
        return f"It fails, but `{name}` is also defined in another cell."
    if name := defined_further_down(verdict, restored.cells[index:]):
        return f"It fails because `{name}` is defined only further down."
    if missing and not restored.sheet.is_whole:
        return f"It fails for want of `{missing[0]}`, which the handout may have defined."
    if ours := re.search(OUR_ERRORS, verdict):
        return f"It fails with {ours[0]}, which may be this computer's doing."
    if cause := _cut_short(restored, run, index, bool(missing), found_nothing):
        return f"It fails after an earlier cell was cut short ({cause})."
    if restored.cells[index].was_right and found_nothing:
        return "It passed for the student, but what it needs is not defined when the cells run."
    if restored.cells[index].was_right and re.search(r"\d seconds|stopped Python", verdict):
        return "It passed for the student, but did not finish on this computer."
    if restored.cells[index].was_right and re.search(r"\w+Error", verdict):
        return "It passed for the student, but raises an error when the cells run in order."
    return _answered_otherwise(restored, restored.cells[index], verdict)


def defined_further_down(verdict: str, later: list[Cell]) -> str | None:
    """A name for want of which a cell failed, and that one of the `later` cells defines."""
    defined = {name for cell in later for name in _defined_in(cell.source)}
    return next((name for name in MISSING_NAME.findall(verdict) if name in defined), None)


def _answered_otherwise(restored: RestoredNotebook, check: Cell, verdict: str) -> str | None:
    """A sign that the student gave an answer in some way that the check does not see."""
    number = CHECKED_NUMBER.findall(check.source)
    asked = {squeezed(line) for line in check.source.splitlines()}
    for entry in restored.placed:
        for line in entry.cell.source.splitlines() if number else []:
            is_own_call = CHECKED_NUMBER.findall(line) == number and squeezed(line) not in asked
            if is_own_call and entry.cell.text not in restored.sheet.printed:
                return f"It fails, but the student checked something else: {squeezed(line)[:60]}"
    is_blank = restored.is_blank(restored.sheet.answer_to(check.name))
    if verdict.startswith(BLANK) and not is_blank:
        return "The check found no answer, but something is written in the answer's cell."
    found_nothing = verdict.startswith(BLANK) or (is_blank and "NameError" in verdict)
    if found_nothing and not restored.foreign:  # another edition's own text would look like writing
        for cell in restored.written_for(check.name):
            return (
                f'It has no answer, but there is writing beside it: "{opening_of(cell, restored)}".'
            )
    return None


def _defined_elsewhere(restored: RestoredNotebook, index: int, found_nothing: bool) -> str | None:
    """A name of the answer's that the student also sets in a cell of their own."""
    sheet = restored.sheet
    answer = sheet.answer_to(restored.cells[index].name)
    asked_for = _defined_in(next((cell.source for cell in sheet.cells if cell.name == answer), ""))
    for place, entry in enumerate(restored.placed):
        if entry.position is not None or entry.cell.text in sheet.printed:
            continue
        has_run = place < index and entry.cell.kind == "code"
        was_judged = has_run and restored.is_blank(answer) and not found_nothing
        if (names := asked_for & _defined_in(entry.cell.source)) and not was_judged:
            return min(names)
    return None


def _cut_short(
    restored: RestoredNotebook, run: Run, index: int, lacks_a_name: bool, found_nothing: bool
) -> str | None:
    """What stopped an earlier cell on which this check may depend."""
    cells, sheet = restored.cells, restored.sheet
    answer = sheet.answer_to(cells[index].name)
    last_check = max((i for i in range(index) if cells[i].name in sheet.points), default=-1)
    for earlier in range(index):
        error, name = run.error(earlier), cells[earlier].name
        matters = name == answer or lacks_a_name or (found_nothing and earlier > last_check)
        if error and matters and name not in sheet.points and re.fullmatch(CUT_SHORT, error.ename):
            return in_words(error).removeprefix(WRONG).strip(" .")
    return None


def _defined_in(source: str) -> set[str]:
    """The names that a cell sets or imports at its top level. It need not be valid Python."""
    names = set(re.findall(r"^(?:def|class)\s+(\w+)", source, re.MULTILINE))
    for targets in re.findall(r"^(\w[\w, ]*)(?::[^=\n]+)?=(?!=)", source, re.MULTILINE):
        names |= set(re.findall(r"\w+", targets))
    for imported in re.findall(r"^(?:from \S+ )?import (.+)", source, re.MULTILINE):
        names |= set(re.findall(r"(\w+) *(?:,|$)", imported))
    return names
