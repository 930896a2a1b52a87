"""Running one experiment for many seeds."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, as_completed
from typing import TypeVar

from tqdm import tqdm

from ..model.numbers import listed

Result = TypeVar("Result")


def experiment(
    function: Callable[[int], Result],
    seeds: Iterable[int],
    executor: Executor | None = None,
    progress: bool = True,
) -> list[Result]:
    """`[function(seed) for seed in seeds]`, with a progress bar, here or on an executor.

    Any `concurrent.futures` executor will do, such as a process pool or Dask's
    `client.get_executor()`. If one seed fails, the seeds still waiting are cancelled.

    >>> experiment(lambda seed: seed**2, range(4), progress=False)
    [0, 1, 4, 9]
    """
    seeds = listed(seeds, "seeds")
    style = "{bar:30} {n_fmt}/{total_fmt}"  # no timings, so a stored output stays valid
    with tqdm(total=len(seeds), bar_format=style, file=sys.stdout, disable=not progress) as bar:
        if executor is None:
            results = []
            for seed in seeds:
                results.append(function(seed))
                bar.update()
            return results
        futures = [executor.submit(function, seed) for seed in seeds]
        try:
            for future in as_completed(futures):
                future.result()
                bar.update()
        finally:
            for future in futures:
                future.cancel()
        return [future.result() for future in futures]
