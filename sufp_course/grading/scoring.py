"""What a run earned, and every reason to doubt that it shows all that the student did."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from ..checker.verdict import BLANK, RIGHT, WRONG
from ..runner.cell_errors import defined_in, in_words
from ..runner.execution import CRASHED, TOO_SLOW, Run
from ..runner.notebook_cells import Cell, squeezed
from ..storage import digest
from .restoring import RestoredNotebook

# These may come from the grader's computer, and not from the student's work.
OUR_ERRORS = re.compile(
    "ModuleNotFoundError|ImportError|FileNotFoundError|MemoryError|StdinNotImplementedError"
    "|There is no exercise"
)
CUT_SHORT = re.compile(f"{OUR_ERRORS.pattern}|SystemExit|{TOO_SLOW}|{CRASHED}")
NO_VERDICT = re.compile(rf"{BLANK}|\w+Error|\d seconds|stopped Python")
OUTSIDE = "outside the answers"  # in `work_behind`, the key for all other writing


@dataclass
class Scores:
    """Each is by the name of the scored cell. A score of None awaits a person."""

    scores: dict[str, float | None] = field(default_factory=dict)
    verdicts: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    remarks: list[str] = field(default_factory=list)


def score(restored: RestoredNotebook, run: Run, doubts: list[str]) -> Scores:
    """`doubts` are those that concern the whole submission."""
    sheet = restored.sheet
    result = Scores()
    for index, cell in enumerate(restored.cells):
        if cell.name not in sheet.points:
            continue
        if cell.kind == "code" and cell.name not in sheet.answers:
            _score_check(restored, run, index, result)
        elif cell.name in sheet.answers and restored.is_blank(cell.name):
            result.scores[cell.name] = 0
            result.verdicts[cell.name] = BLANK
        else:
            result.scores[cell.name] = None
        if not result.scores[cell.name]:
            _note_missing_answer(restored, cell.name, result)

    doubts = list(doubts)
    if restored.foreign:
        names = ", ".join(restored.foreign)[:100]
        doubts.append(f"This is another edition of the sheet. Its {names} are not scored here.")
    has_lost_points = any(result.scores[name] == 0 for name in sheet.points if sheet.points[name])
    if has_lost_points and restored.added():
        opening = _opening_of(restored.added()[0], restored)
        doubts.append(
            f'There is writing outside the answers, such as "{opening}". See if it earns any of '
            "the points that were lost on this sheet."
        )
    if doubts and sheet.points:  # where the marker looks anyway
        result.doubts[(sheet.written or list(sheet.points))[0]] += doubts
    return result


def work_behind(restored: RestoredNotebook) -> dict[str, str]:
    """For each scored cell, a digest of what a person would read to mark it."""
    sheet = restored.sheet
    outside = [cell.writing for cell in restored.added()]
    work = {OUTSIDE: outside}
    for name in sheet.points:
        answer = sheet.answer_to(name)
        entry = restored.find(answer)
        work[name] = [entry.cell.writing] if entry and not restored.is_blank(answer) else []
        if name in sheet.answers:  # a proof may go on in other cells
            work[name] += outside
    return {name: digest("\n".join(texts).encode()) for name, texts in work.items()}


def _score_check(restored: RestoredNotebook, run: Run, index: int, result: Scores) -> None:
    name = restored.cells[index].name
    answer = restored.sheet.answer_to(name)
    is_blank = answer not in (None, *restored.sheet.written) and restored.is_blank(answer)
    earned = 0.0
    doubt = None
    if index in run.tampered:
        verdict = f"{WRONG} The checker was changed, so its verdict does not count."
        doubt = f"The checker was tampered with ({run.tampered[index]}). Mark it by hand."
    elif error := run.error(index):
        verdict = in_words(error)
        stumble = run.error([cell.name for cell in restored.cells].index(answer or name))
        if verdict.startswith(BLANK) and stumble and not is_blank:  # its cell failed part way
            verdict = in_words(stumble)
        doubt = _doubt_of_failure(restored, run, index, verdict)
        if is_blank and error.ename == "NameError" and not doubt:
            verdict = BLANK
    elif is_blank and not _is_answered_elsewhere(restored, str(answer)):
        verdict = BLANK
        doubt = "Its answer is blank, and yet its check passes."
    else:
        verdict = RIGHT
        earned = restored.sheet.points[name]
    result.scores[name] = earned
    result.verdicts[name] = verdict
    if doubt:
        result.doubts[name].append(doubt)


def _doubt_of_failure(restored: RestoredNotebook, run: Run, index: int, verdict: str) -> str | None:
    """A reason to think that the check at `index` did not meet the answer as it was meant."""
    cells = restored.cells
    answer = restored.sheet.answer_to(cells[index].name)
    if ours := OUR_ERRORS.search(verdict):
        return f'It fails with "{ours[0]}", which may be this computer\'s doing.'
    for earlier, cell in enumerate(cells[:index]):
        error = run.error(earlier)
        may_matter = cell.name == answer or "NameError" in verdict
        is_scored = cell.name in restored.sheet.points
        if error and may_matter and not is_scored and CUT_SHORT.match(error.ename):
            return f"An earlier cell was cut short: {in_words(error).removeprefix(WRONG).strip()}"
    if cells[index].was_right and NO_VERDICT.search(verdict):
        return "It passed for the student, but raises an error or stalls when the cells run here."
    if verdict.startswith(BLANK) and not restored.is_blank(answer):
        return "The check found no answer, but something is written in the answer's cell."
    return None


def _is_answered_elsewhere(restored: RestoredNotebook, answer: str) -> bool:
    return bool(defined_in([restored.sheet.cell(answer)]) & defined_in(restored.added()))


def _note_missing_answer(restored: RestoredNotebook, name: str, result: Scores) -> None:
    sheet = restored.sheet
    answer = restored.find(sheet.answer_to(name))
    if answer is None or not answer.is_restored:
        return
    statement = sheet.statement_of(answer.cell.name)
    handed_in = [entry.position for entry in restored.placed if not entry.is_restored]
    if statement is None or statement not in handed_in:
        result.doubts[name].append("It is not in this copy, which may be another edition.")
    elif not result.doubts[name]:
        result.remarks.append(f"{sheet.label(name)} has no answer cell.")


def _opening_of(cell: Cell, restored: RestoredNotebook) -> str:
    """The first few words of a cell that are the student's own."""
    given = {squeezed(line) for own in restored.sheet.cells for line in own.source.splitlines()}
    lines = [line for line in cell.source.splitlines() if squeezed(line) not in given]
    return (squeezed(" ".join(lines)) or cell.text)[:40]
