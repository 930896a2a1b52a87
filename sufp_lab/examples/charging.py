"""Car charging at a workplace car park, May to August 2019. See docs/data.md for the credits."""

import csv
import math
from collections import Counter
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import positive
from ..model.sizes import Samples
from ..model.task import Task
from ..model.tree import Tree

NEIGHBOURS = 25
FEE_PER_VISIT = 2.0
FEE_PER_KWH = 0.2


class Visit(NamedTuple):
    """One measured visit to the car park.

    Attributes:
        name: Its task's name in `charging_day`.
        date: Its day, as year-month-day.
        arrival: The hour of the day at which it began.
        hours: How long it lasted.
        requested: The energy that the driver asked for, in kWh.
        delivered: The energy that the car took, in kWh.
    """

    name: str
    date: str
    arrival: float
    hours: float
    requested: float
    delivered: float

    @property
    def power(self) -> float:
        """The mean power over the stay, to 0.01 kW."""
        return round(self.delivered / self.hours, 2)

    @property
    def stated_hours(self) -> float:
        """How long the driver said, on arriving, that it would last."""
        return _stated_hours()[self]


@cache
def _stated_hours() -> dict[Visit, float]:
    """Every visit, in order, with the stay that its driver stated."""
    text = (files(__package__) / "data" / "charging.csv").read_text(encoding="utf-8")
    visits = {}
    so_far = Counter[str]()
    for date, clock, minutes, requested, delivered, stated in csv.reader(text.splitlines()[1:]):
        so_far[date] += 1
        arrival = int(clock[:2]) + int(clock[3:]) / 60
        name = f"car{so_far[date]:02}"
        visit = Visit(name, date, arrival, int(minutes) / 60, float(requested), float(delivered))
        visits[visit] = int(stated) / 60
    return visits


def _all_visits() -> list[Visit]:
    return list(_stated_hours())


def charging_dates(at_least: int = 50) -> list[str]:
    """The busy days of the car park, from 2019-05-08 on, when a week of history exists.

    Args:
        at_least: The fewest visits that a day must have.

    Returns:
        The dates, in order.

    Example:
        >>> charging_dates()[0]
        '2019-05-08'
    """
    counts = Counter(visit.date for visit in _all_visits())
    return [date for date, count in counts.items() if count >= at_least and date >= "2019-05-08"]


def charging_visits(date: str = "2019-07-10") -> list[Visit]:
    """What was measured at the car park on one day.

    Args:
        date: The day, from May to August 2019.

    Returns:
        Each `Visit`, in order of arrival.

    Raises:
        InputError: There is no visit on that day.

    Example:
        >>> len(charging_visits("2019-07-10"))
        73
    """
    visits = [visit for visit in _all_visits() if visit.date == str(date)]
    if not visits:
        raise InputError(f"There are no visits on {date!r}; see charging_dates() for the choices.")
    return visits


def charging_day(date: str = "2019-07-10", budget: float = 45, *, stated: bool = False) -> Instance:
    """One real day at a car park, as tasks on a path whose edge (h, h + 1) is an hour.

    A visit uses every hour that its stay touches, up to midnight. Its size is its mean power,
    modelled as that of one of the 25 visits on earlier days that are nearest to it in energy
    requested and length of stay. Its value is a modelled fee: $2, plus $0.20 per expected kWh.

    Args:
        date: The day, such as one of `charging_dates()`.
        budget: The capacity of every hour, in kW.
        stated: Use only what a car park could know: each stay lasts as long as its driver said,
            for the route, the likeness and the fee. By default it lasts as long as it really did.

    Raises:
        InputError: The day has no visit or no history, or the budget is not positive.

    Example:
        >>> day = charging_day("2019-07-10")
        >>> len(day), day.problems[0]
        (73, 'sRapPath')
    """
    visits = charging_visits(date)
    earlier = [visit for visit in _all_visits() if visit.date < str(date)]
    if len(earlier) < NEIGHBOURS:
        raise InputError(f"There is no history to learn from before {date}; choose a later date.")

    def stay(visit: Visit) -> float:
        return visit.stated_hours if stated else visit.hours

    features = np.log([(visit.requested, stay(visit)) for visit in earlier])
    tasks = []
    for visit in visits:
        distance = ((features - np.log([visit.requested, stay(visit)])) ** 2).sum(axis=1)
        nearest = np.argsort(distance.round(9), kind="stable")[:NEIGHBOURS]
        powers = [earlier[i].power for i in nearest]
        fee = FEE_PER_VISIT + FEE_PER_KWH * stay(visit) * math.fsum(powers) / NEIGHBOURS
        leaves = min(24, math.ceil(round(visit.arrival + stay(visit), 6)))
        tasks.append(Task(visit.name, (int(visit.arrival), leaves), round(fee, 2), Samples(powers)))
    return Instance(Tree.path([positive(budget, "budget")] * 24), tasks)
