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
    """An instance that a student built, within the exercise's rules."""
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
    """As `built`, on a tree with a single edge."""
    instance = built(answer, most, nba=nba)
    need(len(instance.tree.edges) == 1, "The tree should be a single edge.")
    return instance


def is_disjoint(instance: Instance, names: Iterable[str]) -> bool:
    """Whether no two of these tasks share an edge."""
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
    """Instances in whole numbers, with fewest tasks first, so the first failure is a small one."""
    for tasks in range(1, most + 1):
        for i in range(20):
            width = min(edges, 1 + i * (tasks + 2) // 16)
            base = random_case(rng, tasks=tasks, edges=width, shape=shape)
            tree = Tree([(u, v, int(rng.choice(capacities))) for u, v in base.tree.capacity], 0)
            values = rng.integers(sizes[0], sizes[1] + 1, (tasks, outcomes)).tolist()
            chances = [1.0] if outcomes == 1 else [0.25, 0.75]
            yield Instance(
                tree,
                [
                    Task(t.name, t.terminals, round(t.value), Discrete(own, chances))
                    for t, own in zip(base, values, strict=True)
                ],
            )
