"""Stopping a check that does not end.

The judge runs in a thread of its own while the caller watches the clock. That needs no signals,
so it is the same on every system. It cannot stop one endless call into C, such as `sum(count())`.

The limits are on work, not on waiting: they count the processor's time, and stretch on a computer
that is slower than the one on which they were set.
"""

import ctypes
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from threading import Event, Thread
from types import FrameType
from typing import NamedTuple

from .tools.findings import FINDINGS, Findings

CALL_SECONDS = 10  # for one call of the student's function
CHECK_SECONDS = 25  # for a whole check
LONGEST_WAIT = 10  # times a limit. Code that sleeps uses no processor, and must end too
YARDSTICK_SECONDS = 0.09  # what the sum in `_slowness` takes where the limits were set
MOST_SLOWNESS = 4

Stack = list[tuple[FrameType, int]]  # frames with their line numbers, outermost first


class Limits(NamedTuple):
    """The seconds allowed for one `call` of the student's function, and for the whole `check`."""

    call: float
    check: float


class TooSlow(Exception):
    """A limit has passed. `stack` is where the code was at that moment."""

    def __init__(self, message: str, stack: Stack) -> None:
        super().__init__(message)
        self.stack = stack


def run_with_limits(work: Callable[[], None], findings: Findings, limits: Limits) -> None:
    """Do `work`, and raise what it raises, or TooSlow."""
    errors: list[BaseException] = []
    done = Event()  # an interrupted Thread.join can report a live thread as dead

    def run() -> None:
        FINDINGS.set(findings)
        try:
            work()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    worker = Thread(target=run, daemon=True)
    check = _Stopwatch()
    call = _Stopwatch()
    try:
        worker.start()
        while not done.wait(0.1):
            if findings.call_started is None or findings.call_started > call.started:
                call = _Stopwatch()
            if reason := _overdue(call, check, limits):
                frame = sys._current_frames().get(worker.ident or 0)
                stack = list(traceback.walk_stack(frame))[::-1] if frame else []
                if not _stop(worker):
                    reason += " It may still be running: restart the kernel."
                raise TooSlow(reason, stack)
    except KeyboardInterrupt:
        _stop(worker)
        raise
    if errors:
        raise errors[0]


@dataclass
class _Stopwatch:
    started: float = field(default_factory=time.monotonic)
    processor: float = field(default_factory=time.process_time)

    def has_passed(self, seconds: float) -> bool:
        waited = time.monotonic() - self.started
        worked = min(waited, time.process_time() - self.processor)  # threads may work side by side
        is_overworked = worked > seconds and worked > seconds * _slowness()
        return is_overworked or waited > seconds * LONGEST_WAIT


@cache
def _slowness() -> float:
    started = time.thread_time()
    sum(number % 7 for number in range(1_000_000))
    return min(max((time.thread_time() - started) / YARDSTICK_SECONDS, 1), MOST_SLOWNESS)


def _overdue(call: _Stopwatch, check: _Stopwatch, limits: Limits) -> str | None:
    if call.has_passed(limits.call):
        return (
            f"Your function was stopped after {limits.call:g} seconds on one case. Either a loop "
            "never ends, or the method is too slow for a case of this size."
        )
    if check.has_passed(limits.check):
        return (
            f"The check was stopped after {limits.check:g} seconds: your answer is too slow to "
            "judge."
        )
    return None


def _stop(worker: Thread) -> bool:
    """Raise SystemExit in the worker, again and again, since a bare `except` would swallow it."""
    deadline = time.monotonic() + 2
    while worker.is_alive() and time.monotonic() < deadline:
        thread = ctypes.c_ulong(worker.ident or 0)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(SystemExit))
        worker.join(0.002)
    return not worker.is_alive()
