"""Putting a submission in order: all that the student wrote, and the sheet's own cells, whole."""

import re
from dataclasses import dataclass, field, replace

from .cells import CHECKED_NUMBER, Cell, squeezed
from .sheets import Sheet

# These calls are of no use in grading, unless the student has written something into one.
FOR_SELF_STUDY = re.compile(r"""(progress|review)\( ?(["'][\w.]+["'])?[\w=,. ]{0,50}\)""")
PROGRESS = re.compile(r"progress\([^()]{0,20}\)")  # with no record, it would show a score of 0
SENTENCE = re.compile(r"(\b[^\W\d]+[,.:;]? +){8}")
NOT_FOUND = {
    "code": "# The cell for this answer was not found.",
    "markdown": "*The cell for this answer was not found.*",
}


@dataclass
class PlacedCell:
    """A cell, with its position in the sheet. A cell that the student added has none."""

    cell: Cell
    position: int | None = None
    is_restored: bool = False


@dataclass
class RestoredNotebook:
    """A submission that is ready to run. Only cells that are the sheet's own have names."""

    sheet: Sheet
    placed: list[PlacedCell] = field(default_factory=list)
    foreign: list[str] = field(default_factory=list)  # named cells that the sheet does not have

    @property
    def cells(self) -> list[Cell]:
        return [entry.cell for entry in self.placed]

    def find(self, name: str | None) -> PlacedCell | None:
        return next((entry for entry in self.placed if entry.cell.name == name), None)

    def is_blank(self, name: str | None) -> bool:
        entry = self.find(name)
        return not entry or entry.is_restored or _is_printed(entry.cell, self.sheet)

    def loose_writing(self) -> list[Cell]:
        """Cells outside the answers that may hold a proof, or part of one."""
        found, in_a_proof = [], False
        for entry in self.placed:
            cell = entry.cell
            if entry.position is not None:
                in_a_proof = _is_near_a_proof(self.sheet, entry.position)
            elif cell.kind != "code" or in_a_proof or _is_prose(cell.source, self.sheet):
                found.append(cell)
        found = [cell for cell in found if not FOR_SELF_STUDY.fullmatch(cell.text)]
        return [cell for cell in found if not _is_printed(cell, self.sheet)]

    def written_for(self, check: str) -> list[Cell]:
        """What the student wrote from this check's statement to the next, other than the answer."""
        names = [cell.name for cell in self.sheet.cells]
        statement = self.sheet.statement_of(self.sheet.answer_to(check) or check) or 0
        stretch, found, is_inside = range(statement, names.index(check) + 1), [], False
        for entry in self.placed:
            if entry.position is not None:
                is_inside = entry.position in stretch
            elif is_inside and not _is_printed(entry.cell, self.sheet):
                found.append(entry.cell)
        return found


def restore(cells: list[Cell], sheet: Sheet) -> RestoredNotebook:
    restored = RestoredNotebook(sheet)
    positions = [_position(cell, sheet) for cell in cells]
    chosen = _chosen_copies(cells, positions, sheet)
    for index, (cell, position) in enumerate(zip(cells, positions, strict=True)):
        if position is None:
            restored.foreign += [cell.name] if cell.name else []
            restored.placed.append(PlacedCell(replace(cell, name="")))
        else:
            restored.placed += _place(cell, position, chosen.get(position) == index, sheet)
    for position in range(len(sheet.cells)):
        if position not in chosen:
            _put_back(restored, position)
    restored.placed = [
        entry for entry in restored.placed if not PROGRESS.fullmatch(entry.cell.text)
    ]
    return restored


def _chosen_copies(cells: list[Cell], positions: list[int | None], sheet: Sheet) -> dict[int, int]:
    """For each cell of the sheet, the index of the copy that counts.

    That is the last answer with work in it, and the first check that comes after that answer.
    """
    chosen, answer = {}, -1
    for position, original in enumerate(sheet.cells):
        copies = [index for index, found in enumerate(positions) if found == position]
        if original.name in sheet.answers:
            filled = [index for index in copies if not _is_printed(cells[index], sheet)]
            copies = (filled or copies)[-1:]
            answer = copies[0] if copies else -1
        elif original.name:
            copies = [index for index in copies if index > answer]
        if copies:
            chosen[position] = copies[0]
    return chosen


