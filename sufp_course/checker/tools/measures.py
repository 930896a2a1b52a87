"""What many judges work out about an instance."""

from collections.abc import Mapping
from typing import Any

import sufp_lab as sl
from sufp_lab.model.tree import Edge


def users(instance: sl.Instance, edge: Edge) -> list[str]:
    """T_e: the tasks that use an edge."""
    return [name for name in instance.names if edge in instance.edges(name)]


def edge_loads(instance: sl.Instance, weights: Mapping[str, float]) -> dict[Edge, float]:
    """For each edge, the total weight of those of these tasks that use it."""
    loads = dict.fromkeys(instance.tree.edges, 0.0)
    for name, weight in weights.items():
        for edge in instance.edges(name):
            loads[edge] += weight
    return loads


def lp_loads(instance: sl.Instance, x: Mapping[str, float]) -> dict[Edge, float]:
    """Σ μ_t x_t on each edge."""
    return edge_loads(instance, {name: instance.mu[name] * share for name, share in x.items()})


def lp_worth(instance: sl.Instance, x: Mapping[str, float]) -> float:
    """Σ ṽ_t x_t."""
    return sum(instance.effective_value[name] * share for name, share in x.items())


def largest_sizes(instance: sl.Instance) -> dict[str, float]:
    """The most that each task can need."""
    return {task.name: task.size.maximum for task in instance}


def chance_last_is_paid(instance: sl.Instance) -> float:
    """When all the tasks are attempted, in the order listed."""
    last = instance.tasks[-1]
    tasks = [sl.Task(t.name, t.terminals, 1 if t is last else 0, t.size) for t in instance]
    return sl.expected_payoff(sl.Instance(instance.tree, tasks), instance.names)


def with_capacities(instance: sl.Instance, changed: Mapping[Edge, float]) -> sl.Instance:
    """The same tasks, with these capacities in place of the old ones."""
    capacity: Any = {**instance.tree.capacity, **changed}
    return sl.Instance(sl.Tree(capacity, instance.tree.root), instance.tasks)
