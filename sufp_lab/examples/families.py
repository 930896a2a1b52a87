"""Three families of instances on which a good policy beats every simple rule."""

import numpy as np

from ..evaluation.enumeration import finite_size
from ..model.instance import Instance
from ..model.numbers import whole
from ..model.sizes import Discrete, Samples
from ..model.task import Task
from ..model.tree import Tree
from .charging import charging_day, charging_visits


def ferry(seed: int) -> Instance:
    """One deck of 100 tonnes: five lorries of uncertain weight, and 14 crates of known weight.

    Args:
        seed: Chooses the weights.

    Returns:
        An `Instance` on one edge.

    Example:
        >>> len(ferry(0))
        19
    """
    rng = np.random.default_rng(whole(seed, "seed"))
    tasks = []
    for i in range(5):
        weights = rng.integers(2, 28, 4).tolist()
        fee = round(1.3 * float(np.mean(weights)))
        tasks.append(Task(f"lorry{i}", (0, 1), fee, Samples(weights)))
    for i, weight in enumerate(rng.choice(np.arange(9, 50), 14, replace=False).tolist()):
        tasks.append(Task(f"crate{i}", (0, 1), weight + int(rng.integers(0, 2)), weight))
    return Instance(Tree.path([100]), tasks)


def railway(seed: int) -> Instance:
    """Sixteen stretches of line: five short repairs that may close one, and 40 trains.

    Args:
        seed: Chooses the places and the fares.

    Returns:
        An `Instance` on a path.

    Example:
        >>> railway(0)["repair0"].size
        1 (50%) or 3 (50%)
    """
    rng = np.random.default_rng(whole(seed, "seed"))
    tasks = []
    for i, start in enumerate(rng.choice(16, 5, replace=False).tolist()):
        tasks.append(Task(f"repair{i}", (start, start + 1), 50, Samples([1, 3])))
    for i in range(40):
        length = int(rng.integers(2, 5))
        start = int(rng.integers(17 - length))
        fare = 10 * length + int(rng.integers(-3, 4))
        tasks.append(Task(f"train{i}", (start, start + length), fare, 3))
    return Instance(Tree.path([4] * 16), tasks)


def depot(seed: int, date: str = "2019-07-10") -> Instance:
    """Up to eighteen cars of a real day share 15 kW before 14:00, and 15 kW after it.

    Sizes are in ticks of 0.25 kW. Half of the cars announce the power that they really drew. A car
    pays 1 for each tick that it is expected to use, in each of the two periods.

    Args:
        seed: Chooses the cars.
        date: The day, as for `charging_day`.

    Returns:
        An `Instance` on two edges.

    Raises:
        InputError: The seed is not a whole number, or the day has no visit or no history.

    Example:
        >>> depot(0).tree.capacity
        {(0, 1): 60.0, (1, 2): 60.0}
    """
    rng = np.random.default_rng(whole(seed, "seed"))
    day = charging_day(date)
    visits = charging_visits(date)
    tasks = []
    for place, i in enumerate(rng.permutation(len(visits))[:18].tolist()):
        visit = visits[i]
        announces_its_power = place % 2 == 0
        if announces_its_power:
            outcomes = [(visit.power, 1.0)]
        else:
            outcomes = finite_size(day[visit.name]).outcomes
        ticks = [max(1, round(4 * power)) for power, _ in outcomes]
        chances = [chance for _, chance in outcomes]
        first = 0 if visit.arrival < 14 else 1
        last = 2 if visit.arrival + visit.hours > 14 else 1
        fee = round((last - first) * float(np.dot(ticks, chances)), 1)
        tasks.append(Task(visit.name, (first, last), fee, Discrete(ticks, chances)))
    return Instance(Tree.path([60, 60]), tasks)
