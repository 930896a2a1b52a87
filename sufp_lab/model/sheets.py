"""Reading a CSV file as spreadsheets and people write it: its rows, and its numbers."""

import csv
import difflib
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from .errors import InputError, LimitError
from .numbers import non_negative
from .text import FilePath, read_text

MAX_ROWS = 2_000_000
TITLE_ROWS = 50  # how far down the header may be


class Row(NamedTuple):
    """A row's cells by column name, and its number in the file."""

    number: int
    cells: dict[str, str]


class Sheet:
    """The `rows` of a table, wherever its header is and whatever separates its cells."""

    def __init__(
        self, path: FilePath, required: list[str], optional: list[str], encoding: str | None
    ) -> None:
        self.path, text = path, unicodedata.normalize("NFC", read_text(path, encoding))
        if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
            raise LimitError(f"{path} has more than the limit of {MAX_ROWS:,} rows.")
        self.delimiter, start, header = self._find_header(text, required)
        for name in header:
            if name in required + optional and header.count(name) > 1:
                raise self.error(start, f"The column {name!r} is repeated; keep one.")
            for wanted in set(optional) - set(header):
                if (
                    name == wanted[0]
                    or wanted[:4] in name
                    or difflib.get_close_matches(name, [wanted])
                ):
                    raise self.error(start, f"Is {name!r} the column {wanted!r}? Rename it.")
        place = {name: header.index(name) for name in required + optional if name in header}
        width = max(i for i, name in enumerate(header) if name) + 1

        self.rows: list[Row] = []
        for number, cells in islice(self._records(text, self.delimiter, True), start, None):
            comment = cells[:1] and cells[0].startswith("#") and not any(cells[1:])
            if comment or not any(cells) or [cell.casefold() for cell in cells] == header:
                continue
            if any(cells[width:]):
                raise self.error(
                    number,
                    f"It has more cells than the header. Put quotes round a name or a number "
                    f"that contains {self.delimiter!r}.",
                )
            cells += [""] * (width - len(cells))
            self.rows.append(Row(number, {name: cells[i] for name, i in place.items()}))

    def error(self, row: int, message: object) -> InputError:
        """An error that says where it is."""
        return InputError(f"{self.path}, row {row}: {message}")

    def _records(self, text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
        lines = io.StringIO(text.rstrip("\x1a\0"), newline="")
        reader, number = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
        try:
            for number, cells in enumerate(reader, 1):
                if strict and any(cell.count("\n") and delimiter in cell for cell in cells):
                    self._check_quotes(number, cells, delimiter)
                yield number, [cell.strip().strip("\ufeff\u200b") for cell in cells]
        except csv.Error as error:
            raise self.error(number + 1, f"{error}. Is a quote left open?") from None

    def _check_quotes(self, number: int, cells: list[str], delimiter: str) -> None:
        """A note may run over several lines, but not lines that look like rows of the table."""
        for line in (line for cell in cells for line in cell.splitlines()[1:]):
            if line.count(delimiter) >= max(2, len(cells) - 1):
                raise self.error(number, "A quote is left open, and swallows the rows below.")

    def _find_header(self, text: str, required: list[str]) -> tuple[str, int, list[str]]:
        missing = required
        for delimiter in ",;\t|":
            for number, cells in islice(
                self._records(text[:100_000], delimiter, False), TITLE_ROWS
            ):
                header = [cell.casefold() for cell in cells]
                missing = min(missing, [name for name in required if name not in header], key=len)
                if not missing:
                    return delimiter, number, header
        raise InputError(
            f"{self.path} needs a header row with the columns {', '.join(required)}. "
            f"Missing: {', '.join(missing)}."
        )


_GROUPED = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def _readings(text: str) -> dict[str, float]:
    """What `text` means with a decimal point, and with a decimal comma, where it is valid."""
    text = re.sub(r"\s", " ", text).replace("−", "-")
    readings = {}
    for mark, other in (".,", ",."):
        if _GROUPED[mark].fullmatch(text) and re.match(r"[+-]?[.,]?\d", text):
            readings[mark] = float(re.sub(f"[{other} '’]", "", text).replace(mark, "."))
    return readings


class Numbers:
    """Reads a sheet's numbers. Its other numbers, or `decimal`, settle what 1,250 means."""

    def __init__(self, sheet: Sheet, columns: Iterable[str], decimal: str | None) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f"decimal is {decimal!r}; it must be '.' or ','.")
        texts = {row.cells.get(column, "") for column in columns for row in sheet.rows}
        self._sheet, self._decimal = sheet, decimal
        self._readings = {text: _readings(text.removesuffix("%").strip()) for text in texts}
        self._marks = {next(iter(r)) for r in self._readings.values() if len(r) == 1}

    def read(self, row: Row, column: str) -> float:
        """The number in one cell. A probability may also be written 25% or 1/4."""
        text = row.cells[column]
        readings = self._readings[text]
        if column == "probability" and (parts := re.fullmatch(r"(\d{1,15})/([1-9]\d{0,14})", text)):
            return int(parts[1]) / int(parts[2])
        if self._decimal:
            readings = {mark: n for mark, n in readings.items() if mark == self._decimal}
        if not readings or (text.endswith("%") and column != "probability"):
            found = f"{text[:40]!r}, which is not a plain number" if text else "empty"
            raise self._sheet.error(row.number, f"The {column} is {found}.")
        if len(set(readings.values())) == 1:
            number = next(iter(readings.values()))
        elif len(self._marks) == 1:
            number = readings[next(iter(self._marks))]
        elif not self._marks and "." in text and self._sheet.delimiter != ";":
            number = readings["."]
        else:
            raise self._sheet.error(
                row.number,
                f"The {column} {text!r} could be {readings['.']:g} or {readings[',']:g}. "
                "Pass decimal='.' or decimal=',' to say which mark is the decimal one.",
            )
        try:
            return non_negative(number / 100 if text.endswith("%") else number, f"The {column}")
        except InputError as error:
            raise self._sheet.error(row.number, error) from None
