"""A line of progress for long work, in a notebook or a terminal. It leaves no trace."""

import math
import multiprocessing
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

QUIET_SECONDS, REPAINT_SECONDS = 1.0, 0.25

Item = TypeVar("Item")


@dataclass
class Stage:
    """A piece of work, of which `done` out of `total` is finished."""

    name: str
    total: float | None = None
    done: float = 0

    def advance(self, amount: float = 1) -> None:
        self.done += amount
        _line.repaint()

    def __str__(self) -> str:
        if not self.total or self.total == 1:
            return self.name
        return f"{self.name} {min(1, self.done / self.total):.0%}"


class _StatusLine(threading.local):
    """The stages under way, outermost first, shown once the work has lasted a second."""

    def __init__(self) -> None:
        self.stages: list[Stage] = []
        self.started = self.due = 0.0
        self.output: Any = None  # in a notebook, the output that is updated
        self.width = 0  # in a terminal, how much there is to rub out

    def repaint(self) -> None:
        now = time.monotonic()
        if self.stages and now >= self.due:
            self.due = now + REPAINT_SECONDS
            self.paint(f"{' › '.join(map(str, self.stages))} · {now - self.started:.0f} s")

    def paint(self, text: str) -> None:
        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or multiprocessing.parent_process():
            return
        if type(sys.stdout).__module__.startswith("ipykernel"):
            from IPython.display import display

            # The output starts and ends empty. Only its updates, which are not stored, have text.
            self.output = self.output or display({}, raw=True, display_id=True)
            self.output.update({"text/plain": text} if text else {}, raw=True)
        elif sys.stderr and sys.stderr.isatty():
            print(f"\r{text:{self.width}}\r", end="", file=sys.stderr, flush=True)
            self.width = len(text)

    def clear(self) -> None:
        if self.output or self.width:
            self.paint("")
        self.output = None


_line = _StatusLine()


@contextmanager
def show_progress(name: str, total: float | None = None, shown: bool = True) -> Iterator[Stage]:
    """Report on the work inside this block. Call `advance` on the stage as it goes."""
    if not _line.stages:
        _line.started = time.monotonic()
        _line.due = _line.started + (QUIET_SECONDS if shown else math.inf)
    depth = len(_line.stages)
    try:
        _line.stages.append(Stage(name, total))
        _line.repaint()
        yield _line.stages[-1]
    finally:
        del _line.stages[depth:]
        if not depth:
            _line.clear()


def counted(items: Iterable[Item], stage: Stage) -> Iterator[Item]:
    """The items of a loop, advancing the stage by one for each."""
    if stage.total is None and isinstance(items, Sized):
        stage.total = len(items)
    for item in items:
        yield item
        stage.advance()
