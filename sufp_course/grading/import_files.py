"""The files that take marks to the platform: one for each sheet. They can only add what we know.

Each has only final marks, and never a blank, which would erase one. The class list says what the
platform held when it was exported, and .grading/exported.json what we have written since.
"""

import json
import math
import re
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path

from sufp_lab.model.errors import InputError

from ..storage import back_up, write
from .class_folder import STORE
from .csv_export import write_csv
from .results import COMPLETE, NEEDS_MARKING, StudentResult
from .roster import CANVAS_POINTS, FULL_NAME, IDS, PARTS_OF_NAME, Roster, columns, words
from .sheets import Sheet

EXPORTED = f"{STORE}/exported.json"
NO_MARK = "", "-"
CANVAS_ASSIGNMENT = re.compile(r".* \(\d+\)")  # other columns are totals
NOT_POINTS = re.compile(r".* \((Percentage|Letter|Feedback)\)")  # as Moodle calls them
EXPORT_AGAIN = "export the class list again, and pass it with --roster"


@dataclass
class Exported:
    """What has been written for one sheet."""

    marks: dict[str, list[float]] = field(default_factory=dict)  # by student, the latest last
    in_file: dict[str, float] = field(default_factory=dict)
    is_open: bool = False  # some work still needed marking, so the file was to grow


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
    listed = {person.student for person in roster.people}
    final = {r.student: r.total for r in rows if r.status == COMPLETE and r.student in listed}
    history = load_exported(folder)
    exported = history.setdefault(sheet.name, Exported())
    marks = final if roster.is_fresh else _not_yet_sent(final, exported, was_run)
    column = _column_of(sheet, roster) if marks else None
    if column is not None:
        marks = _not_on_the_platform(marks, roster, column, sheet, exported)

    path = folder / "returns" / f"{sheet.name}.csv"
    is_same_file = marks == exported.in_file and path.exists()
    left_out = (exported.in_file.keys() & final.keys()) - marks.keys()
    earlier = back_up(folder, path) if left_out and path.exists() and not roster.is_fresh else None
    if marks:
        write_csv(path, _lines(roster, marks, column, sheet), "utf-8")  # Canvas takes no BOM
    else:
        path.unlink(missing_ok=True)
    if marks and (roster.is_fresh or not is_same_file):
        where = "in a new column" if column is None else f'under "{roster.header[column]}"'
        print(f"To import: returns/{path.name}, {where}, out of {sheet.total:g}.", end=" ")
        print(f"Marks: {len(marks)}.")
    if earlier:
        print(f"  It does not repeat the last file. If you never imported that, it is {earlier}")

    for student, mark in marks.items():
        exported.marks[student] = [m for m in exported.marks.get(student, []) if m != mark] + [mark]
    exported.in_file = marks
    exported.is_open = any(row.status == NEEDS_MARKING for row in rows)
    save_exported(folder, history)


def _not_yet_sent(final: dict[str, float], exported: Exported, was_run: bool) -> dict[str, float]:
    """With an old list we cannot see what was changed by hand, so no mark is sent twice.

    But while a marker works through one batch, the file grows.
    """
    new = {s for s in final if exported.marks.get(s, [])[-1:] != [final[s]]}
    is_next_batch = new and (was_run or not exported.is_open)
    wanted = new if is_next_batch else new | exported.in_file.keys()
    return {student: final[student] for student in final if student in wanted}


def _not_on_the_platform(
    marks: dict[str, float], roster: Roster, column: int, sheet: Sheet, exported: Exported
) -> dict[str, float]:
    """The marks for which the platform has nothing, or only an earlier one of ours."""
    wanted = {}
    for person in roster.people:
        student = person.student
        if student not in marks:
            continue
        mark = marks[student]
        theirs = person.row[column]
        ours = exported.marks.get(student, [])
        # If the new mark has gone out already, an old one there may have been put back by hand.
        may_be_imported = ours[-1:] == [mark] and roster.is_fresh and not exported.is_open
        is_ours = any(_is_same(theirs, earlier) for earlier in ours) and not may_be_imported
        if _is_same(theirs, mark):
            exported.marks[student] = [mark]
        elif theirs in NO_MARK or is_ours:
            wanted[student] = mark
        else:
            print(
                f"{person.name} ({student}), {sheet.name}: left out of the import. The platform "
                f"has {theirs}, which someone may have entered. If our {mark:g} is right, enter it."
            )
    return wanted


def _is_same(text: str, points: float) -> bool:
    """Platforms show two decimals, after a point or a comma."""
    try:
        return math.isclose(float(text.replace(",", ".")), points, abs_tol=0.0051)
    except ValueError:
        return False


def sheet_of_worksheet(roster: Roster, rows: list[StudentResult]) -> str | None:
    """Moodle's worksheet is for one assignment: the sheet that came in under its numbers."""
    numbers = {words(person.row[0])[-1] for person in roster.people}
    uploads = [(row.sheet, row.upload.user) for row in rows if row.sheet and row.upload]
    everyone = Counter(sheet for sheet, _ in uploads)
    its_own = Counter(sheet for sheet, number in uploads if number in numbers)
    candidates = [sheet for sheet in its_own if 2 * its_own[sheet] > everyone[sheet]]
    return max(candidates, key=lambda sheet: (its_own[sheet], sheet), default=None)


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
