"""Speaking up about a column that was not read, if it could have changed the instance."""

import difflib
import re

from ..model.errors import InputError, warn
from ..model.probabilities import summing_to_one
from .cells import Row
from .dates import looks_like_a_day
from .headers import plain, unit
from .number_parser import readings
from .source_table import SourceTable

# Words in a header that speak of amounts, chances or routes.
_COULD_MATTER = re.compile(
    r"\b(size|demand|load|quantity|qty|count|counts|frequency|freq|weight|weights|capacity|cap"
    r"|bandwidth|limit|sd|std|stdev|stddev|sigma|variance|min|max|probability|chance|likelihood"
    r"|proportion|via|terminals?|directed|repeats?)\b"
)
# These matter only if they set some rows apart from others.
_SORTS_ROWS = re.compile(r"\b(room|resource|machine|status|cancell?ed|zone|timezone|tz)\b")
# Headers of columns that merely tell the rows of a log apart.
_LABELS_ROWS = re.compile(
    r"^$|\b(id|row|index|unnamed|day|date|week|month|year|time|timestamp|run|trial"
    r"|sample|observation|scenario|outcome|notes?|comments?)\b"
)
_NAMES_DAYS = re.compile(r"\b(date|day|weekday|week|month)\b")


def report_unused(table: SourceTable, used: set[str], equally_likely: list[list[Row]]) -> None:
    """Warn of the columns beside those `used`, unless they are plainly beside the point.

    `equally_likely` holds the rows of each task whose sizes were given equal chances.
    """
    read = {table.place[column] for column in used}
    suspects = []
    for place, title in enumerate(table.header):
        if place in read:
            continue
        name, texts = plain(title), table.texts(place)
        if not any(texts) or (name in ("chance", "likelihood") and texts <= {"1", "1.0", "100%"}):
            continue
        may_be_odds = "size" in used and "probability" not in used
        if may_be_odds and difflib.get_close_matches(name, ["probability"], cutoff=0.8):
            raise InputError(f"{table.name}: Is {title!r} the column 'probability'? Rename it.")
        varying = _numbers_that_vary(place, equally_likely)
        if varying and all(max(own) < 1 and summing_to_one(own) for own in varying):
            raise InputError(
                f"{table.name}: The numbers under {title!r} sum to 1 for each task. If they are "
                "the chances of its sizes, rename the column 'probability'. If not, remove it."
            )
        sorts_rows = len(texts) > 1 and _SORTS_ROWS.search(name)
        could_be_odds = varying and not _LABELS_ROWS.search(name)
        if _COULD_MATTER.search(name) or sorts_rows or could_be_odds:
            suspects.append(repr(title))
    if suspects:
        equal = " Each task's rows were taken as equally likely." if equally_likely else ""
        columns = ", ".join(repr(table.header[place]) for place in sorted(read))
        warn(f"{table.name}: Ignored {', '.join(suspects)}, and read only {columns}.{equal}")


def _numbers_that_vary(place: int, groups: list[list[Row]]) -> list[list[float]]:
    """A column's numbers, task by task, where they differ from row to row. A sample will do."""
    varying = []
    for rows in groups[:1000]:
        texts = [row.cells[place] for row in rows]
        numbers = [number for number in map(as_share, texts) if number is not None]
        if len(numbers) == len(texts) and len(set(numbers)) > 1:
            varying.append(numbers)
    return varying


def as_share(text: str) -> float | None:
    """Roughly what a cell would mean as a chance or a count: 0,9 or 90% or 9/10."""
    top, _, bottom = text.replace("%", "/100").partition("/")
    above, below = readings(top), readings(bottom or "1")
    if above and below and all(below.values()):
        return min(above.values()) / min(below.values())
    return None


def report_unused_dates(table: SourceTable) -> None:
    """Warn if bookings that were all put on one day have a column that tells days apart."""
    for place, title in enumerate(table.header):
        texts = table.texts(place) - {""}
        if place in table.place.values() or len(texts) < 2:
            continue
        if _NAMES_DAYS.search(plain(title)) or all(map(looks_like_a_day, texts)):
            warn(
                f"{table.name}: Ignored {title!r}, and put all the bookings on one day. If that "
                "column says when they are, name it 'date' and write it as 2026-01-03."
            )


def report_row_numbers(table: SourceTable) -> None:
    """Warn if an `id` seems to number the rows, while some other column names the tasks."""
    apart = {table.place.get(column) for column in ("task", "size", "count", "weight")}
    has_others = len(table.header) > len(table.place)
    if plain(table.title("task")) != "id" or not has_others:
        return
    named: dict[tuple[str, ...], str] = {}
    for row in table.rows:
        rest = tuple(cell for place, cell in enumerate(row.cells) if place not in apart)
        name = table.cell(row, "task")
        if named.setdefault(rest, name) != name:
            warn(
                f"{table.name}: The ids {named[rest]} and {name} were read as two tasks, though "
                "they are alike. If another column names the tasks, rename it 'task'."
            )
            return


def compare_units(edges: SourceTable, tasks: SourceTable) -> None:
    """Warn if the headers put capacities and sizes in different units."""
    capacity, size = edges.title("capacity"), tasks.title("size")
    if unit(capacity) and unit(size) and unit(capacity) != unit(size):
        warn(f"{capacity!r} and {size!r} were taken to be in the same unit. None is converted.")
