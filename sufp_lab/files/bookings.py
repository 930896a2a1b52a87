"""An instance from a table of bookings: a path of time. See docs/formats.md."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import positive
from ..model.tree import Tree
from .cells import Row, as_cell
from .dates import DAY
from .headers import BOOKINGS, checked_columns
from .intervals import TIME_COLUMNS, Interval, IntervalReader
from .limits import check_counts
from .notices import report_reading
from .number_parser import NumberParser
from .source_table import SourceTable
from .tasks import NUMBER_COLUMNS, build_tasks, disagreement, rows_by_task


def read_bookings(
    table: Any,
    capacity: float,
    *,
    columns: Mapping[str, Any] | None = None,
    duration_unit: str | None = None,
    skip_zero_length: bool = False,
    dayfirst: bool | None = None,
    day_starts: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Instance:
    """Read the bookings of one resource as tasks on a path of time. See docs/formats.md.

    Each moment that occurs is a vertex. A booking may start just as another ends. The keywords are
    needed only when an error asks for them. If we choose the columns and leave one unread, an
    `InputWarning` says how the table was read.

    Args:
        table: The columns task, start, end, value, size, and perhaps probability, in any form that
            `read_tables` takes. Starts and ends are dates, times or numbers.
        capacity: How much of the resource there is at every moment.
        columns: Our names to your headers, as in {"task": "Ref", "duration": "Length"}. The value
            or size may be one number for all rows. With {"task": None}, each row is a task.
        duration_unit: What a plain number in the column `duration` counts, such as "minutes".
        skip_zero_length: Whether to leave out the bookings that end as they start.
        dayfirst: Whether 03/01/2026 is 3 January.
        day_starts: The time before which a start belongs to the night before, such as "6:00".
        encoding: The code page.
        decimal: The decimal mark, "." or ",".
        sheet: In a workbook, the name of the sheet.

    Raises:
        InputError: The table cannot be read, or could mean two things. The message gives the row.
        LimitError: It is past the limits of docs/formats.md.

    Example:
        >>> from io import StringIO
        >>> text = "task,start,end,value,size\\ndinner,7pm,23:00,5,2\\nparty,22:00,2:00,8,3"
        >>> list(read_bookings(StringIO(text), capacity=4).tree.vertices)
        ['19:00', '22:00', '23:00', '02:00 +1d']
    """
    capacity = positive(capacity, "The capacity")
    bookings = SourceTable(table, BOOKINGS, encoding, sheet, checked_columns(columns, BOOKINGS))
    rows_of = rows_by_task(bookings)
    numbers = NumberParser(bookings, NUMBER_COLUMNS, decimal)
    reader = IntervalReader(bookings, numbers, dayfirst, day_starts, duration_unit)
    spans = {t: _span(bookings, reader, t, rows_of[t]) for t in rows_of}
    for name in [name for name, span in spans.items() if span.start == span.end]:
        if not skip_zero_length or len(spans) == 1:
            raise _takes_no_time(bookings, name, rows_of[name][0])
        del spans[name], rows_of[name]
    reader.check_the_days(spans, rows_of)

    moments = sorted({moment for span in spans.values() for moment in span})
    check_counts(len(moments) - 1, len(spans))
    vertex = dict(zip(moments, _names(moments), strict=True))
    edges = [(vertex[a], vertex[b], capacity) for a, b in pairwise(moments)]
    tasks = build_tasks(bookings, numbers, rows_of, lambda t: [vertex[m] for m in spans[t]])
    report_reading([bookings], rows_of.values())
    return Instance(Tree(edges, root=vertex[moments[0]]), tasks)


def _takes_no_time(table: SourceTable, name: str, row: Row) -> InputError:
    return table.error(
        row.number,
        f"Booking {name!r} takes no time. A booking for a whole day ends on the next date, or at "
        "24:00. To leave out those of no length, pass skip_zero_length=True.",
    )


def _span(table: SourceTable, reader: IntervalReader, name: str, rows: list[Row]) -> Interval:
    """A booking's span. Its later rows may repeat their times, or leave them empty."""
    first = rows[0]
    span = reader.read(first, name)
    places = [table.place[column] for column in TIME_COLUMNS if column in table.place]
    for row in rows[1:]:
        cells = list(row.cells)
        for place in places:
            cells[place] = cells[place] or first.cells[place]
        is_repeated = all(cells[place] == first.cells[place] for place in places)
        if not is_repeated and reader.read(Row(row.number, cells), name) != span:
            raise disagreement(table, name, "start or end", row, first)
    return span


def _names(moments: list[Any]) -> list[str]:
    """A different name for each moment, no longer than it need be."""
    if isinstance(moments[0], timedelta):
        return [as_cell(m % DAY) + (f" +{m.days}d" if m.days else "") for m in moments]
    if not isinstance(moments[0], datetime):
        return [str(as_cell(number)) for number in moments]
    zone = ""
    if len({moment.utcoffset() for moment in moments}) > 1:
        moments, zone = [moment.astimezone(UTC) for moment in moments], " UTC"
    days, times = [str(m.date()) for m in moments], [as_cell(m.time()) for m in moments]
    if set(times) == {"00:00"} and not zone:
        return days
    return [f"{day} {time}{zone}" for day, time in zip(days, times, strict=True)]
