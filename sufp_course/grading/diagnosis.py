"""Why a check that failed may not have met the answer that the student meant."""

import re

from ..checker.verdict import BLANK, WRONG
from ..runner.cell_errors import defined_further_down, defined_in, in_words
from ..runner.execution import CRASHED, TOO_SLOW, Run
from ..runner.notebook_cells import Cell, squeezed
from .restoring import RestoredNotebook

# These may come from the grader's computer, and not from the student's work.
OUR_ERRORS = (
    "ModuleNotFoundError|ImportError|FileNotFoundError|MemoryError|StdinNotImplementedError"
    "|There is no exercise"
)
CUT_SHORT = f"{OUR_ERRORS}|SystemExit|{TOO_SLOW}|{CRASHED}"
NO_VERDICT = rf"{BLANK}|\w+Error|\d seconds|stopped Python"


def opening_of(cell: Cell, restored: RestoredNotebook) -> str:
    """The first few words of a cell that are the student's own."""
    given = {squeezed(line) for own in restored.sheet.cells for line in own.source.splitlines()}
    lines = [line for line in cell.source.splitlines() if squeezed(line) not in given]
    return (squeezed(" ".join(lines)) or cell.text)[:40]


def doubt_of_failure(restored: RestoredNotebook, run: Run, index: int, verdict: str) -> str | None:
    """A reason to doubt the verdict on the check at `index`, if there is one."""
    cells, answer = restored.cells, restored.sheet.answer_to(restored.cells[index].name)
    is_blank, lacks_a_name = restored.is_blank(answer), "NameError" in verdict
    found_nothing = verdict.startswith(BLANK) or (is_blank and lacks_a_name)
    unjudged = restored.added(since=index if is_blank and not found_nothing else 0)
    if name := answered_in(unjudged, restored, answer):
        return f"It fails, but `{name}` is also defined in another cell."
    if name := defined_further_down(verdict, cells[index:]):
        return f"It fails because `{name}` is defined only further down."
    if ours := re.search(OUR_ERRORS + "|NameError" * (not restored.sheet.handout), verdict):
        return f'It fails with "{ours[0]}", which may be this computer\'s doing.'
    for earlier, cell in enumerate(cells[:index]):
        error = run.error(earlier) if cell.name == answer or lacks_a_name else None
        if error and cell.name not in restored.sheet.points and re.match(CUT_SHORT, error.ename):
            return f"An earlier cell was cut short: {in_words(error).removeprefix(WRONG).strip()}"
    if cells[index].was_right and re.search(NO_VERDICT, verdict):
        return "It passed for the student, but raises an error or stalls when the cells run here."
    if verdict.startswith(BLANK) and not is_blank:
        return "The check found no answer, but something is written in the answer's cell."
    # Another edition's own text would look like writing.
    beside = restored.written_for(cells[index].name) if not restored.foreign else []
    if found_nothing and beside:
        return f'It has no answer, but beside it is written "{opening_of(beside[0], restored)}".'
    return None


def answered_in(cells: list[Cell], restored: RestoredNotebook, answer: str | None) -> str | None:
    """A name that this answer's cell asks for, and that one of `cells` sets."""
    asked_for = defined_in([restored.sheet.cell(answer)]) if answer else set()
    return min(asked_for & defined_in(cells), default=None)
