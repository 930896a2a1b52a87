"""What a run earned, and every reason to doubt that it shows all that the student did."""

from collections import defaultdict
from dataclasses import dataclass, field

from ..checker.verdict import BLANK, RIGHT, WRONG
from ..runner.cell_errors import in_words
from ..runner.execution import Run
from ..runner.notebook_cells import Cell
from ..storage import digest
from .diagnosis import answered_in, doubt_of_failure, opening_of
from .restoring import RestoredNotebook


@dataclass
class Scores:
    """Each is by the name of the scored cell. A score of None awaits a person."""

    scores: dict[str, float | None] = field(default_factory=dict)
    verdicts: dict[str, str] = field(default_factory=dict)
    doubts: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    remarks: list[str] = field(default_factory=list)


def score(restored: RestoredNotebook, run: Run, doubts: list[str]) -> Scores:
    """`doubts` are those that concern the whole submission."""
    sheet, result, doubts = restored.sheet, Scores(), list(doubts)
    if restored.foreign:
        names = ", ".join(restored.foreign)[:100]
        doubts.append(f"This is another edition of the sheet. Its {names} are not scored here.")
    for index, cell in enumerate(restored.cells):
        if cell.name not in sheet.points:
            continue
        if cell.kind == "code" and cell.name not in sheet.answers:
            _score_check(restored, run, index, result)
        else:
            _score_writing(restored, cell, result)
        answer = restored.find(sheet.answer_to(cell.name))
        if result.scores[cell.name] or answer is None or not answer.is_restored:
            continue
        statement = sheet.statement_of(answer.cell.name)
        handed_in = [entry.position for entry in restored.placed if not entry.is_restored]
        if statement is None or statement not in handed_in:
            result.doubts[cell.name].append("It is not in this copy, which may be another edition.")
        elif not result.doubts[cell.name]:
            result.remarks.append(f"{sheet.label(cell.name)} has no answer cell.")
    if doubts and sheet.points:
        result.doubts[(sheet.written or list(sheet.points))[0]] += doubts
    return result


def work_behind(restored: RestoredNotebook) -> dict[str, str]:
    """For each scored cell, a digest of what a person would read to mark it."""
    sheet, work = restored.sheet, {}
    loose = [cell.writing for cell in restored.loose_writing()]
    for name in sheet.points:
        answer = sheet.answer_to(name)
        entry = restored.find(answer)
        texts = [entry.cell.writing] if entry and not restored.is_blank(answer) else []
        texts += loose if name in sheet.answers else []
        work[name] = digest("\n".join(texts).encode())
    return work


def _score_writing(restored: RestoredNotebook, cell: Cell, result: Scores) -> None:
    name, loose = cell.name, restored.loose_writing()
    result.scores[name] = None
    if name not in restored.sheet.answers or not restored.is_blank(name):
        return
    if loose:
        opening = opening_of(loose[0], restored)
        reason = f'Its cell is blank, but there is writing elsewhere, such as "{opening}".'
        result.doubts[name].append(reason)
    else:
        result.scores[name], result.verdicts[name] = 0, BLANK


def _score_check(restored: RestoredNotebook, run: Run, index: int, result: Scores) -> None:
    name, sheet, error = restored.cells[index].name, restored.sheet, run.error(index)
    answer = sheet.answer_to(name)
    is_blank = answer not in (None, *sheet.written) and restored.is_blank(answer)
    earned, doubt = 0.0, None
    if index in run.tampered:
        verdict = f"{WRONG} The checker was changed, so its verdict does not count."
        doubt = f"The checker was tampered with ({run.tampered[index]}). Mark it by hand."
    elif error:
        verdict = in_words(error)
        if verdict.startswith(BLANK) and not is_blank:  # its cell may have failed part way
            stumble = run.error([cell.name for cell in restored.cells].index(answer or name))
            verdict = in_words(stumble) if stumble else verdict
        doubt = doubt_of_failure(restored, run, index, verdict)
        verdict = BLANK if is_blank and not doubt and error.ename == "NameError" else verdict
    elif is_blank and not answered_in(restored.added(), restored, answer):
        verdict, doubt = BLANK, "Its answer is blank, and yet its check passes."
    else:
        verdict, earned = RIGHT, sheet.points[name]
    result.scores[name], result.verdicts[name] = earned, verdict
    result.doubts[name] += [doubt] if doubt else []
