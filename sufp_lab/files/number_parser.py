"""Reading the numbers in a table, whichever decimal mark it uses."""

import re
from collections.abc import Iterable

from ..model.errors import InputError
from ..model.numbers import non_negative
from .cells import Number, Row
from .source_table import SourceTable

_GROUPED = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN_SIGNS = str.maketrans("−－．，０１２３４５６７８９", "--.,0123456789")
_USUAL_MARK = {",": ".", ";": ","}  # the decimal mark that goes with a delimiter
# What may stand beside a number.
_SIGNS = {"probability": "%", "chance": "%", "weight": "%", "value": "$€£¥"}


def readings(text: str) -> dict[str, float]:
    """What `text` means with a decimal point, and with a decimal comma, where it is valid."""
    text = re.sub(r"\s", " ", text).translate(_PLAIN_SIGNS).strip()
    found = {}
    for mark, other in (".,", ",."):
        if _GROUPED[mark].fullmatch(text) and re.match(r"[+-]?[.,]?\d", text):
            found[mark] = float(re.sub(f"[{other} '’]", "", text).replace(mark, "."))
    return found


def as_share(text: str) -> float | None:
    """Roughly what a cell would mean as a chance or a count: 0,9 or 90% or 9/10."""
    top, _, bottom = text.replace("%", "/100").partition("/")
    above, below = readings(top), readings(bottom or "1")
    if above and below and all(below.values()):
        return min(above.values()) / min(below.values())
    return None


class NumberParser:
    """Reads a table's numbers. Other numbers, or `decimal`, settle what 1,250 means."""

    def __init__(self, table: SourceTable, columns: Iterable[str], decimal: str | None) -> None:
        if not (decimal is None or decimal in (".", ",")):
            raise InputError(f"decimal is {decimal!r}; it must be '.' or ','.")
        self._table, self._decimal = table, decimal
        self._readings: dict[str, dict[str, float]] = {}
        self._known: dict[tuple[str, str], float] = {}
        for column in set(columns) & set(table.place):
            cells = (row.cells[table.place[column]] for row in table.rows)
            texts = {cell for cell in cells if not isinstance(cell, Number)}
            signs = _SIGNS.get(column, "")
            if len({sign for sign in signs for text in texts if sign in text}) > 1:
                raise InputError(f"{table.name}: the values are in several currencies; use one.")
            for text in texts:
                self._readings[text.strip(signs)] = readings(text.strip(signs))
        self._shown = {next(iter(r)) for r in self._readings.values() if len(r) == 1}
        self._marks = self._shown
        self._point_is_usual = table.delimiter != ";"

    def agree_with(self, other: "NumberParser") -> None:
        """If this table does not show its decimal mark, take that of the other of the pair."""
        if self._shown:
            return
        own, theirs = self._table.delimiter, other._table.delimiter
        self._marks = other._shown
        if own != theirs and own in _USUAL_MARK and other._shown:
            self._marks = other._shown | {_USUAL_MARK[own]}  # if these differ, we must ask
        if theirs == ";" and own != ",":
            self._point_is_usual = False

    def read(self, row: Row, column: str) -> float:
        """The number, 0 or more, in one cell."""
        text = self._table.cell(row, column)
        is_text = not isinstance(text, Number)
        if is_text and (column, text) in self._known:
            return self._known[column, text]
        number = self.signed(row, column)
        in_percent = text.endswith("%") or self._table.unit(column) == "%"
        if in_percent and _SIGNS.get(column) == "%":
            number /= 100
        try:
            number = non_negative(number, f"The {column}")
        except InputError as error:
            raise self._table.error(row.number, error) from None
        if is_text:
            self._known[column, text] = number
        return number

    def signed(self, row: Row, column: str) -> float:
        """The number in one cell, as it stands. A probability may also be written 1/4."""
        text, signs = self._table.cell(row, column), _SIGNS.get(column, "")
        if isinstance(text, Number):
            return float(text)
        if signs == "%" and (parts := re.fullmatch(r"(\d{1,15})/([1-9]\d{0,14})", text)):
            return int(parts[1]) / int(parts[2])
        options = self._readings.get(text.strip(signs)) or readings(text.strip(signs))
        if self._decimal:
            options = {mark: n for mark, n in options.items() if mark == self._decimal}
        if not options or text.startswith("%"):
            found = f"{text[:40]!r}, which is not a plain number" if text else "empty"
            raise self._table.error(row.number, f"The {column} is {found}.")
        if len(set(options.values())) == 1:
            return next(iter(options.values()))
        if len(self._marks) == 1:
            return options[next(iter(self._marks))]
        if not self._marks and "." in text and self._point_is_usual:
            return options["."]
        raise self._table.error(
            row.number,
            f"The {column} {text!r} could be {options['.']:g} or {options[',']:g}. "
            "Pass decimal='.' or decimal=',' to say which mark is the decimal one.",
        )
