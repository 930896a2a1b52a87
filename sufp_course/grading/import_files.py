"""The files that take marks to the platform: one for each sheet. They can only add what we know.

Each has only final marks, and never a blank, which would erase one. The class list says what the
platform held when it was exported, and .grading/exported.json what we have written since.
"""

import json
import math
import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from sufp_lab.model.errors import InputError

from ..storage import write
from .class_folder import STORE
from .csv_export import write_csv
from .results import COMPLETE, StudentResult
from .roster import CANVAS_POINTS, FULL_NAME, IDS, PARTS_OF_NAME, Person, Roster, columns, words
from .sheets import Sheet

EXPORTED = f"{STORE}/exported.json"
NO_MARK = "", "-"
CANVAS_ASSIGNMENT = re.compile(r".* \(\d+\)")  # other columns are totals
NOT_POINTS = re.compile(r".* \((Percentage|Letter|Feedback)\)")  # as Moodle calls them
EXPORT_AGAIN = "export the class list again, and pass it with --roster"


@dataclass
class Exported:
    """For one sheet: every mark that each student has had in a file, and who is in the latest."""

    marks: dict[str, list[float]] = field(default_factory=dict)
    in_file: list[str] = field(default_factory=list)


def load_exported(folder: Path) -> dict[str, Exported]:
    path = folder / EXPORTED
    stored = json.loads(path.read_bytes()) if path.exists() else {}
    return {sheet: Exported(**entry) for sheet, entry in stored.items()}


def save_exported(folder: Path, exported: dict[str, Exported]) -> None:
    write(folder / EXPORTED, json.dumps({s: asdict(e) for s, e in exported.items()}).encode())


def write_import_file(
    folder: Path, roster: Roster, sheet: Sheet, rows: list[StudentResult], was_run: bool
) -> None:
    """Write returns/SHEET.csv from these rows, or raise an error that says what to settle first.

    `was_run` says whether any of the sheet's submissions has just been graded.
    """
    people = {person.student: person for person in roster.people}
    final = {r.student: r.total for r in rows if r.status == COMPLETE and r.student in people}
    history = load_exported(folder)
    exported = history.setdefault(sheet.name, Exported())
    path = folder / "returns" / f"{sheet.name}.csv"
    marks = final if roster.is_fresh else _not_yet_sent(final, exported, was_run)
    is_unchanged = {s: [marks[s]] for s in marks} == {
        s: exported.marks[s][-1:] for s in exported.in_file
    }
    if is_unchanged and path.exists() and not roster.is_fresh:
        return
    path.unlink(missing_ok=True)
    if not marks or not _is_for(roster, rows):
        return

    column = _column_of(sheet, roster)
    if column is not None:
        marks = _not_on_the_platform(marks, people, column, sheet, exported)
    if marks:
        write_csv(path, _lines(roster, marks, column, sheet), "utf-8")  # Canvas takes no BOM
        where = f'under "{roster.header[column]}"' if column is not None else "in a new column"
        print(f"To import: returns/{path.name}, {where}, out of {sheet.total:g}.", end=" ")
        print(f"Marks: {len(marks)}.")
    if sent := [
        s for s in final if s not in marks and exported.marks.get(s) and not roster.is_fresh
    ]:
        print(f"  Left out, as an earlier file had them: {len(sent)}. To get every mark", end=" ")
        print(f"that the platform lacks, {EXPORT_AGAIN}.")
    for student, mark in marks.items():
        exported.marks[student] = [m for m in exported.marks.get(student, []) if m != mark] + [mark]
    exported.in_file = list(marks)
    save_exported(folder, history)


def _not_yet_sent(final: dict[str, float], exported: Exported, was_run: bool) -> dict[str, float]:
    """With an old list we cannot see what was changed by hand, so no mark is sent twice.

    But while a marker works through one batch, the file grows.
    """
    new = {s for s in final if exported.marks.get(s, [])[-1:] != [final[s]]}
    is_next_batch = new and (was_run or new & exported.marks.keys())
    wanted = new if is_next_batch else new | set(exported.in_file)
    return {student: final[student] for student in final if student in wanted}


