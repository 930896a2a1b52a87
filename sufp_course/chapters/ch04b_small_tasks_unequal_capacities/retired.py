"""Judges for exercises that only earlier editions of sheet 04b have."""

from ...checker.tools.prelude import *
from .judges import judge_watch_list, short_legs


@retired("04b.5")
def watch_list(answer: Any, rng: Generator) -> None:
    try_on(answer, short_legs(rng), judge_watch_list)
