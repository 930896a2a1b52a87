"""When each booking starts and ends, and what becomes of one that passes midnight."""

import math
import re
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ..model.errors import InputError, warn
from .cells import Date, Number, Row, as_cell
from .dates import DAY, date_and_time, day_comes_first, has_day_or_month_first, time_of_day
from .number_parser import NumberParser, readings
from .source_table import SourceTable

LONGEST_NIGHT = timedelta(hours=12)  # "9:00 to 5:00" is more likely a slip than twenty hours
TIME_COLUMNS = "start", "end", "date", "end date"


class Interval(NamedTuple):
    """Two numbers, two times since midnight, or two dates with their times."""

    start: Any
    end: Any


def _kind(moment: Any) -> str:
    if isinstance(moment, datetime):
        return "a date with a time zone" if moment.tzinfo else "a date"
    return "a time of day" if isinstance(moment, timedelta) else "a plain number"


class IntervalReader:
    """Reads the span of each row. All the moments of one table must be of one kind."""

    def __init__(
        self, table: SourceTable, numbers: NumberParser, dayfirst: bool | None, day_starts: Any
    ) -> None:
        if dayfirst is not None and not isinstance(dayfirst, bool):
            raise InputError(f"dayfirst must be True or False, not {dayfirst!r}.")
        self._table, self._numbers = table, numbers
        self._day_starts = None if day_starts is None else time_of_day(as_cell(day_starts))
        if day_starts is not None and (self._day_starts is None or self._day_starts >= DAY):
            raise InputError(f"day_starts must be a time such as '6:00', not {day_starts!r}.")

        if "end date" in table.place and "date" not in table.place:
            raise InputError(f"{table.name} has end dates, so it needs a 'start date' too.")

        texts = self._texts(TIME_COLUMNS)
        self._dayfirst = day_comes_first(texts) if dayfirst is None else dayfirst
        if any(isinstance(t, Date) for t in texts) and any(map(has_day_or_month_first, texts)):
            warn(
                f"{table.name} holds some dates as dates and some as text. A spreadsheet does that "
                "when it expects the day and the month the other way round: check them."
            )
        # Alone, 9.30 is a number, and sorts as the time would. Beside 10:15, it is a time.
        others = [text for text in self._texts(("start", "end")) if not readings(text)]
        self._dates = self._texts(("date",))
        self._dates_matter = len(self._dates) > 1 or "end date" in table.place
        self._has_clock = self._dates_matter or any(time_of_day(t) is not None for t in others)
        self._known: dict[str, Any] = {}
        self._first: tuple[str, int] | None = None

    def _texts(self, columns: tuple[str, ...]) -> set[str]:
        places = [self._table.place[column] for column in columns if column in self._table.place]
        return {text for place in places for text in self._table.texts(place) if text}

    def read(self, row: Row, name: str) -> Interval:
        """The span in one row, whose end is after its start."""
        start, end = self._moment(row, "start"), self._moment(row, "end")
        times = f"from {self._table.cell(row, 'start')} to {self._table.cell(row, 'end')}"
        problem = f"Booking {name!r} runs {times}"
        if isinstance(start, timedelta):
            start, end = self._on_the_clock(row, start, end, problem)
        elif not isinstance(start, datetime) and self._dates_matter:
            raise self._table.error(row.number, f"{problem}. Beside a date, write times as 9:00.")
        if start == end:
            raise self._table.error(
                row.number,
                f"{problem}, which takes no time. Remove it, or give it a later end: a booking "
                "for a whole day ends on the next date, or at 24:00.",
            )
        if start > end:
            raise self._table.error(
                row.number,
                f"{problem}, so it ends before it starts. If it passes midnight, write times as "
                "22:00 and 2:00, or give the end its own date.",
            )
        return Interval(start, end)

    def _moment(self, row: Row, column: str) -> Any:
        text = self._table.filled(row, column)
        if text not in self._known or isinstance(self._known[text], float):
            self._known[text] = self._parse(row, column, text)
        moment = self._known[text]
        self._first = self._first or (_kind(moment), row.number)
        if _kind(moment) != self._first[0]:
            raise self._table.error(
                row.number,
                f"The {column} {text!r} is {_kind(moment)}, but the start in row {self._first[1]} "
                f"is {self._first[0]}. Write them all in the same way.",
            )
        return moment

    def _parse(self, row: Row, column: str, text: str) -> Any:
        is_stored_number = isinstance(self._table.cell(row, column), Number)
        if self._has_clock and not is_stored_number and (time := time_of_day(text)) is not None:
            return time
        if options := set(readings(text).values()):
            number = options.pop() if len(options) == 1 else self._numbers.signed(row, column)
            if math.isfinite(number):
                return number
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

    def _day(self, row: Row, column: str) -> datetime:
        text = self._table.filled(row, column)
        day = self._date(row, text)
        if day is None or day != day.replace(hour=0, minute=0, second=0, microsecond=0):
            title = self._table.title(column)
            raise self._table.error(row.number, f"Write {text!r}, under {title!r}, as 2026-01-03.")
        return day

    def _on_the_clock(self, row: Row, start: timedelta, end: timedelta, problem: str) -> Interval:
        """Two times of day, with their dates if the table has them."""
        table = self._table
        start_is_bare = re.fullmatch(r"[1-9]\d?[:.]\d\d", table.cell(row, "start"))
        if start_is_bare and "p" in table.cell(row, "end").lower() and start + DAY / 2 < end:
            raise table.error(row.number, f"{problem}. Is its start am or pm? Write which.")
        if "end date" in table.place and table.cell(row, "end date"):
            return Interval(self._day(row, "date") + start, self._day(row, "end date") + end)
        if end < start:
            end += DAY
            if end - start > LONGEST_NIGHT and end != DAY and self._day_starts is None:
                raise table.error(
                    row.number,
                    f"{problem}. Does it really last into the next day? If so, pass "
                    "day_starts='0:00'. If not, correct it, with a 24-hour clock or am and pm.",
                )
        if self._day_starts and start < self._day_starts:
            start, end = start + DAY, end + DAY
        if self._dates_matter:
            day = self._day(row, "date")
            return Interval(day + start, day + end)
        return Interval(start, end)

    def check_the_small_hours(self, spans: dict[str, Interval]) -> None:
        """After 22:00 to 2:00, does a start at 1:00 mean that night, or the morning before?"""
        late = max(spans, key=lambda name: spans[name].end)
        early = min(spans, key=lambda name: spans[name].start)
        is_undated = isinstance(spans[late].end, timedelta) and not self._dates
        if is_undated and self._day_starts is None and spans[early].start + DAY < spans[late].end:
            raise InputError(
                f"{self._table.name}: Booking {late!r} passes midnight. Does {early!r} start later "
                "that night, or early on the first day? Say when your day begins: with "
                "day_starts='6:00' it is that night, and with day_starts='0:00' it is early."
            )
