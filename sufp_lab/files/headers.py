"""Which column is which: the headers that each table needs, and other names for them."""

import re
from typing import NamedTuple

from .dataframes import UNNAMED_INDEX


class Layout(NamedTuple):
    """A kind of table. Each of its columns is listed with the other headers that it may have."""

    name: str
    required: dict[str, str]
    optional: dict[str, str]


_FROM = "u, from, source, src, origin, start, from node, node1, node 1"
_TO = "v, to, target, dst, dest, destination, sink, end, to node, node2, node 2"
_TASK = "name, id, task name, task id, job, job id, job name, request, request id"
_VALUE = "profit, reward, revenue, payoff, fee, price"
_SIZE = "demand, load"
_CHANCES = {
    "probability": "probabilities, prob, p, pr",
    "chance": "likelihood, proportion",
    "count": "counts, frequency, freq, occurrences",
    "weight": "weights",
}

EDGES = Layout(
    "edges",
    {"u": f"{_FROM}, parent", "v": f"{_TO}, child", "capacity": "cap, bandwidth, limit"},
    {},
)
TASKS = Layout(
    "tasks",
    {"task": _TASK, "from": _FROM, "to": _TO, "value": _VALUE, "size": f"{_SIZE}, bandwidth"},
    _CHANCES,
)
BOOKINGS = Layout(
    "bookings",
    {
        "task": f"{_TASK}, booking, booking id, booking name, event, subject",
        "start": "starts, start time, start date, begin, begins, from, arrival, check in, checkin",
        "end": "ends, end time, end date, finish, to, until, departure, check out, checkout",
        "value": _VALUE,
        "size": f"{_SIZE}, attendees, guests",
    },
    {"date": "day, start date", "end date": "end day"} | _CHANCES,
)

_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$|\s*(%)$")


def unit(header: str) -> str:
    """The "kW" of "Size (kW)", or the "%" of "Chance %"."""
    found = _UNIT.search(header)
    return (found[1] or found[2] or "").strip() if found else ""


def plain(header: str) -> str:
    """A header without its case, unit and joining marks: "Start_Time (UTC)" is "start time"."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _UNIT.sub("", header))
    return " ".join(re.split(r"[\s_-]+", words.casefold())).strip("# :.")


def candidates(header: list[str], layout: Layout) -> dict[str, list[int]]:
    """For each column of the layout, the places in this row that could be it.

    A column's own name beats its other names, and no place serves two columns.
    """
    exact, loose = [cell.casefold() for cell in header], [plain(cell[:100]) for cell in header]

    def places(names: list[str], among: list[str]) -> list[int]:
        return [i for i, cell in enumerate(among) if cell in names]

    found = {}
    for column, others in (layout.required | layout.optional).items():
        own = places([column], exact) or places([column], loose)
        found[column] = own or places(others.split(", "), loose)
    if "task" in found and not found["task"]:
        found["task"] = places([UNNAMED_INDEX], exact)

    spare = {place for column in layout.optional for place in found[column]}
    for column in layout.required:  # beside "start time", "start date" is just the date
        found[column] = [place for place in found[column] if place not in spare] or found[column]
    taken = {place for column in layout.required for place in found[column]}
    for column in layout.optional:
        found[column] = [place for place in found[column] if place not in taken]
    return found