def _position(cell: Cell, sheet: Sheet) -> int | None:
    """Which of the sheet's cells this is: by its name, its id, its text or the check in it."""
    own = list(enumerate(sheet.cells))
    if cell.name:
        return next((i for i, other in own if other.name == cell.name), None)
    for i, other in own:
        if cell.id and cell.id == other.id and (other.name or cell.kind == other.kind):
            return i
    same = [i for i, other in own if cell.text and cell.text == other.text]
    if len(same) == 1:
        return same[0]
    if cell.kind == "code" and len(cell.source.strip().splitlines()) == 1:
        number = CHECKED_NUMBER.findall(cell.source)
        return next(
            (i for i, c in own if number and number == CHECKED_NUMBER.findall(c.source)), None
        )
    return None


def _place(cell: Cell, position: int, is_chosen: bool, sheet: Sheet) -> list[PlacedCell]:
    """What stands for one of the student's copies of a cell of the sheet."""
    original, theirs = sheet.cells[position], PlacedCell(replace(cell, name=""))
    ours = [PlacedCell(replace(original, was_right=cell.was_right), position)] if is_chosen else []
    is_printed = _is_printed(cell, sheet)
    if original.name in sheet.answers:
        if is_chosen:
            return [PlacedCell(replace(cell, kind=original.kind, name=original.name), position)]
        return [] if is_printed else [theirs]  # a blank copy would wipe out the answer
    if original.name:
        theirs.cell.source = _without_the_check(cell.source, original.source)
        return ours if is_printed or not theirs.cell.text else [theirs, *ours]
    if not is_chosen:
        return [theirs]
    if cell.text == original.text and not cell.pictures:
        return ours
    if FOR_SELF_STUDY.fullmatch(cell.text) or (is_printed and cell.kind != "code"):
        return [PlacedCell(theirs.cell, position)]
    return [theirs, *ours] if is_printed else [*ours, theirs]  # the later version runs last


def _without_the_check(source: str, check: str) -> str:
    """What a student has typed into a check's cell."""
    theirs = {squeezed(line) for line in check.splitlines()}
    lines = [line for line in source.splitlines() if squeezed(line) not in theirs]
    return "\n".join(lines)


def _put_back(restored: RestoredNotebook, position: int) -> None:
    """Insert a missing cell: given code before the student's cells, and a check after them."""
    original, placed = restored.sheet.cells[position], restored.placed
    if not original.name and (original.kind != "code" or FOR_SELF_STUDY.fullmatch(original.text)):
        return
    earlier = [(e.position, i) for i, e in enumerate(placed) if e.position is not None]
    earlier = [(p, i) for p, i in earlier if p < position]
    at = max(earlier)[1] + 1 if earlier else 0
    cell = replace(original)
    if cell.name in restored.sheet.answers:
        cell.source = NOT_FOUND[cell.kind]  # the blank would wipe out an answer given elsewhere
    elif cell.name:
        while at < len(placed) and placed[at].position is None:
            at += 1
    placed.insert(at, PlacedCell(cell, position, is_restored=True))


def _is_printed(cell: Cell, sheet: Sheet) -> bool:
    return cell.text in sheet.printed and not cell.pictures


def _is_near_a_proof(sheet: Sheet, position: int) -> bool:
    """Whether this cell of the sheet is a proof's statement, its answer, or what closes it."""
    if any(cell.name in sheet.written for cell in sheet.cells[position : position + 2]):
        return True
    for cell in reversed(sheet.cells[: position + 1]):
        if cell.name or (cell.kind == "markdown" and cell.source.startswith("#")):
            return cell.name in sheet.written
    return False


def _is_prose(source: str, sheet: Sheet) -> bool:
    """Whether the student's lines of a code cell are text or a picture, more than code."""
    given = {line for cell in sheet.cells for line in cell.source.splitlines()}
    lines = [line for line in source.splitlines() if line.strip() and line not in given]
    if any(SENTENCE.search(line) or "Image" in line for line in lines):
        return True
    if source.lstrip().startswith(("%%markdown", "%%latex", '"""', "'''")):
        return True
    return bool(lines) and all(line.lstrip().startswith("#") for line in lines)
