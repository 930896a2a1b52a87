"""How close are `tight_bound` and `solve_adaptive` to OPT, and what do they cost?

Times are CPU seconds. Policies and orders are judged on the same fresh samples.
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import sufp_lab as sl

from .scale import peak_megabytes

FRESH = 12345


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - start


def small() -> None:
    ratios = []
    for seed in range(100):
        shape = "path" if seed % 2 == 1 else "tree"
        instance = sl.examples.random_instance(
            seed, tasks=6 + seed % 3, shape=shape, capacities=(1, 2)
        )
        bounds = sl.tight_bound(instance).value, sl.upper_bound(instance)
        ratios.append(np.divide(bounds, sl.optimal_adaptive(instance).value))
    tight, lp = np.mean(ratios, axis=0)
    print(f"6 to 8 tasks: tight_bound is {tight:.3f} × OPT on average, and the LP {lp:.3f}")


def family(name: str, instances: list[sl.Instance], trials: int) -> None:
    rows = []
    for instance in instances:
        fixed, solving = timed(sl.solve, instance)
        bound, bounding = timed(sl.tight_bound, instance)
        result, adapting = timed(sl.solve_adaptive, instance)
        policy, order = (sl.simulate(instance, s, trials, FRESH).mean for s in (result, fixed))
        rows.append((policy / order - 1, policy / bound.value, bounding / solving, adapting))
    gain, share, slower, seconds = np.transpose(rows)
    print(
        f"{name}: the policy is {gain.mean():+.2%} on solve (least {gain.min():+.2%}) and "
        f"{share.mean():.3f} of the bound (least {share.min():.3f}), in {seconds.mean():.1f} s"
    )
    print(f"  tight_bound takes {slower.mean():.1f} × solve's time (most {slower.max():.1f} ×)")

    trials = min(1000, 200_000 // len(instance))
    at_once, quick = timed(sl.simulate, instance, result, trials)
    by_state, slow = timed(sl.simulate, instance, lambda state: result.policy(state), trials)
    assert np.isclose(at_once.mean, by_state.mean, rtol=1e-12)
    print(f"  {trials} trials at once are {slow / quick:.0f} × as fast as state by state")


def random(seed: int, tasks: int, edges: int) -> sl.Instance:
    shape = "tree" if seed % 2 == 1 else "path"
    return sl.examples.random_instance(
        seed, tasks=tasks, edges=edges, shape=shape, capacities=(1, 3.5)
    )


if __name__ == "__main__":
    print(f"10 July: {sl.tight_bound(sl.examples.charging_day()).value:.2f}")
    small()
    family("60 tasks", [random(seed, 60, 12) for seed in range(10, 30)], 20_000)
    dates = sl.examples.charging_dates()[::9]
    family(f"{len(dates)} charging days", list(map(sl.examples.charging_day, dates)), 20_000)
    family("1,000 tasks", [random(seed, 1000, 100) for seed in (2, 3)], 2000)
    print(f"Peak memory: {peak_megabytes():.0f} MB")
