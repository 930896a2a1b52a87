"""A table before it is understood: rows of cells as text, from a file, a sheet or a frame."""

import datetime
import unicodedata
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

from .dates import DAY

STRPTIME_DAY, EXCEL_DAY = datetime.datetime(1900, 1, 1), datetime.datetime(1899, 12, 31)
_INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))


class Row(NamedTuple):
    """A row's number, as its owner would count it, and its cells."""

    number: int
    cells: list[str]


class RawTable(NamedTuple):
    """One way to see a source as rows: a file cut at one `delimiter`, a `sheet`, or a frame.

    `top` gives a quick look at the first rows, where the header is sought. `rows` gives all.
    """

    name: str
    top: Callable[[], Iterator[Row]]
    rows: Callable[[], Iterator[Row]]
    delimiter: str = ""
    sheet: str = ""


class Number(str):
    """A cell that was stored as a number, so that its point is surely a decimal point."""


class Date(str):
    """A cell that was stored as a date, written here as year-month-day."""


class Broken(str):
    """A cell with no value. The text says what is wrong with it."""


def tidy(text: str) -> str:
    """Text without the differences that cannot be seen, such as a no-break space."""
    return " ".join((text if text.isascii() else text.translate(_INVISIBLE)).split())


def as_cell(value: Any, day_zero: datetime.datetime = STRPTIME_DAY) -> str:
    """A value from a sheet or a frame, as text. The number 7.0 is the name "7".

    A time with no date is often stored as a moment on or soon after a `day_zero`.
    """
    if isinstance(value, str):
        return tidy(unicodedata.normalize("NFC", value))
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value)
    if isinstance(value, float | int | Real | Decimal):
        return _number(value)
    if isinstance(value, datetime.datetime):
        if abs(value.year - day_zero.year) <= 1:
            since = value.replace(tzinfo=None) - day_zero
            if -2 <= since.days < 60:  # programs differ by two days on which it is
                return _clock(since % DAY if since.days < 0 else since)
        return Date(value.isoformat(" ").removesuffix(" 00:00:00"))
    if isinstance(value, datetime.date):
        return Date(value.isoformat())
    if isinstance(value, datetime.time):
        return value.isoformat("auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, datetime.timedelta):
        return _clock(value)
    return str(value)


def _number(value: Any) -> Number:
    if isinstance(value, Integral) or (abs(value) < 1e15 and value == int(value)):
        return Number(int(value))
    return Number(float(value) if isinstance(value, Fraction) else value)


def _clock(since_midnight: datetime.timedelta) -> str:
    minutes, seconds = divmod(round(since_midnight.total_seconds(), 6), 60)
    hours, minutes = divmod(int(minutes), 60)
    rest = f":{seconds:09.6f}".removesuffix(".000000") if seconds else ""
    return f"{hours:02}:{minutes:02}{rest}"