def _not_on_the_platform(
    marks: dict[str, float],
    people: dict[str, Person],
    column: int,
    sheet: Sheet,
    exported: Exported,
) -> dict[str, float]:
    """The marks for which the platform has nothing, or only an earlier one of ours."""
    wanted = {}
    for student, mark in marks.items():
        person = people[student]
        theirs = person.row[column]
        if _is_same(theirs, mark):
            exported.marks[student] = [mark]
        elif theirs in NO_MARK or any(_is_same(theirs, m) for m in exported.marks.get(student, [])):
            wanted[student] = mark
        else:
            print(
                f"{person.name} ({student}), {sheet.name}: left out of the import. Someone has "
                f"entered {theirs} on the platform, and our mark is {mark:g}."
            )
    return wanted


def _is_same(text: str, points: float) -> bool:
    """Platforms show two decimals, after a point or a comma."""
    try:
        return math.isclose(float(text.replace(",", ".")), points, abs_tol=0.0051)
    except ValueError:
        return False


def _is_for(roster: Roster, rows: list[StudentResult]) -> bool:
    """Moodle's worksheet is for the one assignment that was handed in under its numbers."""
    if not roster.is_worksheet:
        return True
    numbers = {words(person.row[0])[-1] for person in roster.people}
    return any(row.upload and row.upload.user in numbers for row in rows)


def _column_of(sheet: Sheet, roster: Roster) -> int | None:
    """The column of the list that holds this sheet's marks, once its total is seen to be ours."""
    header = roster.header
    places = columns(header, "grade") if roster.is_worksheet else _named_for(sheet, roster)
    if len(places) > 1:
        raise InputError(
            f"{' and '.join(header[place] for place in places)} could each be its column. Delete "
            "the others from the class list, and pass that with --roster."
        )
    if not places:
        return None
    if roster.points is None:
        raise InputError(f"Its total on the platform is not known. To check it, {EXPORT_AGAIN}.")
    totals = [roster.points[places[0]]] if roster.points else []
    totals += [roster.people[0].row[place] for place in columns(header, "maximumgrade")]
    for total in totals:
        if not _is_same(total, sheet.total):
            raise InputError(
                f'"{header[places[0]]}" is out of {total or 0} on the platform, and the sheet is '
                f"out of {sheet.total:g}. Which is right? Either give the assignment "
                f"{sheet.total:g} points, {EXPORT_AGAIN}; or change the sheet's, and release it."
            )
    return places[0]


def _named_for(sheet: Sheet, roster: Roster) -> list[int]:
    """The columns of marks whose header has the sheet's name, or says "Sheet" and its number."""
    calls = [f" {' '.join(words(call))} " for call in (sheet.name, f"sheet {sheet.number}")]
    places = []
    for place, title in enumerate(roster.header):
        is_total = roster.is_from_canvas and not CANVAS_ASSIGNMENT.fullmatch(title)
        is_named = any(call in f" {' '.join(words(title))} " for call in calls)
        if is_named and not is_total and not NOT_POINTS.fullmatch(title):
            places.append(place)
    return places


def _lines(roster: Roster, marks: dict[str, float], column: int | None, sheet: Sheet) -> list[list]:
    """The columns that say who a student is, and then the mark."""
    header = roster.header
    kept = sorted(columns(header, *IDS, FULL_NAME, *PARTS_OF_NAME, "section", "lastmodifiedgrade"))
    if roster.is_from_canvas or roster.is_worksheet:  # they expect all their opening columns
        kept = [place for place in range(kept[-1] + 1) if place != column]
    lines = [[*(header[place] for place in kept), sheet.name if column is None else header[column]]]
    if roster.points and column is not None:
        lines.append([CANVAS_POINTS, *[""] * (len(kept) - 1), roster.points[column]])
    for person in roster.people:
        if person.student in marks:
            lines.append([*(person.row[place] for place in kept), f"{marks[person.student]:g}"])
    return lines
