"""Finding a table's header and rows, in a text file, a workbook or a frame."""

import re
import reprlib
from collections.abc import Iterable
from itertools import islice
from os import PathLike
from typing import Any

from ..model.arguments import is_frame
from ..model.errors import InputError, warn
from .cells import Broken, RawTable, Row, as_cell
from .csv_parser import csv_tables
from .dataframes import frame_table
from .dates import time_of_day
from .decoding import decode
from .file_io import name_of, read_all
from .headers import AMOUNTS, UNSURE_ODDS, Given, Layout, candidates, unit
from .workbooks import Workbook, is_workbook

TITLE_ROWS = 50  # how far down the header may be
ADVICE = {
    "task": "With 'task': None, each row is a task",
    "end": "A 'duration' will do for the 'end'",
} | dict.fromkeys(AMOUNTS, "An amount may be one number for all rows, as in 'value': 1")


class SourceTable:
    """The `rows` of a table. `place` says where in a row each column that was found is."""

    def __init__(
        self, source: Any, layout: Layout, encoding: str | None, sheet: str | None, given: Given
    ) -> None:
        self._layout, self._all_given = layout, given
        self.given = {c: given[c] for c in given if c in layout.required | layout.optional}
        pages = raw_tables(source, layout.name, encoding, sheet)
        page, header = _find_header(pages, layout, self.given)
        self.name, self.delimiter, self.header = page.name, page.delimiter, header.cells
        found = candidates(self.header, layout, self.given)
        self.place = {column: places[0] for column, places in found.items() if places}
        if missing := [column for column, places in found.items() if not places]:
            raise self._lacks(missing)

        self.rows = self._below(header, page.rows())
        self._units = [unit(title) for title in self.header]
        if len(self.rows) > 1 and self._starts_with_units():
            self._units = [cell.strip("()[]") for cell in self.rows.pop(0).cells]
        if not self.rows:
            raise InputError(f"{self.name} has a header but no {layout.name}.")
        for column, places in found.items():
            if column in layout.optional and column not in given:
                places = [i for i in places if any(self.texts(i))]
            if places:
                self.place[column] = self._only(column, places, header.number)
            else:
                del self.place[column]
        if self._ends_with_totals():
            self.rows.pop()
        self._add_constants()

    def reading(self) -> Given:
        """The argument `columns` that would read the table as it is being read."""
        titles = {"probability" if c in UNSURE_ODDS else c: self.title(c) for c in self.place}
        return titles | self.given

    def call(self, changes: Given) -> str:
        """For a message: the call that would read it with these columns changed."""
        return f"{self._layout.call}, columns={self._all_given | changes})"

    def unread(self) -> list[int]:
        """The places that hold something, and are not read."""
        spare = (i for i in range(len(self.header)) if i not in self.place.values())
        return [i for i in spare if any(row.cells[i] for row in self.rows)]

    def titles(self, places: Iterable[int]) -> str:
        """Some headers, for a message."""
        return ", ".join(repr(self.header[i][:60] or f"column {i + 1}") for i in places)

    def unit(self, column: str) -> str:
        """What the header, or a row of units, says that a column is measured in."""
        return self._units[self.place[column]]

    def error(self, row: int, message: object) -> InputError:
        """An error that says where it is."""
        return InputError(f"{self.name}{f', row {row}' if row >= 0 else ''}: {message}")

    def title(self, column: str) -> str:
        """A column's header, as the user wrote it."""
        return self.header[self.place[column]]

    def cell(self, row: Row, column: str) -> str:
        """The text in one cell, which may be empty."""
        text = row.cells[self.place[column]]
        if isinstance(text, Broken):
            raise self.error(row.number, f"The cell under {self.title(column)!r} {text}.")
        return text

    def texts(self, place: int) -> set[str]:
        """The different texts in one column, the empty one included."""
        return {row.cells[place] for row in self.rows}

    def filled(self, row: Row, column: str) -> str:
        """The text in a cell that must not be empty."""
        if not (text := self.cell(row, column)):
            title = self.title(column)
            raise self.error(row.number, f"The cell under {title!r} is empty; fill it in.")
        return str(text)

    def _below(self, header: Row, rows: Any) -> list[Row]:
        width = max(i for i, name in enumerate(header.cells) if name) + 1
        self.header = header.cells[:width]
        again = [name.casefold() for name in self.header]
        kept = []
        for row in rows:
            cells = row.cells
            if row.number <= header.number or not any(cells):
                continue
            if cells[0].startswith("#") and not any(cells[1:]):
                continue
            if cells[0].casefold() == again[0] and [c.casefold() for c in cells[:width]] == again:
                continue
            if len(cells) != width:
                if self.delimiter and any(cells[width:]):
                    raise self.error(
                        row.number,
                        "It has more cells than the header. Put quotes round a name or a number "
                        f"that contains {self.delimiter!r}.",
                    )
                cells[:] = (cells + [""] * width)[:width]
            if any(cells):
                kept.append(row)
        return kept

    def _lacks(self, missing: list[str]) -> InputError:
        """The error for a header that lacks columns. It shows the call that would read them."""
        seen = self.titles(i for i, title in enumerate(self.header) if title)
        has_spare = any(t and i not in self.place.values() for i, t in enumerate(self.header))
        stand_ins = {} if has_spare else {"task": None} | dict.fromkeys(AMOUNTS, 1)
        changes = {column: stand_ins.get(column, "?") for column in missing}
        advice = [f"Say which is which: {self.call(changes)}"]
        advice += ["Put one of your headers for each '?'"] * ("?" in changes.values())
        advice += dict.fromkeys(ADVICE[column] for column in missing if column in ADVICE)
        lacking = [f"{c} ({self.given[c]!r})" if c in self.given else c for c in missing]
        return InputError(
            f"{self.name} needs a header row with the columns {', '.join(self._layout.required)}. "
            f"Missing: {', '.join(lacking)}. Found: {seen or 'nothing'}. {'. '.join(advice)}."
        )

    def _add_constants(self) -> None:
        """Make a column for each constant. With no column of names, a task is named by its row."""
        for column, constant in self.given.items():
            if column in self._layout.required and not isinstance(constant, str):
                self.place[column] = len(self.header)
                self.header.append(column)
                self._units.append("")
                for row in self.rows:
                    row.cells.append(as_cell(f"row {row.number}" if constant is None else constant))

    def _starts_with_units(self) -> bool:
        """Whether the first row has words, and no number, wherever a number or a time belongs."""
        row, names = self.rows[0], [self.place[c] for c in ("task", "u") if c in self.place]
        numeric = [self.place[c] for c in (*AMOUNTS, "start", "end", "duration") if c in self.place]
        cells = [row.cells[place] for place in numeric]
        if not any(cells) or not all(map(_could_be_a_unit, cells)):
            return False
        if names and not any(re.search(r"^[^(\[]*\w", row.cells[place]) for place in names):
            return True  # it has no name, so it is no task or edge
        if len(cells) > 1:  # a single word is more likely a slip
            warn(f"{self.name}: Row {row.number} has no numbers, and was taken for a row of units.")
        return len(cells) > 1

    def _ends_with_totals(self) -> bool:
        """Whether the last row says "Total", has no place or time, and is no task's later row."""
        last = self.rows[-1].cells
        where = next(self.place[c] for c in ("v", "to", "end", "start") if c in self.place)
        label = next(cell for cell in last if cell)
        if last[where] or label.casefold().rstrip(":") not in ("total", "totals", "sum"):
            return False
        return len(self.rows) > 1 and not any(label in row.cells for row in self.rows[:-1])

    def _only(self, column: str, places: list[int], header_row: int) -> int:
        """The one place of a column. An `id` and a `name` may both be there if they agree."""
        titles = [self.header[i] for i in places]
        if len(places) == 1:
            return places[0]
        if len({title.casefold() for title in titles}) == 1:
            raise self.error(header_row, f"The column {titles[0]!r} is repeated; keep one.")
        if column == "task":
            keys = {tuple(row.cells[i] for i in places) for row in self.rows}
            if all(len(set(names)) == len(keys) for names in zip(*keys, strict=True)):
                return max(places, key=lambda i: "id" not in self.header[i].casefold())
        raise self.error(
            header_row,
            f"{' and '.join(map(repr, titles))} could each be the column {column!r}. "
            f"Say which, as in {self.call({column: titles[0]})}."
            + " For neither, give None."
            * (column in self._layout.optional),
        )


