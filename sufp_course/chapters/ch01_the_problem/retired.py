"""Judges for the exercises that have left sheet 01."""

from ...checker.tools.prelude import *


@retired("01.5")
def larger_gap(answer: Any, rng: Generator) -> None:
    instance = one_edge(answer, 3)
    gap = sl.optimal_adaptive(instance).value / sl.optimal_nonadaptive(instance).value
    at_least(gap, 1.17, "The adaptivity gap")
