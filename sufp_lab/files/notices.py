"""Saying how a table was read. We cannot know which unread column matters, so we name them all."""

from collections.abc import Iterable

from ..model.errors import warn
from .cells import Row
from .source_table import SourceTable


def report_reading(tables: list[SourceTable], rows_of: Iterable[list[Row]]) -> None:
    """One notice for all the tables. The last has the tasks, whose rows are `rows_of`."""
    tasks = tables[-1]
    has_odds = bool({"probability", "count"} & set(tasks.reading()))
    merged = [] if has_odds else [rows for rows in rows_of if len(rows) > 1]
    differing = [
        place
        for place in tasks.unread()
        if any(len({row.cells[place] for row in rows} - {""}) > 1 for rows in merged)
    ]
    we_chose = [table for table in tables if set(table.place) - set(table.given)]
    unread = [f"{t.name}: Ignored {t.titles(t.unread())}." for t in we_chose if t.unread()]
    if unread:
        reading = {column: title for t in tables for column, title in t.reading().items()}
        unread.append(f"Read with columns={reading}. Pass that to confirm it, or change it.")
    if differing:
        unread.append(
            f"Rows that share a {tasks.reading()['task']!r} became equally likely sizes of one "
            f"task, though they differ under {tasks.titles(differing)}."
        )
    if unread:
        warn(" ".join(unread))


def compare_units(edges: SourceTable, tasks: SourceTable) -> None:
    """Warn if the headers put capacities and sizes in different units."""
    capacity, size = edges.unit("capacity"), tasks.unit("size")
    if capacity and size and capacity != size:
        warn(f"Capacities in {capacity} and sizes in {size} were taken to be in the same unit.")
