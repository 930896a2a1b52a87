"""The library's stand-in for each piece of the student's planner."""

from collections.abc import Mapping, Sequence

import sufp_lab as sl


def play(instance: sl.Instance, order: Sequence[str], sizes: Mapping[str, float]) -> list[str]:
    """The names that are paid when `order` is attempted, and task t has size `sizes[t]`."""
    run = sl.trace(instance, order, sizes={name: sizes[name] for name in order})
    return [step.task for step in run.history if step.outcome == "paid"]


def lp(instance: sl.Instance) -> tuple[float, dict[str, float]]:
    """The value of L(c + c_min), and an optimal x by name."""
    solution = sl.solve_lp(instance)
    return solution.value, solution.x


def split(instance: sl.Instance, delta: float) -> tuple[sl.Instance, sl.Instance]:
    """The δ-small tasks and the δ-large ones, as two instances."""
    return sl.split(instance, delta)


def coins(instance: sl.Instance, delta: float, q: float) -> sl.Plan:
    """The plan of Theorem 4.1, with its guarantee."""
    return sl.small_equal(instance, delta, q)


def colouring(instance: sl.Instance, replicas: Mapping[str, int], h: int) -> list[list[str]]:
    """Claim 5.7: at most 2kh colour classes, with each task in `replicas[name]` of them."""
    ranges = sl.colour(instance, {name: count / h for name, count in replicas.items()}, h).colours
    classes: dict[int, list[str]] = {}
    for name, spans in ranges.items():
        for start, stop in spans:
            for colour in range(start, stop):
                classes.setdefault(colour, []).append(name)
    return [classes[colour] for colour in sorted(classes)]


def disjoint(instance: sl.Instance) -> list[str]:
    """Theorem 5.9: the names of a best edge-disjoint set."""
    return list(sl.best_disjoint(instance).order)


def planner(instance: sl.Instance) -> sl.Plan:
    """The plan of Theorem 6.1."""
    return sl.approximate(instance, "6.1")
