"""When each booking starts and ends, and what becomes of one that passes midnight."""

import re
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ..model.errors import InputError, warn
from .cells import Row, as_cell
from .dates import DAY, time_of_day
from .headers import plain
from .number_parser import NumberParser
from .source_table import SourceTable
from .time_parser import TimeParser

LONGEST_NIGHT = timedelta(hours=12)  # "9:00 to 5:00" is more likely a slip than twenty hours
TIME_COLUMNS = "start", "end", "date", "end date", "duration"


class Interval(NamedTuple):
    """Two numbers, two times since midnight, or two dates with their times."""

    start: Any
    end: Any


class IntervalReader:
    """Reads the span of each row."""

    def __init__(
        self,
        table: SourceTable,
        numbers: NumberParser,
        dayfirst: bool | None,
        day_starts: Any,
        duration_unit: str | None,
    ) -> None:
        self._day_starts = None if day_starts is None else time_of_day(as_cell(day_starts))
        if day_starts is not None and (self._day_starts is None or self._day_starts >= DAY):
            raise InputError(f"day_starts must be a time such as '6:00', not {day_starts!r}.")
        if "end date" in table.place and "date" not in table.place:
            raise InputError(
                f"{table.name} has end dates, so it needs a 'start date' too. Put its header for "
                f"the '?' in {table.call({'date': '?'})}."
            )
        self._table, self._times = table, TimeParser(table, numbers, dayfirst, duration_unit)
        self._overnight: dict[str, timedelta] = {}  # when each such booking ends

    def read(self, row: Row, name: str) -> Interval:
        """The span in one row, whose end is not before its start."""
        try:
            return self._read(row, name)
        except OverflowError:
            raise self._table.error(row.number, f"Booking {name!r} passes the year 9999.") from None

    def _read(self, row: Row, name: str) -> Interval:
        table, start = self._table, self._times.moment(row, "start")
        if "duration" in table.place:
            end, until = self._times.after_duration(row, start), ""
        else:
            end, until = self._times.moment(row, "end"), f" to {table.cell(row, 'end')}"
        problem = f"Booking {name!r} runs from {table.cell(row, 'start')}{until}"
        if "pm" in re.sub("[. ]", "", until.casefold()):
            self._check_the_half(row, start, end, problem)
        if isinstance(start, timedelta):
            start, end = self._on_the_clock(row, name, Interval(start, end), problem)
        elif not isinstance(start, datetime) and self._times.dates_matter:
            raise table.error(row.number, f"{problem}. Beside a date, write times as 9:00.")
        if start > end:
            raise table.error(
                row.number,
                f"{problem}, so it ends before it starts. If it passes midnight, write times as "
                "22:00 and 2:00, or give the end its own date.",
            )
        return Interval(start, end)

    def _check_the_half(self, row: Row, start: Any, end: Any, problem: str) -> None:
        """A start that says neither am nor pm may share the pm of its end."""
        is_bare = re.search(r"(^|\s)(0?[1-9]|1[01])([:.]\d\d)+$", self._table.cell(row, "start"))
        if is_bare and DAY / 2 < end - start < DAY:
            raise self._table.error(row.number, f"{problem}. Is its start am or pm? Write which.")

    def _on_the_clock(self, row: Row, name: str, span: Interval, problem: str) -> Interval:
        """Two times of day, with their dates if the table has them."""
        table, day_of, (start, end) = self._table, self._times.day, span
        if "end date" in table.place and table.cell(row, "end date"):
            return Interval(day_of(row, "date") + start, day_of(row, "end date") + end)
        if end < start:
            end += DAY
            if end - start > LONGEST_NIGHT and end != DAY and self._day_starts is None:
                raise table.error(
                    row.number,
                    f"{problem}. Does it really last into the next day? If so, pass "
                    "day_starts='0:00'. If not, correct it, with a 24-hour clock or am and pm.",
                )
        if start < DAY < end <= start + LONGEST_NIGHT:
            self._overnight[name] = end
        if self._day_starts and start < self._day_starts:
            start, end = start + DAY, end + DAY
        if self._times.dates_matter:
            return Interval(day_of(row, "date") + start, day_of(row, "date") + end)
        return Interval(start, end)

    def check_the_days(self, spans: dict[str, Interval], rows_of: dict[str, list[Row]]) -> None:
        """Once all are read, ask about whatever leaves a booking's day in doubt."""
        table, rows = self._table, [rows_of[name][0] for name in spans]
        start = self._times.moment(rows[0], "start")
        if isinstance(start, datetime):  # the starts and ends have their own dates
            table.place.pop("date", None)
            table.place.pop("end date", None)
        elif "date" in table.place:
            self._check_for_end_dates(rows)
        elif isinstance(start, timedelta):
            self._check_the_small_hours(spans)
        elif "duration" in table.place and table.unit("duration") not in ("", table.unit("start")):
            warn(
                f"{table.name}: The starts are plain numbers, and were taken to be in the unit of "
                f"{table.title('duration')!r}. Write times as 9:30, and dates as 2026-01-03."
            )

    def _check_for_end_dates(self, rows: list[Row]) -> None:
        """Where the starts have a date of their own, a column of later dates may be the ends'."""
        table = self._table
        is_settled = {"end date", "duration"} & {*table.place, *table.given}
        if is_settled or plain(table.title("date")) in ("date", "day"):
            return
        starts = self._times.days_at(table.place["date"], rows)
        for place in table.unread() if starts else ():
            days = self._times.days_at(place, rows)
            pairs = [(a.date(), b.date()) for a, b in zip(starts or [], days or [], strict=False)]
            if any(a < b for a, b in pairs) and not any(a > b for a, b in pairs):
                raise InputError(
                    f"{table.name}: Is {table.titles([place])} the day on which a booking ends? If "
                    f"so, call {table.call({'end date': table.header[place]})}. If not, give None."
                )

    def _check_the_small_hours(self, spans: dict[str, Interval]) -> None:
        """After 22:00 to 2:00, does a start at 1:00 mean that night, or the morning before?"""
        early = min(spans, key=lambda name: spans[name].start)
        for late, end in self._overnight.items() if self._day_starts is None else ():
            if spans[early].start + DAY < end:
                raise InputError(
                    f"{self._table.name}: Booking {late!r} passes midnight. Does {early!r} start "
                    "later that night, or early on the first day? Say when your day begins: with "
                    "day_starts='6:00' it is that night, and with day_starts='0:00' it is early."
                )
