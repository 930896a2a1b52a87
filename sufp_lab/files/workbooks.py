"""The sheets of an Excel workbook, read with openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice, repeat
from typing import Any

from ..model.errors import InputError, LimitError, SufpError, warn
from .cells import EXCEL_DAY, Broken, RawTable, Row, as_cell
from .limits import MAX_CELLS, MAX_COLUMNS, MAX_UNPACKED, check_rows

# openpyxl's streaming reader leaves these out, so they are looked up in the sheet's XML.
_CELL = re.compile(rb"<(?:\w+:)?c[ >/]")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"')
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')

UNCALCULATED = Broken(
    "is a formula with no stored result. Open the workbook in a spreadsheet program, and save it"
)


def is_workbook(content: bytes) -> bool:
    """Whether a file begins as a zip archive does, or as an old Office document."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


class Workbook:
    """A workbook that is within the limits. Macros and formulas are never run."""

    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name = data, name
        with self._explained():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._check_limits()
            self._book = self._load(formulas=False)
            settings = self._archive.read("xl/workbook.xml")
        self._zero_is_a_stand_in = bool(_NOT_CALCULATED.search(settings))

    def pages(self, wanted: str | None) -> list[RawTable]:
        """The sheet with this name, or else every sheet that is not hidden."""
        sheets = self._book.worksheets
        if wanted is None:
            chosen = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        else:
            chosen = [sheet for sheet in sheets if sheet.title.casefold() == str(wanted).casefold()]
        if not chosen:
            titles = ", ".join(repr(sheet.title) for sheet in sheets)
            raise InputError(f"{self._name} has no sheet named {wanted!r}. It has: {titles}.")
        pages = []
        for sheet in chosen:
            name = f"{self._name}, sheet {sheet.title!r}"
            top, rows = partial(self._top, sheet), partial(self._rows, sheet, name)
            pages.append(RawTable(name, top, rows, sheet=sheet.title))
        return pages

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except SufpError:
            raise
        except Exception as error:  # a damaged file can fail anywhere in zipfile or openpyxl
            raise InputError(
                f"{self._name} is not a sound .xlsx workbook. If it is .xls, .xlsb or .ods, has a "
                "password, or is a zip archive, open it and save it as .xlsx or CSV."
            ) from error

    def _check_limits(self) -> None:
        parts = self._archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise LimitError(
                f"{self._name} unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB. "
                "Save each table as CSV."
            )
        sheets = [part for part in parts if "/worksheets/" in part.filename]
        if sum(len(_CELL.findall(self._archive.read(part))) for part in sheets) > MAX_CELLS:
            raise LimitError(
                f"{self._name} has more than the limit of {MAX_CELLS:,} cells. "
                "Save each table as CSV."
            )

    def _load(self, formulas: bool) -> Any:
        import openpyxl  # it is slow to import

        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            return openpyxl.load_workbook(
                io.BytesIO(self._data), read_only=True, data_only=not formulas, keep_links=False
            )

    def _cells(self, sheet: Any) -> Iterator[tuple[Any, ...]]:
        sheet.reset_dimensions()  # some programs state them wrongly
        rows = sheet.iter_rows()
        while True:
            with self._explained(), warnings.catch_warnings(action="ignore"):
                batch = [row[:MAX_COLUMNS] for row in islice(rows, 64)]
            if not batch:
                return
            yield from batch

    def _top(self, sheet: Any) -> Iterator[Row]:
        for number, row in enumerate(self._cells(sheet), 1):
            yield Row(number, [as_cell(cell.value) for cell in row])

    def _rows(self, sheet: Any, name: str) -> Iterator[Row]:
        xml = self._archive.read(sheet._worksheet_path)
        if _HIDDEN_ROW.search(xml):
            warn(f"{name} has hidden or filtered rows. They were read like the others.")
        formulas: Iterator[tuple[Any, ...]] = repeat(())
        if _FORMULA.search(xml):
            formulas = self._cells(self._load(formulas=True)[sheet.title])
        day_zero = max(EXCEL_DAY, self._book.epoch)  # some workbooks count from 1904
        merged = _MergedCells(xml)
        for number, (row, typed) in enumerate(zip(self._cells(sheet), formulas, strict=False), 1):
            check_rows(number, name)
            if not row:
                continue
            cells = [_text(cell, day_zero) for cell in row]
            for column, (cell, as_typed) in enumerate(zip(row, typed, strict=False)):
                if as_typed.data_type == "f" and self._has_no_result(cell):
                    cells[column] = UNCALCULATED
            yield Row(number, merged.fill(number, cells))

    def _has_no_result(self, cell: Any) -> bool:
        if cell.value is None:
            return cell.data_type == "n"  # otherwise the result is the empty text
        return cell.value == 0 and self._zero_is_a_stand_in


def _text(cell: Any, day_zero: datetime.datetime) -> str:
    if cell.data_type == "e":
        return Broken(f"holds the error {cell.value} in place of a value")
    return as_cell(cell.value, day_zero)


class _MergedCells:
    """Copies the text of a merged cell down into each row that it covers."""

    def __init__(self, xml: bytes) -> None:
        from openpyxl.utils import column_index_from_string

        self._starting: dict[int, list[tuple[int, int]]] = {}
        self._open: dict[int, tuple[int, str]] = {}  # column -> (last row, text)
        for letters, first, last in _MERGED.findall(xml):
            column = column_index_from_string(letters.decode()) - 1
            if column < MAX_COLUMNS:
                self._starting.setdefault(int(first), []).append((column, int(last)))

    def fill(self, number: int, cells: list[str]) -> list[str]:
        self._open = {column: held for column, held in self._open.items() if held[0] >= number}
        for column, (_, text) in self._open.items() if any(cells) else ():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text
        for column, last in self._starting.get(number, ()):
            if column < len(cells):
                self._open[column] = last, cells[column]
        return cells
