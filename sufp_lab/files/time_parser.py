"""Reading the times in a table: numbers, times of day, dates, and lengths of time."""

import math
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from ..model.errors import InputError, warn
from .cells import Date, Number, Row
from .dates import (
    date_and_time,
    day_comes_first,
    has_day_or_month_first,
    length_of_time,
    time_of_day,
    unit_of_time,
)
from .number_parser import NumberParser, readings
from .source_table import SourceTable

DIGITS = 13  # of the table's largest moment; beyond them 0.1 + 0.2 and 0.3 are the same


def _kind(moment: Any) -> str:
    if isinstance(moment, datetime):
        return "a date with a time zone" if moment.tzinfo else "a date"
    return "a time of day" if isinstance(moment, timedelta) else "a plain number"


class TimeParser:
    """Reads a table's moments, which must all be of one kind."""

    def __init__(
        self, table: SourceTable, numbers: NumberParser, dayfirst: bool | None, unit: str | None
    ) -> None:
        if dayfirst is not None and not isinstance(dayfirst, bool):
            raise InputError(f"dayfirst must be True or False, not {dayfirst!r}.")
        if unit is not None and not unit_of_time(str(unit)):
            raise InputError(f"duration_unit is {unit!r}; give seconds, minutes, hours or days.")
        self._table, self._numbers, self._unit = table, numbers, unit

        texts = self._texts("start", "end", "date", "end date")
        self._dayfirst = day_comes_first(texts) if dayfirst is None else dayfirst
        if any(isinstance(t, Date) for t in texts) and any(map(has_day_or_month_first, texts)):
            warn(
                f"{table.name} holds some dates as dates and some as text. A spreadsheet does that "
                "when it expects the day and the month the other way round: check them."
            )
        self.dates_matter = len(self._texts("date")) > 1 or "end date" in table.place

        # Alone, 9.30 is a number, and sorts as the time would. Beside 10:15, it is a time.
        as_numbers = {text: readings(text).values() for text in self._texts("start", "end")}
        others = [text for text, options in as_numbers.items() if not options]
        self._has_clock = self.dates_matter or any(time_of_day(t) is not None for t in others)
        sizes = [abs(n) for options in as_numbers.values() for n in options if math.isfinite(n)]
        self._places = max(0, DIGITS - 1 - math.floor(math.log10(max(sizes, default=0) or 1)))
        self._known: dict[str, Any] = {}
        self._kinds: dict[str, tuple[str, int]] = {}

    def _texts(self, *columns: str) -> set[str]:
        places = [self._table.place[column] for column in columns if column in self._table.place]
        return {text for place in places for text in self._table.texts(place) if text}

    def after_duration(self, row: Row, start: Any) -> Any:
        """The end of the booking in this row."""
        table, text = self._table, self._table.filled(row, "duration")
        if isinstance(start, float):
            if self._unit:
                raise InputError("The starts are plain numbers, so duration_unit cannot apply.")
            return round(start + self._numbers.read(row, "duration"), self._places)
        stated = self._unit or table.unit("duration")
        if text.count(":") == 1 and stated and not stated.casefold().startswith("h"):
            raise table.error(
                row.number,
                f"The duration {text} is in {stated}? Write it as hours:minutes:seconds.",
            )
        if (length := length_of_time(text)) is not None:
            return start + length
        amount = self._numbers.read(row, "duration")
        if unit := unit_of_time(stated):
            return start + amount * unit
        raise table.error(
            row.number,
            f"The duration is {text}, but in what unit? Pass duration_unit='minutes', or "
            "'seconds', 'hours' or 'days'.",
        )

    def moment(self, row: Row, column: str) -> Any:
        """The start or the end in one row."""
        text = self._table.filled(row, column)
        if text not in self._known or isinstance(self._known[text], float):
            self._known[text] = self._parse(row, column, text)
        return self._like_the_first("start", row, column, self._known[text])

    def _like_the_first(self, first: str, row: Row, column: str, moment: Any) -> Any:
        """The moment, if it is of the same kind as the top cell of the column `first`."""
        kind, number = self._kinds.setdefault(first, (_kind(moment), row.number))
        if _kind(moment) != kind:
            raise self._table.error(
                row.number,
                f"The {column} {self._table.cell(row, column)!r} is {_kind(moment)}, but the "
                f"{first} in row {number} is {kind}. Write them all in the same way.",
            )
        return moment

    def _parse(self, row: Row, column: str, text: str) -> Any:
        is_stored_number = isinstance(self._table.cell(row, column), Number)
        if self._has_clock and not is_stored_number and (time := time_of_day(text)) is not None:
            return time
        if options := set(readings(text).values()):
            number = options.pop() if len(options) == 1 else self._numbers.signed(row, column)
            if math.isfinite(number):
                return round(number, self._places)
        if date := self._date(row, text):
            return date
        raise self._table.error(
            row.number,
            f"The {column} {text[:40]!r} is not a date, a time or a number. Write it as "
            "2026-01-03, 9:30, 2026-01-03 9:30 or 2026-01-03 9:30+01:00.",
        )

    def _date(self, row: Row, text: str) -> datetime | None:
        try:
            return date_and_time(text, self._dayfirst)
        except InputError as error:
            raise self._table.error(row.number, error) from None

    def day(self, row: Row, column: str) -> datetime:
        """A date that has no time."""
        text = self._table.filled(row, column)
        day = self._date(row, text)
        if day is None or day != day.replace(hour=0, minute=0, second=0, microsecond=0):
            raise self._table.error(
                row.number,
                f"Write {text!r}, under {self._table.title(column)!r}, as 2026-01-03. If that "
                f"column is beside the point, call {self._table.call({column: None})}.",
            )
        return self._like_the_first("date", row, column, day)

    def days_at(self, place: int, rows: list[Row]) -> list[datetime] | None:
        """The dates in a column that is not read. None if it holds anything else."""
        days = []
        with suppress(InputError):
            for row in rows:
                if not (day := date_and_time(row.cells[place], self._dayfirst)):
                    return None
                days.append(day)
            return days
        return None
