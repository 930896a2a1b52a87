"""One unsolved exercise never blocks another: an earlier function of the sheet can be lent."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any

from . import reference_solutions
from .registry import Exercise, find, on_sheet
from .source_extraction import names_used


def stand_in(name: str) -> Callable[..., Any] | None:
    """The course's own function for an exercise, under the name that the sheet gives it."""
    exercise = find(name)
    if exercise.piece:
        return exercise.lends or getattr(reference_solutions, exercise.piece)
    return exercise.lends


def earlier_functions(exercise: Exercise, answer: Any) -> dict[str, Exercise]:
    """By name, the functions that an answer uses, and that earlier exercises ask for."""
    if not isinstance(answer, FunctionType) or not exercise.number:
        return {}
    sheet = on_sheet(exercise.sheet)
    earlier = sheet[: [other.name for other in sheet].index(exercise.name)]
    asked_for = {function.__name__: e for e in earlier if (function := stand_in(e.name))}
    used: set[str] = set()
    waiting = [answer]
    while waiting:
        for name in set(names_used(waiting.pop().__code__)) - used:
            used.add(name)
            helper = answer.__globals__.get(name)
            if isinstance(helper, FunctionType) and helper.__globals__ is answer.__globals__:
                waiting.append(helper)
    return {name: other for name, other in asked_for.items() if name in used}


@contextmanager
def lent(answer: Any, functions: dict[str, Exercise]) -> Iterator[None]:
    """Put stand-ins in the place of these functions of the student's, for a while."""
    namespace = answer.__globals__ if functions else {}
    own = {name: namespace[name] for name in functions if name in namespace}
    namespace.update({name: stand_in(exercise.name) for name, exercise in functions.items()})
    try:
        yield
    finally:
        for name in functions:
            del namespace[name]
        namespace.update(own)
