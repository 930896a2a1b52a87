"""The list of exercises. A sheet's judges are loaded when they are first needed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, TypeVar

from numpy.random import Generator

from sufp_lab.model.errors import InputError

from ..chapters import CHAPTERS
from .class_sheets import handed_out, load_own_judges

Judge = Callable[[Any, Generator], str | None]
SomeJudge = TypeVar("SomeJudge", bound=Judge)


@dataclass(frozen=True)
class Exercise:
    """One exercise. A written one has no `judge`."""

    name: str  # such as "03.split"
    storage_key: str  # what its progress and marks are saved under; by default, its name
    title: str = ""
    points: float = 0
    judge: Judge | None = None
    piece: str | None = None  # the piece of the planner that it builds
    seconds: float | None = None  # for a check that needs longer than most
    is_core: bool = False
    lends: Callable[..., Any] | None = None
    number: str = ""  # its place on the sheet: "1", "2" and so on

    @property
    def sheet(self) -> str:
        return self.name.split(".")[0]

    @property
    def grade_id(self) -> str:
        """nbgrader's id for the cell of its answer: "ex7", or "ex-knapsack"."""
        ending = self.storage_key.partition(".")[2]
        return f"ex{ending}" if ending[:1].isdigit() else f"ex-{ending}"


_EXERCISES: dict[str, Exercise] = {}  # by name, in the order of their sheets


def exercise(
    name: str,
    title: str,
    points: int = 1,
    piece: str | None = None,
    seconds: float | None = None,
    *,
    core: bool = False,
    lends: Callable[..., Any] | None = None,
    storage_key: str | None = None,
) -> Callable[[SomeJudge], SomeJudge]:
    """A decorator that registers a judge: a function of an answer and a NumPy generator.

    The judge raises `Wrong`, or returns, perhaps with a remark to go with "Right".

    Args:
        name: The sheet's number and a word, as in "03.split". It never changes its meaning.
        title: Its heading on the sheet.
        points: What it is worth to someone studying alone. In a class, its cell says.
        piece: The piece of the planner that a right answer becomes, if any.
        seconds: The limit on the whole check, if it needs over 25.
        core: Whether it is in the sheet's core.
        lends: A right answer, with the name that the sheet asks for. It stands in for the
            student's when a later exercise calls that. A piece needs none.
        storage_key: What its progress and marks are saved under, if that is not its name.

    Example:
        >>> from sufp_course import check
        >>> @exercise("99.anything", "Anything goes", points=1)
        ... def judge(answer, rng):
        ...     return "Well chosen."
        >>> check("99.anything", 4)
        ✓ Right. Well chosen.
    """

    def register(judge: SomeJudge) -> SomeJudge:
        _EXERCISES[name] = Exercise(
            name,
            storage_key or name,
            title,
            points,
            judge=judge,
            piece=piece,
            seconds=seconds,
            is_core=core,
            lends=lends,
        )
        return judge

    return register


def written(
    name: str, title: str, points: int = 1, *, core: bool = False, storage_key: str | None = None
) -> None:
    """Register a proof or a report, which a person marks. The arguments are those of `exercise`.

    Example:
        >>> written("99.quarter", "Why a quarter?", points=3)
    """
    _EXERCISES[name] = Exercise(name, storage_key or name, title, points, is_core=core)


def _load(sheet: str) -> None:
    if sheet in CHAPTERS:
        import_module(f"{CHAPTERS[sheet].package}.judges")
    load_own_judges(sheet)


def sheets() -> dict[str, tuple[str, str]]:
    """The name and title of each sheet by its number: a class's own, or else the course's."""
    handout = handed_out()
    if handout is not None:
        return {number: (sheet["name"], sheet["title"]) for number, sheet in handout.items()}
    return {number: (chapter.name, chapter.title) for number, chapter in CHAPTERS.items()}


def on_sheet(sheet: str) -> list[Exercise]:
    """The exercises of one sheet, in its order, with their numbers and points there."""
    if not isinstance(sheet, str) or sheet not in sheets():
        raise InputError(f"There is no sheet {sheet!r}; the sheets are {', '.join(sheets())}.")
    _load(sheet)
    exercises = [e for e in _EXERCISES.values() if e.sheet == sheet]
    handout = handed_out()
    if handout is None:
        return [replace(e, number=str(place)) for place, e in enumerate(exercises, 1)]

    # A handout lists a checked exercise by its name, and a written one by its storage key.
    known = {e.name: e for e in exercises} | {e.storage_key: e for e in exercises}
    return [
        replace(known[key], number=entry["label"], points=entry["points"])
        for key, entry in handout[sheet]["exercises"].items()
        if key in known
    ]


def core_of(exercises: list[Exercise]) -> list[Exercise]:
    """A sheet that marks no core is all core."""
    return [exercise for exercise in exercises if exercise.is_core] or exercises


def registered(name: str) -> Exercise:
    """The exercise with this name, as its judge's file has it."""
    sheet = str(name).split(".")[0]
    _load(sheet)
    if isinstance(name, str) and name in _EXERCISES:
        return _EXERCISES[name]
    names = [e.name for e in on_sheet(sheet)] if sheet in sheets() else []
    advice = f"that sheet has {', '.join(names)}" if names else "the names look like '03.split'"
    raise InputError(f"There is no exercise {name!r}; {advice}.")


def find(name: str) -> Exercise:
    """The exercise with this name, with the number and points that its sheet gives it."""
    exercise = registered(name)
    if exercise.sheet in sheets():
        for as_set in on_sheet(exercise.sheet):
            if as_set.name == name:
                return as_set
    return exercise
