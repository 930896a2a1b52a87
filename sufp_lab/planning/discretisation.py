"""Giving every size few enough values for `tight_bound`, by rounding it down.

That is the safe direction. A policy that meets smaller sizes can pretend that they were the
larger ones, and is paid whenever it would have been. So OPT can only rise.
"""

import numpy as np

from ..model.instance import Instance
from ..model.sizes import Discrete, Size
from ..model.task import Task

STEPS = 10_000  # a continuous size is cut at multiples of c_min / STEPS


def rounded_down(instance: Instance, most: int) -> Instance:
    """The instance itself if no size has over `most` values, and otherwise a rounded one."""

    def is_short(size: Size) -> bool:
        return isinstance(size, Discrete) and len(size.values) <= most

    if all(is_short(task.size) for task in instance):
        return instance
    tasks = []
    for task in instance:
        if not is_short(task.size):
            size = _shortened(task.size, most, instance.bottleneck[task.name], instance.tree.c_min)
            task = Task(task.name, task.terminals, task.value, size)
        tasks.append(task)
    return Instance(instance.tree, tasks)


def _shortened(size: Size, most: int, bottleneck: float, c_min: float) -> Discrete:
    """Move each outcome down to the nearest cut. Any cuts are safe; good ones lose little."""
    if isinstance(size, Discrete):
        values = np.array(size.values)
        chances = np.array(size.probabilities)
        below = np.cumsum(chances) - chances
        typical = values[np.searchsorted(below, np.linspace(0, 1, 2000), side="right") - 1]
        firsts = np.searchsorted(values, _cuts(typical, most - 2, bottleneck))
        too_big = np.searchsorted(values, bottleneck * (1 + 1e-12), side="right")
        firsts = np.unique(np.r_[0, firsts, too_big].clip(0, len(values) - 1))
        return Discrete(values[firsts], np.add.reduceat(chances, firsts))

    step = c_min / STEPS
    typical = size.sample(np.random.default_rng(0), 2000)
    just_below = np.ceil(_cuts(typical, most - 2, bottleneck) / step - 1e-6) - 1
    steps = np.r_[0, just_below.clip(0), np.floor(bottleneck / step + 1e-6) + 1]
    cuts = [float(f"{count * step:.13g}") for count in np.unique(steps)]
    up_to = [size.chance_at_most(cut) for cut in cuts[1:]]  # above one cut, up to the next
    return Discrete(cuts, np.diff([0, *up_to, 1]).clip(0))


def _cuts(typical: np.ndarray, count: int, bottleneck: float) -> np.ndarray:
    """Half of the cuts follow the probability, and half are evenly spaced."""
    typical = typical.clip(max=bottleneck)
    by_probability = np.quantile(typical, np.linspace(0, 1, count // 2 + 2)[1:-1], method="lower")
    by_length = np.linspace(typical.min(), typical.max(), count - count // 2, endpoint=False)
    return np.r_[by_probability, by_length]
