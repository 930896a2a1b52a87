"""Checking numbers, and comparing them as a person would on paper."""

import math
import reprlib
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from .errors import InputError

TOLERANCE = 1e-13  # numbers that agree to 13 digits are the same number
NUMBER_TYPES = float, int, Real, Decimal


def at_most(a: float, b: float) -> bool:
    """Whether a ≤ b, for b ≥ 0, forgiving the rounding error of binary floats."""
    return a <= b * (1 + TOLERANCE)


def non_negative(value: Any, what: str) -> float:
    """Return `value` as a finite float ≥ 0, or raise an error that names `what`."""
    if isinstance(value, bool) or not isinstance(value, NUMBER_TYPES):
        raise InputError(f"{what} must be a number, not {reprlib.repr(value)}.")
    try:
        number = float(value)
    except (OverflowError, ValueError):
        number = math.inf
    if not math.isfinite(number):
        shown = "NaN" if math.isnan(number) else "infinite"
        raise InputError(f"{what} is {shown}; give a finite number.")
    if number < 0:
        raise InputError(f"{what} is negative ({number:g}); it must be 0 or more.")
    return number


def positive(value: Any, what: str) -> float:
    """Return `value` as a finite float > 0."""
    number = non_negative(value, what)
    if number == 0:
        raise InputError(f"{what} is 0; it must be positive.")
    return number


def proportion(value: Any, what: str) -> float:
    """Return `value` as a float strictly between 0 and 1."""
    number = positive(value, what)
    if number >= 1:
        raise InputError(f"{what} is {number:g}; it must be strictly between 0 and 1.")
    return number


def whole(value: Any, what: str, least: int = 0) -> int:
    """Return `value` as an int ≥ `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number, {least} or more, not {value!r}.")
    return int(value)
