"""An instance from a table of edges and a table of tasks. See docs/formats.md."""

import difflib
from collections.abc import Mapping
from typing import Any

from ..model.arguments import listed
from ..model.errors import InputError
from ..model.instance import Instance
from ..model.tree import Tree
from .cells import Row, as_cell
from .headers import EDGES, TASKS, checked_columns
from .limits import check_counts
from .notices import compare_units, report_reading
from .number_parser import NumberParser
from .source_table import SourceTable
from .tasks import NUMBER_COLUMNS, build_tasks, disagreement, rows_by_task


def read_tables(
    edges_csv: Any,
    tasks_csv: Any,
    *,
    columns: Mapping[str, Any] | None = None,
    root: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheets: tuple[str, str] | None = None,
) -> Instance:
    """Read an instance from a table of edges and a table of tasks. See docs/formats.md.

    Each is a CSV file or an Excel workbook, by its path or open, or a pandas frame. One workbook
    may be passed twice. Every name is read as a string. If we choose the columns and leave one
    unread, an `InputWarning` says how the tables were read.

    Args:
        edges_csv: The columns u, v and capacity.
        tasks_csv: The columns task, from, to, value, size, and perhaps probability. The rows of one
            task are the outcomes of its size. With no probabilities or counts they are equally
            likely, so a log of observations is a valid table.
        columns: Our names to your headers, in either table, as in {"task": "Ref"}. The value, size
            or capacity may be one number for all rows. With {"task": None}, each row is a task.
        root: As for `Tree`.
        encoding: The code page. Like the next two, it is needed only when an error asks for it.
        decimal: The decimal mark, "." or ",".
        sheets: In a workbook, the names of the two sheets.

    Raises:
        InputError: A table cannot be read, or could mean two things. The message gives the row.
        LimitError: A table is past the limits of docs/formats.md.

    Example:
        >>> from io import StringIO
        >>> edges = StringIO("u,v,capacity\\na,b,10")
        >>> tasks = StringIO("task,from,to,value,size\\nvideo,a,b,5,2\\nvideo,a,b,5,9")
        >>> read_tables(edges, tasks)["video"].size
        2 (50%) or 9 (50%)
    """
    titles = [None, None] if sheets is None else listed(sheets, "sheets", ordered=True)
    if len(titles) != 2:
        raise InputError("sheets must name two sheets: that of the edges, then that of the tasks.")
    given = checked_columns(columns, EDGES, TASKS)
    edges = SourceTable(edges_csv, EDGES, encoding, titles[0], given)
    tasks = SourceTable(tasks_csv, TASKS, encoding, titles[1], given)
    rows_of = rows_by_task(tasks)
    check_counts(len(edges.rows), len(rows_of))

    capacities = NumberParser(edges, ["capacity"], decimal)
    numbers = NumberParser(tasks, NUMBER_COLUMNS, decimal)
    capacities.agree_with(numbers)
    numbers.agree_with(capacities)

    tree = _tree(edges, capacities, None if root is None else str(as_cell(root)))
    built = build_tasks(tasks, numbers, rows_of, lambda t: _ends(tasks, tree, t, rows_of[t]))
    report_reading([edges, tasks], rows_of.values())
    compare_units(edges, tasks)
    return Instance(tree, built)


def _tree(table: SourceTable, numbers: NumberParser, root: str | None) -> Tree:
    triples = [
        (table.filled(row, "u"), table.filled(row, "v"), numbers.read(row, "capacity"))
        for row in table.rows
    ]
    try:
        return Tree(triples, root)
    except InputError as error:
        for row, (u, v, _) in zip(table.rows[::-1], triples[::-1], strict=True):
            if f"{u!r}–{v!r}" in str(error):
                raise table.error(row.number, error) from None
        raise InputError(f"{table.name}: {error}") from None


def _ends(table: SourceTable, tree: Tree, name: str, rows: list[Row]) -> list[str]:
    first = rows[0]
    ends = [table.filled(first, "from"), table.filled(first, "to")]
    for end in ends:
        if end not in tree.depth:
            vertices = {str(vertex).casefold(): vertex for vertex in tree.vertices}
            near = difflib.get_close_matches(end.casefold(), vertices, n=1)
            hint = f" Did you mean {vertices[near[0]]!r}?" if near else ""
            raise table.error(first.number, f"{end!r} is not a vertex of the edges table.{hint}")
    for row in rows[1:]:  # later rows may leave these cells empty
        given = [end for end in (table.cell(row, "from"), table.cell(row, "to")) if end]
        if len(set(given)) < len(given) or not set(given) <= set(ends):
            raise disagreement(table, name, "from or to", row, first)
    return ends
