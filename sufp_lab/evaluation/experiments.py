"""Running one experiment for many seeds."""

from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, Executor, wait
from typing import TypeVar

from ..model.arguments import listed
from ..model.errors import InputError
from .progress import REPAINT_SECONDS, counted, show_progress

Result = TypeVar("Result")


def experiment(
    function: Callable[[int], Result],
    seeds: Iterable[int],
    executor: Executor | None = None,
    progress: bool = True,
) -> list[Result]:
    """`[function(seed) for seed in seeds]`, showing its progress, here or on an executor.

    Any `concurrent.futures` executor will do, such as a process pool or Dask's
    `client.get_executor()`. If one seed fails, the seeds still waiting are cancelled.

    >>> experiment(lambda seed: seed**2, range(4), progress=False)
    [0, 1, 4, 9]
    """
    if not callable(function):
        raise InputError("experiment takes a function first: write study, not study(seed).")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError("executor must be an executor, such as ProcessPoolExecutor(), or None.")
    seeds = listed(seeds, "seeds")
    with show_progress("experiment", len(seeds), shown=progress) as stage:
        if executor is None:
            return [function(seed) for seed in counted(seeds, stage)]
        futures = [executor.submit(function, seed) for seed in seeds]
        try:
            waiting = set(futures)
            while waiting:
                finished, waiting = wait(waiting, REPAINT_SECONDS, FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                stage.advance(len(finished))
        finally:
            for future in futures:
                future.cancel()
        return [future.result() for future in futures]
