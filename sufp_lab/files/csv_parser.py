"""The rows of a CSV file, as spreadsheets and people write it."""

import csv
import io
import unicodedata
from collections.abc import Iterator
from functools import partial

from ..model.errors import InputError
from .cells import RawTable, Row
from .limits import check_rows


def csv_tables(text: str, name: str) -> list[RawTable]:
    """The text cut at each delimiter that it might use. The header will show which is right."""
    text = unicodedata.normalize("NFC", text).rstrip("\x1a\0")
    lines = max(text.count("\n"), text.count("\r"))
    check_rows(lines, name)
    pages = []
    for delimiter in ",;\t|":
        top = partial(_rows, text[:100_000], name, delimiter, False)
        pages.append(
            RawTable(name, top, partial(_rows, text, name, delimiter, True), lines, delimiter)
        )
    return pages


def _rows(text: str, name: str, delimiter: str, strict: bool) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    number, lines_read = 0, 0
    try:
        for number, cells in enumerate(reader, 1):
            if strict and reader.line_num > lines_read + 1 and _swallows_rows(cells, delimiter):
                raise InputError(
                    f"{name}, row {number}: A quote is left open, and swallows the rows below."
                )
            lines_read = reader.line_num
            yield Row(number, [cell.strip().strip("\ufeff\u200b") for cell in cells])
    except csv.Error as error:
        raise InputError(f"{name}, row {number + 1}: {error}. Is a quote left open?") from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """A note may run over several lines, but not over lines that look like rows of the table."""
    later_lines = [line for cell in cells for line in cell.splitlines()[1:]]
    return any(line.count(delimiter) >= max(2, len(cells) - 1) for line in later_lines)
