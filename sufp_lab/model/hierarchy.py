"""The thesis's problems (§1.2.2), each as a list of conditions.

A condition returns None when it holds, and otherwise the reason why it does not.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .errors import NotApplicableError
from .numbers import at_most
from .sizes import Discrete

if TYPE_CHECKING:
    from .instance import Instance


def unequal_capacities(instance: Instance) -> str | None:
    tree = instance.tree
    if tree.has_equal_capacities:
        return None
    return f"the capacities are not equal (they run from {tree.c_min:g} to {tree.c_max:g})"


def tree_branches(instance: Instance) -> str | None:
    tree = instance.tree
    for v, children in tree.children.items():
        if len(children) + (v != tree.root) > 2:
            return f"the tree is not a path (it branches at {v!r})"
    return None


def task_is_no_spider(instance: Instance) -> str | None:
    for name, route in instance.routes.items():
        if not route.is_spider:
            return f"task {name!r} is not a spider (it branches below its top {route.top!r})"
    return None


def task_is_no_path(instance: Instance) -> str | None:
    for name, route in instance.routes.items():
        if not route.is_spider or len(route.top_edges) > 2:
            return f"task {name!r} is not a path"
    return None


def size_is_random(instance: Instance) -> str | None:
    for task in instance:
        if not (isinstance(task.size, Discrete) and len(task.size.values) == 1):
            return f"task {task.name!r} has a random size, not a deterministic one"
    return None


def breaks_nba(instance: Instance) -> str | None:
    for task in instance:
        if not at_most(task.size.maximum, instance.tree.c_min):
            return (
                f"task {task.name!r} breaks the Nba (its size can reach {task.size.maximum:g}, "
                f"above the least capacity {instance.tree.c_min:g})"
            )
    return None


PROBLEMS = {  # special cases first
    "sRapPath": (unequal_capacities, tree_branches),
    "sUfpPath": (tree_branches,),
    "sRapTree": (unequal_capacities, task_is_no_path),
    "sUfpTree": (task_is_no_path,),
    "sRapTree-kSpider": (unequal_capacities, task_is_no_spider),
    "UfpTree-kSpider": (task_is_no_spider, size_is_random),
    "sUfpTree-kSpider": (task_is_no_spider,),
    "sRapkTree-Subtree": (unequal_capacities,),
    "sRapTree-kSubtree": (unequal_capacities,),
    "sUfpTree-Subtree": (),
}


def why_not(instance: Instance, problem: str, nba: bool = False) -> str | None:
    """Why `instance` is not a case of `problem` (with the Nba, if asked), or None if it is."""
    conditions = PROBLEMS[problem] + ((breaks_nba,) if nba else ())
    return next(filter(None, (condition(instance) for condition in conditions)), None)


def require(instance: Instance, problem: str, theorem: str, nba: bool = False) -> None:
    """Refuse an instance that `theorem` does not cover."""
    if reason := why_not(instance, problem, nba):
        raise NotApplicableError(
            f"Theorem {theorem} is about {problem}{' under the Nba' if nba else ''}, but {reason}. "
            "approximate(instance) picks a theorem that applies; solve(instance) needs none."
        )
