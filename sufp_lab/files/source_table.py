"""Finding a table's header and rows, in a text file, a workbook or a frame."""

import reprlib
from itertools import islice
from os import PathLike
from typing import Any

from ..evaluation.progress import counted, show_progress
from ..model.arguments import is_frame
from ..model.errors import InputError
from .cells import Broken, RawTable, Row
from .csv_parser import csv_tables
from .dataframes import frame_table
from .decoding import decode
from .headers import Layout, candidates
from .storage import name_of, read_all
from .workbooks import Workbook, is_workbook

TITLE_ROWS = 50  # how far down the header may be


class SourceTable:
    """The `rows` of a table. `place` says where in a row each column that was found is."""

    def __init__(
        self, source: Any, layout: Layout, encoding: str | None, sheet: str | None
    ) -> None:
        page, header = _find_header(_pages(source, layout, encoding, sheet), layout)
        self.name, self.delimiter, self.header = page.name, page.delimiter, header.cells
        with show_progress(layout.name, page.length) as stage:
            self.rows = self._below(header, counted(page.rows(), stage))
        if not self.rows:
            raise InputError(f"{self.name} has a header but no {layout.name}.")
        self.place: dict[str, int] = {}
        for column, places in candidates(self.header, layout).items():
            if column in layout.optional:
                places = [i for i in places if any(self.texts(i))]
            if places:
                self.place[column] = self._only(column, places, header.number)
        if self._ends_with_totals():
            self.rows.pop()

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

    def _ends_with_totals(self) -> bool:
        """Whether the last row says "Total", has no far end, and is not a task's later row."""
        far_end = next(self.place[column] for column in ("v", "to", "end") if column in self.place)
        last = self.rows[-1].cells
        label = next(cell for cell in last if cell)
        if last[far_end] or label.casefold().rstrip(":") not in ("total", "totals", "sum"):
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
            f"Rename the right one {column!r}.",
        )


def _pages(source: Any, layout: Layout, encoding: str | None, sheet: str | None) -> list[RawTable]:
    if is_frame(source):
        return [frame_table(source, f"The frame of {layout.name}")]
    if not isinstance(source, str | PathLike) and not hasattr(source, "read"):
        raise InputError(
            f"The {layout.name} must be the path of a CSV file or a workbook, an open file or a "
            f"pandas frame, not {reprlib.repr(source)}."
        )
    name = name_of(source, f"The table of {layout.name}")
    content = read_all(source, name)
    if isinstance(content, bytes) and is_workbook(content):
        return Workbook(content, name).pages(sheet)
    return csv_tables(decode(content, name, encoding), name)


def _find_header(pages: list[RawTable], layout: Layout) -> tuple[RawTable, Row]:
    """The page that holds the table, and its header row."""
    tries = [(*_best_row(page, layout), page) for page in pages]
    fitting = [(page, row) for missing, row, page in tries if not missing]
    if not fitting:
        missing, row, page = min(tries, key=lambda attempt: len(attempt[0]))
        seen = ", ".join(repr(cell[:30]) for cell in row.cells[:12] if cell) or "nothing"
        raise InputError(
            f"{page.name} needs a header row with the columns {', '.join(layout.required)}. "
            f"Missing: {', '.join(missing)}. Found: {seen}. Rename or add columns to match."
        )
    named = [(page, row) for page, row in fitting if page.sheet.casefold() == layout.name]
    if fitting[0][0].sheet and len(fitting) > 1 and not named:
        titles = " and ".join(repr(page.sheet) for page, _ in fitting)
        keyword = "sheet=" if layout.name == "bookings" else "sheets=(edges, tasks)"
        raise InputError(
            f"The sheets {titles} could each hold the {layout.name}. Name the right one "
            f"{layout.name!r}, or choose it with {keyword}."
        )
    return (named or fitting)[0]


def _best_row(page: RawTable, layout: Layout) -> tuple[list[str], Row]:
    """The first row that comes nearest to being a header, and the columns that it lacks."""
    best = None
    for row in islice(page.top(), TITLE_ROWS):
        found = candidates(row.cells, layout)
        missing = [column for column in layout.required if not found[column]]
        if any(row.cells) and (best is None or len(missing) < len(best[0])):
            best = missing, row
        if not missing:
            break
    return best or (list(layout.required), Row(0, []))
