"""Turning an answer into one of three verdicts: not attempted yet, right, or what is wrong."""

import io
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

import numpy as np

from ..model.errors import InputError, SufpError

RIGHT, BLANK = "✓ Right.", "○ Not attempted yet."

Judge = Callable[[Any, np.random.Generator], str | None]
JUDGES: dict[str, Judge] = {}


class Wrong(Exception):
    """What a judge raises: the message says what is wrong, but never what would be right."""


class Blank(Exception):
    """The answer is still the sheet's placeholder."""


def exercise(number: str) -> Callable[[Judge], Judge]:
    """Register a judge: a function of the answer and a random generator, which raises Wrong.

    It may return a remark to go with "Right".
    """

    def register(judge: Judge) -> Judge:
        JUDGES[number] = judge
        return judge

    return register


def verdict(number: str, answer: Any, seed: int = 0) -> str:
    """Judge an answer. `seed` chooses the random cases on which a function is tried."""
    if number not in JUDGES:
        raise InputError(f"There is no exercise {number!r}; the numbers look like '01.1'.")
    if answer is None:
        return BLANK
    try:
        # A function is called on many cases. Its prints would bury the verdict, and nbgrader
        # would score a mere warning as a failure.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            remark = JUDGES[number](answer, np.random.default_rng(seed))
    except Blank:
        return BLANK
    except (Wrong, SufpError) as error:
        return f"✗ Not yet. {error}"
    return f"{RIGHT} {remark}" if remark else RIGHT


def check(number: str, answer: Any) -> None:
    """Print the verdict on an answer to an exercise.

    >>> check("01.1", None)
    ○ Not attempted yet.
    """
    print(verdict(number, answer))


def require(number: str, answer: Any, seed: int) -> None:
    """For grading: raise AssertionError unless the answer is right on the cases of `seed`."""
    if not (result := verdict(number, answer, seed)).startswith(RIGHT):
        raise AssertionError(result)
