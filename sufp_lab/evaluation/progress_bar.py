"""A tqdm bar for a long call, in a terminal or a notebook. It is removed when the call ends."""

import multiprocessing
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from tqdm import tqdm

QUIET_SECONDS = 1.0
REPAINT_SECONDS = 0.25
BAR_FORMAT = "{l_bar}{bar:20}| {elapsed}<{remaining}"
CLOCK_FORMAT = "{desc}: {elapsed}"  # for work that does not come in pieces

Item = TypeVar("Item")


@dataclass
class Stage:
    """A piece of work, of which `done` out of `total` is finished."""

    name: str
    total: float = 1
    done: float = 0

    def advance(self, amount: float = 1) -> None:
        self.done += amount


_under_way: list[Stage] = []  # in the main thread, outermost first


@contextmanager
def show_progress(name: str, total: float = 1, shown: bool = True) -> Iterator[Stage]:
    """Report on the work inside this block. Of nested blocks, only the outermost is shown."""
    stage = Stage(name, total)
    if _is_worker() or _under_way:
        yield stage
        return

    screen = _screen()
    finished = threading.Event()
    painter = threading.Thread(target=_paint, args=(stage, screen, finished), daemon=True)
    try:
        _under_way.append(stage)
        if shown and screen is not None:
            painter.start()
        yield stage
    finally:
        _under_way.clear()
        finished.set()
        if painter.is_alive():
            painter.join()


def counted(items: Collection[Item], stage: Stage) -> Iterator[Item]:
    """The items of a loop that makes up the whole stage."""
    stage.total = len(items)
    for item in items:
        yield item
        stage.advance()


def _is_worker() -> bool:
    in_main_thread = threading.current_thread() is threading.main_thread()
    return not in_main_thread or multiprocessing.parent_process() is not None


def _screen() -> Any:
    """The file that a bar is written to, or None if nobody is watching."""
    if type(sys.stdout).__module__.startswith("ipykernel"):
        return _NotebookLine()
    if sys.stderr is not None and sys.stderr.isatty():
        return sys.stderr
    return None


class _Bar(tqdm):
    """By default tqdm leaves a thread running, and its lock fixes how processes are started."""

    monitor_interval = 0


_Bar.set_lock(threading.RLock())


def _paint(stage: Stage, screen: Any, finished: threading.Event) -> None:
    """tqdm paints only when it is updated, and one step can take minutes. So a thread does it."""
    with _Bar(
        desc=stage.name,
        file=screen,
        delay=QUIET_SECONDS,
        leave=False,
        position=0,
        ncols=80,  # some terminals give their size as 0 by 0, and tqdm would then show nothing
        nrows=24,
        miniters=0,
        smoothing=0,
    ) as bar:
        while not finished.wait(REPAINT_SECONDS):
            bar.total = stage.total
            bar.bar_format = BAR_FORMAT if stage.total > 1 else CLOCK_FORMAT
            bar.update(stage.done - bar.n)


class _NotebookLine:
    """A file that shows the last line written to it, in one output of a notebook.

    tqdm's own stream and widget are stored with the cell, so strict nbval fails whenever a cell is
    slow on one machine and quick on another. This output starts and ends empty.
    """

    encoding = "utf-8"

    def __init__(self) -> None:
        self._output: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display  # slow to import, and a script does not need it

        if self._output is None:
            self._output = display({}, raw=True, display_id=True)
        line = text.strip()
        self._output.update({"text/plain": line} if line else {}, raw=True)
