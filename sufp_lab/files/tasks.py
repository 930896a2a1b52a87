"""From rows to tasks. The rows that share a name are the outcomes of that task's size."""

import re
from collections.abc import Callable

from ..model.errors import InputError, warn
from ..model.probabilities import shares, summing_to_one
from ..model.sizes import Discrete
from ..model.task import Task
from .cells import Row
from .limits import check_counts
from .number_parser import NumberParser, as_share
from .source_table import SourceTable

NUMBER_COLUMNS = "value", "size", "probability", "chance"
PERHAPS_ODDS = "chance", "count", "weight"  # headers that may also mean something else
ROUNDED_ID = re.compile(r"\d([.,]\d+)?[eE]\+\d\d|\d{14,}000")  # Excel keeps 15 digits


def rows_by_task(table: SourceTable) -> dict[str, list[Row]]:
    """Each task's rows, in the order of the table."""
    rows_of: dict[str, list[Row]] = {}
    for row in table.rows:
        rows_of.setdefault(table.filled(row, "task"), []).append(row)
    check_counts(0, len(rows_of))
    if rounded := next(filter(ROUNDED_ID.fullmatch, rows_of), None):
        warn(
            f"{table.name}: {rounded} looks like a long id that a spreadsheet has rounded, "
            "so different tasks may have become one. Export the ids as text, or make each row a "
            f"task with {table.call({'task': None})}."
        )
    return rows_of


def disagreement(table: SourceTable, name: str, what: str, row: Row, first: Row) -> InputError:
    """The error for two rows of one task that differ in more than its size."""
    return table.error(
        row.number,
        f"Task {name!r} has another {what} than in row {first.number}. "
        f"Make them agree, or make each row a task with {table.call({'task': None})}.",
    )


def build_tasks(
    table: SourceTable,
    numbers: NumberParser,
    rows_of: dict[str, list[Row]],
    terminals: Callable[[str], list[str]],
) -> list[Task]:
    """The tasks. `terminals` gives the ends of each, by its name."""
    with_choices = [rows for rows in rows_of.values() if len(rows) > 1]
    odds = _column_of_odds(table, with_choices)
    tasks = []
    for name, rows in rows_of.items():
        first, ends = rows[0], terminals(name)
        value = numbers.read(first, "value")
        for row in rows[1:]:  # later rows may leave it empty
            if table.cell(row, "value") and numbers.read(row, "value") != value:
                raise disagreement(table, name, "value", row, first)
        size = _size(table, numbers, name, rows, odds)
        try:
            tasks.append(Task(name, ends, value, size))
        except InputError as error:
            raise table.error(first.number, error) from None
    for column in set(PERHAPS_ODDS) - {odds}:
        table.place.pop(column, None)
    return tasks


def _column_of_odds(table: SourceTable, groups: list[list[Row]]) -> str | None:
    """The column that says how likely each row is. `groups` are the tasks with several rows."""
    if "probability" in table.place:
        return "probability"
    if table.given.get("count"):
        return "count"
    for column in PERHAPS_ODDS:
        if column not in table.place:
            continue
        texts = [[table.cell(row, column) for row in rows] for rows in groups]
        if not any(re.search(r"\d", text) for own in texts for text in own):
            continue
        if any(len(set(own) - {""}) > 1 for own in texts):
            return column
        if all(summing_to_one([as_share(text) or 0 for text in own]) for own in texts):
            return column  # equal chances, written out
    return None


def _size(
    table: SourceTable, numbers: NumberParser, name: str, rows: list[Row], odds: str | None
) -> Discrete:
    sizes, chances = [numbers.read(row, "size") for row in rows], None
    if odds and any(table.cell(row, odds) for row in rows):
        chances = [numbers.read(row, odds) for row in rows]
    try:
        if chances and odds == "count":
            chances = shares(chances)
        elif chances and summing_to_one(chances) is None:
            title = table.title(odds or "")
            raise InputError(
                f"The numbers under {title!r} sum to {sum(chances):.12g}, and probabilities must "
                "sum to 1. Is a row missing? If they are counts, percentages or relative weights, "
                f"call {table.call({'probability': None, 'count': title})}. If they say nothing "
                "about the sizes' odds, leave out the 'count'."
            )
        return Discrete(sizes, chances)
    except InputError as error:
        raise table.error(rows[0].number, f"Task {name!r}: {error}") from None
