"""Judges for exercises that have left sheet 06."""

from scipy.optimize import minimize_scalar

from ...checker.tools.prelude import *


@retired("06.2")
def better_than_48(answer: Any, rng: Generator) -> None:
    def coefficient(delta: float) -> float:
        return sl.theorem_factor("6.4", delta=delta)

    best = minimize_scalar(coefficient, bounds=(0.1, 0.4))
    deltas = {"That is the thesis's choice.": 1 / 4, "That is the best for Theorem 6.1.": 1 / 6}
    compare(
        answer,
        Number("δ", best.x, "Set the derivative of the sum to zero.", deltas),
        Number("The coefficient", best.fun, "Put your δ into both terms."),
    )
