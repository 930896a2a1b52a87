"""Edge-disjoint subtrees within a factor k of L′(1), with a certificate (lesson 07, Theorem A)."""

from dataclasses import dataclass

import numpy as np

from ..evaluation.optimum import BestOrder
from ..evaluation.progress import counted, show_progress
from ..model.instance import Instance, require_instance
from ..model.tree import Edge
from .overlaps import ROUNDING, OverlapWeights


@dataclass(frozen=True, repr=False)
class CertifiedSet(BestOrder):
    """Edge-disjoint tasks, with `prices` that are feasible for the dual of L′(1).

    The prices on each task's edges add up to its ṽ or more, so φ′(1) ≤ Σ prices ≤ k · `value`.
    """

    prices: dict[Edge, float]


def stack_disjoint(instance: Instance) -> CertifiedSet:
    """Push the tasks that still gain something, deepest top first; pop, keeping what fits.

    Of the tasks pushed before t, those that share an edge with t have a top edge in P_t.

    >>> from sufp_lab import examples
    >>> result = stack_disjoint(examples.three_leaf_star())
    >>> result.value, sum(result.prices.values())
    (1.0, 2.0)
    """
    require_instance(instance)
    tree, routes = instance.tree, instance.routes
    prices = np.zeros(len(tree.edges))
    stack, gains = [], OverlapWeights(instance)
    with show_progress("stack_disjoint", len(instance)) as stage:
        for name in counted(reversed(instance.top_down), stage):
            worth = instance.effective_value[name]
            gain = worth - gains.overlapping(name)
            if gain > ROUNDING * worth:
                stack.append(name)
                gains.add(name, gain)
                for edge in routes[name].top_edges:
                    prices[edge] += gain

    kept, used = [], np.zeros(len(tree.edges), bool)
    for name in reversed(stack):
        if not used[list(routes[name].top_edges)].any():
            kept.append(name)
            used[routes[name].indices] = True
    value = sum((instance.effective_value[t] for t in kept), 0.0)
    return CertifiedSet(value, tuple(kept), dict(zip(tree.edges, prices.tolist(), strict=True)))
