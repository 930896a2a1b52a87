"""Deterministic sizes by grouping and scaling (Theorem 6.8).

The method is that of Chekuri, Mydlarz and Shepherd (2007), which the thesis cites.
"""

import math
from collections import defaultdict
from dataclasses import replace

from .. import factors
from ..model.instance import Instance, require
from ..model.plan import Plan
from .colouring import colour
from .combining import combine
from .lp import solve_lp


def group_and_round(instance: Instance) -> Plan:
    """Theorem 6.8: spiders of known size under the Nba, within 23.10k of φ(c).

    Sizes within a ratio a of each other are treated as equal, and rounded by Theorem 5.6.
    """
    require(instance, "UfpTree-kSpider", "6.8", nba=True)
    a, b = factors.GROUP_RATIO, factors.GROUP_CUT
    x = solve_lp(instance, instance.tree.capacity).x
    weightless = []
    large = {}
    classes: dict[int, dict[str, float]] = defaultdict(dict)
    for t in instance.names:
        share = instance.mu[t] / (b * instance.tree.c_min)
        if share == 0:
            weightless.append(t)  # these go first, before any edge can be exhausted
            continue
        j = math.floor(round(math.log(share, a), 12))  # the share is in (a^(j+1), a^j]
        if j < 0:
            large[t] = b / 2 * x[t]
        else:
            classes[j][t] = a * (1 - b / (1 - a)) * x[t]

    small = weightless
    for j in sorted(classes):
        small += colour(instance, classes[j]).best
    small_factor, large_factor = factors.grouping(instance.k)
    small_plan = _all_paid(instance, tuple(small), small_factor)
    large_plan = _all_paid(instance, colour(instance, large).best, large_factor)

    better = combine(small_plan, large_plan)
    factor = factors.published_grouping(instance.k)
    return replace(better, factor=factor, theorem="6.8", parameters={"k": instance.k})


def _all_paid(instance: Instance, order: tuple[str, ...], factor: float) -> Plan:
    worth = sum((instance[t].value for t in order), 0.0)
    return Plan(order, (), worth, factor, "5.6")
