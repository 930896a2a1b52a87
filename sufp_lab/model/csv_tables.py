"""An instance from two CSV tables. The format is described in docs/formats.md."""

import difflib

from .errors import InputError
from .files import check_counts
from .instance import Instance, Task
from .sheets import Numbers, Row, Sheet
from .sizes import Discrete
from .text import FilePath
from .tree import Tree


def read_tables(
    edges_csv: FilePath,
    tasks_csv: FilePath,
    *,
    root: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read edges (u, v, capacity) and tasks (task, from, to, value, size, perhaps probability).

    The rows of one task are the outcomes of its size. With no probabilities they are equally
    likely, so a log of observations is a valid table. Every name is read as a string.
    `encoding` and `decimal` are needed only when an error asks for them.
    """
    edges = Sheet(edges_csv, ["u", "v", "capacity"], [], encoding)
    tasks = Sheet(tasks_csv, ["task", "from", "to", "value", "size"], ["probability"], encoding)
    rows_of: dict[str, list[Row]] = {}
    for row in tasks.rows:
        rows_of.setdefault(_name(tasks, row, "task"), []).append(row)
    check_counts(len(edges.rows), len(rows_of))
    if not rows_of:
        raise InputError(f"{tasks_csv} has a header but no tasks.")
    tree = _tree(edges, Numbers(edges, ["capacity"], decimal), root)
    numbers = Numbers(tasks, ["value", "size", "probability"], decimal)
    return Instance(tree, [_task(tasks, numbers, tree, t, rows) for t, rows in rows_of.items()])


def _name(sheet: Sheet, row: Row, column: str) -> str:
    if not row.cells[column]:
        raise sheet.error(row.number, f"The cell under {column!r} is empty; fill it in.")
    return row.cells[column]


def _tree(sheet: Sheet, numbers: Numbers, root: str | None) -> Tree:
    triples = [
        (_name(sheet, row, "u"), _name(sheet, row, "v"), numbers.read(row, "capacity"))
        for row in sheet.rows
    ]
    try:
        return Tree(triples, root)
    except InputError as error:
        for row, (u, v, _) in zip(sheet.rows[::-1], triples[::-1], strict=True):
            if f"{u!r}–{v!r}" in str(error):
                raise sheet.error(row.number, error) from None
        raise InputError(f"{sheet.path}: {error}") from None


def _task(sheet: Sheet, numbers: Numbers, tree: Tree, name: str, rows: list[Row]) -> Task:
    first = rows[0]
    ends, value = [_name(sheet, first, end) for end in ("from", "to")], numbers.read(first, "value")
    for end in ends:
        if end not in tree.depth:
            near = difflib.get_close_matches(end, map(str, tree.vertices), n=1)
            hint = f" Did you mean {near[0]!r}?" if near else ""
            raise sheet.error(first.number, f"{end!r} is not a vertex of the edges table.{hint}")
    for row in rows[1:]:  # later rows may leave these cells empty
        given = [row.cells[end] for end in ("from", "to") if row.cells[end]]
        same_ends = len(set(given)) == len(given) and set(given) <= set(ends)
        if not same_ends or (row.cells["value"] and numbers.read(row, "value") != value):
            raise sheet.error(
                row.number,
                f"Task {name!r} has another {'value' if same_ends else 'from or to'} than in row "
                f"{first.number}. Make them agree, or give this task another name.",
            )
    sizes, chances = [numbers.read(row, "size") for row in rows], None
    if any(row.cells.get("probability") for row in rows):
        chances = [numbers.read(row, "probability") for row in rows]
    try:
        size = Discrete(sizes, chances)
    except InputError as error:
        raise sheet.error(first.number, f"Task {name!r}: {error}") from None
    try:
        return Task(name, ends, value, size)
    except InputError as error:
        raise sheet.error(first.number, error) from None
