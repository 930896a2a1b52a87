"""The rows of a CSV file, as spreadsheets and people write it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from functools import partial

from ..model.errors import InputError
from .cells import RawTable, Row, tidy
from .limits import check_rows


def csv_tables(text: str, name: str) -> list[RawTable]:
    """The text cut at each delimiter that it might use. The header will show which is right."""
    text = unicodedata.normalize("NFC", text).rstrip("\x1a\0")
    lines = max(text.count("\n"), text.count("\r"))
    check_rows(lines, name)
    pages = []
    for delimiter in ",;\t|":
        top = partial(_rows, text[:100_000], name, delimiter, False)
        pages.append(RawTable(name, top, partial(_rows, text, name, delimiter, True), delimiter))
    return pages


def _rows(text: str, name: str, delimiter: str, strict: bool) -> Iterator[Row]:
    lines: list[str] = []  # those of the row that is being read

    def source() -> Iterator[str]:
        for line in io.StringIO(text, newline=""):
            lines.append(line)
            yield line

    number = 0
    try:
        reader = csv.reader(source(), delimiter=delimiter, skipinitialspace=True)
        for number, cells in enumerate(reader, 1):
            if strict and len(lines) > 1 and _swallows_rows(cells, lines, delimiter):
                raise InputError(
                    f"{name}, row {number}: A quote is left open, and swallows the rows below."
                )
            lines.clear()
            yield Row(number, [tidy(cell) for cell in cells])
    except csv.Error as error:
        raise InputError(f"{name}, row {number + 1}: {error}. Is a quote left open?") from None


def _swallows_rows(cells: list[str], lines: list[str], delimiter: str) -> bool:
    """A note may run over several lines, if its quote is closed and they are not rows."""
    trimmed = [re.sub(rf'" +(?=[{delimiter}\r\n]|$)', '"', line) for line in lines]
    try:
        next(csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True

    def with_digits(line: list[str]) -> set[int]:
        return {place for place, cell in enumerate(line) if re.search(r"\d", cell)}

    first, *later = (line.split(delimiter) for line in lines)
    numbers = with_digits(first)
    as_wide = [line for line in later if len(cells) - 1 <= len(line) <= len(first)]
    alike = [line for line in as_wide if len(numbers & with_digits(line)) >= min(2, len(numbers))]
    return len(first) >= len(cells) and bool(numbers and alike)
