"""Instances that a student builds, and small ones to try a student's function on."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from sufp_lab.examples import random_instance
from sufp_lab.model.hierarchy import why_not
from sufp_lab.model.instance import Instance
from sufp_lab.model.sizes import Discrete
from sufp_lab.model.task import Task
from sufp_lab.model.tree import Tree

from .answers import describe
from .findings import illustrate, need


def built(answer: Any, most: int, problem: str = "sUfpTree-Subtree", nba: bool = False) -> Instance:
    """Read an instance that a student built, and make it the verdict's picture.

    Args:
        answer: The student's answer.
        most: The most tasks that it may have.
        problem: The problem of the thesis that it must be a case of. The default allows any.
        nba: Whether it must obey the Nba.

    Raises:
        Wrong: It breaks one of these rules, or no task can earn anything.

    Example:
        >>> from sufp_lab import examples
        >>> len(built(examples.shared_link(), most=6, problem="sRapPath"))
        5
    """
    need(
        isinstance(answer, Instance),
        f"It should be an sl.Instance(tree, tasks), not {describe(answer)}.",
    )
    illustrate(answer, "The tasks of your instance.")
    need(len(answer) <= most, f"It has {len(answer)} tasks, and the limit is {most}.")
    need(
        any(answer.effective_value.values()),
        "No task can earn anything. Give one a value, and a size that can fit.",
    )
    reason = why_not(answer, problem, nba)
    need(reason is None, f"In your instance, {reason}.")
    return answer


def one_edge(answer: Any, most: int, nba: bool = False) -> Instance:
    """As `built`, on a tree with a single edge.

    Example:
        >>> from sufp_lab import examples
        >>> len(one_edge(examples.adaptivity_gap(), most=3))
        3
    """
    instance = built(answer, most, nba=nba)
    need(len(instance.tree.edges) == 1, "The tree should be a single edge.")
    return instance


def is_disjoint(instance: Instance, names: Iterable[str]) -> bool:
    """Whether no two of the named tasks share an edge.

    Example:
        >>> from sufp_lab import examples
        >>> is_disjoint(examples.shared_link(), ["B", "D"])
        True
    """
    edges = [edge for name in names for edge in instance.edges(name)]
    return len(edges) == len(set(edges))


def random_case(rng: np.random.Generator, **options: Any) -> Instance:
    """A `random_instance` whose seed is drawn from `rng`."""
    return random_instance(int(rng.integers(2**31)), **options)


def small_instances(
    rng: np.random.Generator,
    most: int,
    shape: str = "path",
    capacities: tuple[int, ...] = (10,),
    sizes: tuple[int, int] = (0, 12),
    outcomes: int = 2,
    edges: int = 6,
) -> Iterator[Instance]:
    """Random instances in whole numbers, to try a function on.

    Args:
        rng: The judge's generator.
        most: The most tasks.
        shape: As for `random_instance`.
        capacities: Each capacity is one of these.
        sizes: The least and the greatest value of a size.
        outcomes: How many values a size has: 1 or 2.
        edges: The most edges.

    Returns:
        Twenty instances for each number of tasks, the fewest first.

    Example:
        >>> from numpy.random import default_rng
        >>> len(list(small_instances(default_rng(0), most=2)))
        40
    """
    chances = [1.0] if outcomes == 1 else [0.25, 0.75]
    for count in range(1, most + 1):
        for i in range(20):
            width = min(edges, 1 + i * (count + 2) // 16)  # the tree grows with i
            base = random_case(rng, tasks=count, edges=width, shape=shape)
            tree = Tree([(u, v, int(rng.choice(capacities))) for u, v in base.tree.capacity], 0)
            supports = rng.integers(sizes[0], sizes[1] + 1, (count, outcomes)).tolist()
            tasks = [
                Task(task.name, task.terminals, round(task.value), Discrete(support, chances))
                for task, support in zip(base, supports, strict=True)
            ]
            yield Instance(tree, tasks)
