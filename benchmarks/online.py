"""How close is `solve_online` to its bound and to the best online policy, and what does it cost?

Times are CPU seconds. The step of its search was tuned on 10 July, so that day is left out.
"""

import sys
from pathlib import Path

import numpy as np

import sufp_lab as sl

from .adaptive import timed
from .logs import log

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "support"))
from online_reference import best_online


def small() -> None:
    shares = []
    bounds = []
    for seed in range(200):
        shape = "path" if seed % 2 == 1 else "tree"
        instance = sl.examples.random_instance(
            seed, tasks=6 + seed % 3, shape=shape, capacities=(1, 2)
        )
        found = sl.solve_online(instance, arrivals=0.7 if seed % 4 < 2 else 1)
        best = float(best_online(instance, found.arrivals, found.order))
        shares.append(found.mean / best)
        bounds.append(found.upper_bound / best)
    print("6 to 8 tasks, against the best online policy:")
    print(f"  the policy earns {np.mean(shares):.4f} of it (least {min(shares):.4f})")
    print(f"  the bound is {np.mean(bounds):.4f} of it ({min(bounds):.4f} to {max(bounds):.4f})")


def charging_days() -> None:
    shares = []
    seconds = []
    ratios = []
    for date in sl.examples.charging_dates():
        if date != "2019-07-10":
            found, taken = timed(sl.solve_online, sl.examples.charging_day(date))
            _, adapting = timed(sl.solve_adaptive, sl.examples.charging_day(date))
            shares.append(found.mean / found.upper_bound)
            seconds.append(taken)
            ratios.append(taken / adapting)
    print(f"{len(shares)} charging days:")
    print(f"  the policy earns {np.mean(shares):.3f} of its bound (least {min(shares):.3f})")
    print(f"  in {np.mean(seconds):.1f} s, or {np.mean(ratios):.2f} of solve_adaptive's time")
    print(f"  (at most {max(ratios):.2f})", flush=True)


def logs() -> None:
    for days in (1, 5, 50):
        found, seconds = timed(sl.solve_online, log(days))
        share = found.mean / found.upper_bound
        print(f"A log of {days} days: {seconds / days:.2f} s a day, {share:.3f} of the bound")


if __name__ == "__main__":
    small()
    logs()
    charging_days()
