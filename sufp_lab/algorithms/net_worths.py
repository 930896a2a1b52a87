"""The backward recursion of Theorems C and F."""

from collections.abc import Mapping

from ..model.instance import Instance
from .overlaps import ROUNDING, OverlapWeights


def net_worths(instance: Instance, theta: float, p: Mapping[str, float]) -> dict[str, float]:
    """r_t = p_t·(u_t − ν_t·Q_t) for the tasks where that is positive, top-down.

    The rule attempts a task whose room is at least θ times the capacity. Then u_t is what it is
    sure to earn, and ν_t is the share that it takes of the 1 − θ that may be used before an edge
    closes. Q_t is the total r of the later tasks that it meets.
    """
    enough = theta * instance.tree.c_min
    spare = instance.tree.c_min - enough
    r = {}
    weights = OverlapWeights(instance)
    for name in reversed(instance.top_down):
        size = instance[name].size
        u = instance[name].value * size.chance_at_most(enough)
        nu = size.truncated_mean(spare) / spare if spare > 0 else 1 - size.chance_at_most(0)
        Q = weights.overlapping(name)
        if p[name] > 0 and u - nu * Q > ROUNDING * u:
            r[name] = p[name] * (u - nu * Q)
            weights.add(name, r[name])
    return dict(reversed(r.items()))
