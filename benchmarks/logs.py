"""Logs of bookings that are timed to the minute: how close is the proof, and how does time grow?

The times are the car park's, a day after another. Each size is half or one and a half times the
visit's mean power. Times are by the wall clock, since a long LP runs in a process of its own.
"""

import io
import time
from collections.abc import Callable
from typing import Any

import sufp_lab as sl

CAPACITY = 30
VISITS_A_DAY = 60


def log(days: int, known: bool = False) -> sl.Instance:
    """The first 60 visits of each of so many busy days. Some of them stay overnight."""
    shares = [1.0] if known else [0.5, 1.5]
    lines = ["task,start,end,value,size"]
    for day, date in enumerate(sl.examples.charging_dates()[:days]):
        for visit in sl.examples.charging_visits(date)[:VISITS_A_DAY]:
            start = 24 * 60 * day + round(60 * visit.arrival)
            booking = f"{date} {visit.name},{start},{start + round(60 * visit.hours)}"
            for share in shares:
                lines.append(f"{booking},{2 + visit.delivered / 5:.2f},{share * visit.power:.2f}")
    return sl.read_bookings(io.StringIO("\n".join(lines)), CAPACITY)


def timed(function: Callable[..., Any], instance: sl.Instance) -> tuple[Any, float]:
    start = time.perf_counter()
    result = function(instance)
    return result, time.perf_counter() - start


if __name__ == "__main__":
    for days in (1, 5, 50):
        instance = log(days)
        fixed, solving = timed(sl.solve, instance)
        bound, bounding = timed(sl.tight_bound, instance)
        adaptive, adapting = timed(sl.solve_adaptive, instance)
        print(f"Days: {days}. Tasks: {len(instance)}. Edges: {len(instance.tree.edges)}.")
        print(f"  solve is proved within {1 - fixed.mean / bound.value:.1%}. {bound.remark}")
        print(f"  solve_adaptive is {adaptive.mean / fixed.mean - 1:+.1%} on solve.")
        a_day = ", ".join(f"{seconds / days:.2f}" for seconds in (solving, bounding, adapting))
        print(f"  Seconds a day for solve, tight_bound and solve_adaptive: {a_day}.", flush=True)
    known = log(60, known=True)
    best, seconds = timed(sl.solve, known)
    print(f"{len(known)} known sizes: proven: {best.optimal}, in {seconds:.1f} s.")
