"""Judges for exercises that have left sheet 07."""

from scipy.optimize import minimize_scalar

from ...checker.tools.prelude import *


@retired("07.2")
def tuning(answer: Any, rng: Generator) -> None:
    def coefficient(q: float) -> float:
        return sl.theorem_factor("6.4", delta=q * q, q=q)

    best = minimize_scalar(coefficient, bounds=(0.1, 0.9))
    mistakes = {"That is the best δ. Give the q that goes with it.": best.x**2}
    compare(
        answer,
        Number("q", best.x, "Eliminate δ first, as the lesson does.", mistakes),
        Number("The coefficient", best.fun, "Put your q, and its δ, into both terms."),
    )


@retired("07.5")
def record_gap(answer: Any, rng: Generator) -> None:
    instance = built(answer, 6, "sRapPath")
    gap = sl.optimal_adaptive(instance).value / sl.optimal_nonadaptive(instance).value
    at_least(gap, 1.22, "The adaptivity gap")