def _could_be_a_unit(cell: str) -> bool:
    """Such as kW, m3 or hh:mm."""
    has_a_number = re.search(r"(?<![a-zA-Z^])\d", cell) or time_of_day(cell) is not None
    return not (has_a_number or isinstance(cell, Broken))


def raw_tables(source: Any, what: str, encoding: str | None, sheet: str | None) -> list[RawTable]:
    """Each way to see a source as rows. `what` says what they list, for messages."""
    if is_frame(source):
        return [frame_table(source, f"The frame of {what}")]
    if not isinstance(source, str | PathLike) and not hasattr(source, "read"):
        raise InputError(
            f"The {what} must be the path of a CSV file or a workbook, an open file or a "
            f"pandas frame, not {reprlib.repr(source)}."
        )
    name = name_of(source, f"The table of {what}")
    content = read_all(source, name)
    if isinstance(content, bytes) and is_workbook(content):
        return Workbook(content, name).pages(sheet)
    return csv_tables(decode(content, name, encoding), name)


def _find_header(pages: list[RawTable], layout: Layout, given: Given) -> tuple[RawTable, Row]:
    """The page that holds the table and its header row, or else whatever comes nearest."""
    tries = [(*_best_row(page, layout, given), page) for page in pages]
    fitting = [(page, row) for (missing, _), row, page in tries if not missing]
    if not fitting:
        _, row, page = min(tries, key=lambda attempt: attempt[0])
        return page, row
    named = [(page, row) for page, row in fitting if page.sheet.casefold() == layout.name]
    if fitting[0][0].sheet and len(fitting) > 1 and not named:
        titles = " and ".join(repr(page.sheet) for page, _ in fitting)
        keyword = "sheet=" if layout.name == "bookings" else "sheets=(edges, tasks)"
        raise InputError(
            f"The sheets {titles} could each hold the {layout.name}. Name the right one "
            f"{layout.name!r}, or choose it with {keyword}."
        )
    return (named or fitting)[0]


def _best_row(page: RawTable, layout: Layout, given: Given) -> tuple[tuple[int, int], Row]:
    """The first row that lacks the fewest columns and then has the most words, with that score."""
    best = (len(layout.required) + len(given), 0), Row(0, [])
    for row in islice(page.top(), TITLE_ROWS):
        missing = sum(not places for places in candidates(row.cells, layout, given).values())
        score = missing, -sum(cell[:1].isalpha() for cell in row.cells)
        if any(row.cells) and score < best[0]:
            best = score, row
        if not missing:
            break
    return best
