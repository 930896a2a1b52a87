"""The student's own planner: a function that passes its check is carried to the later sheets."""

import io
import linecache
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any

from sufp_lab.model.errors import InputError

from . import progress_store, reference_solutions
from .registry import Exercise
from .source_extraction import source_of
from .tools.own_work import PIECE_MODULE
from .verdict import RIGHT, verdict

LENDING = "from sufp_course.checker.lending import stand_in"  # stored pieces have this line
CANNOT_BE_CARRIED = (
    "It cannot be carried to later sheets as your `{}`. For that, define it and all that it uses "
    "with plain `def`, `import` and `=` lines, and check it again."
)
PIECES = {  # the sheet that builds each piece
    "play": "01",
    "lp": "02",
    "split": "03",
    "coins": "04a",
    "colouring": "05a",
    "disjoint": "05b",
    "planner": "06",
}


def piece(name: str) -> Callable[..., Any]:
    """Fetch a piece of the planner, and say whose it is.

    Args:
        name: "play", "lp", "split", "coins", "colouring", "disjoint" or "planner".

    Returns:
        Your own function if it has passed its check, and otherwise the library's.

    Example:
        >>> lp = piece("lp")
        lp: borrowed from the library. Yours will take its place once it passes on sheet 02.
    """
    if not isinstance(name, str) or name not in PIECES:
        raise InputError(f"There is no piece {name!r}; the pieces are {', '.join(PIECES)}.")
    sheet = PIECES[name]
    reason = f"Yours will take its place once it passes on sheet {sheet}."
    if progress_store.stands_alone():
        reason = "Outside a course folder, a sheet cannot see your other sheets."
    if source := own_source(name):
        try:
            function = _build(name, source)
            print(f"{name}: your own, from sheet {sheet}.")
            return function
        except Exception as error:
            reason = f"Yours would not load ({error!r}). Run its check on sheet {sheet} again."
    print(f"{name}: borrowed from the library. {reason}")
    return getattr(reference_solutions, name)


def own_source(name: str) -> str | None:
    """The code of the student's piece, if they have one."""
    return progress_store.read(f"{name}.py")


def keep_piece(exercise: Exercise, function: Any, lent: dict[str, Exercise]) -> str:
    """Keep a right answer for the later sheets, and say whether that worked."""
    name = str(exercise.piece)
    source = source_of(function, name)
    if source is None:
        return CANNOT_BE_CARRIED.format(name)
    for helper, earlier in lent.items():  # it was judged with these, so it keeps them
        source += f"\n{LENDING}\n{helper} = stand_in({earlier.name!r})\n"
    if source != own_source(name):
        if not _stands_alone(exercise, source):
            return CANNOT_BE_CARRIED.format(name)
        progress_store.write(f"{name}.py", source)
    return f"Later sheets will use it as your own `{name}`."


def _stands_alone(exercise: Exercise, source: str) -> bool:
    if f"piece({exercise.piece!r})" in source:  # it would load itself for ever
        return False
    try:
        function = _build(str(exercise.piece), source)
    except Exception:
        return False
    result = verdict(exercise.name, function)
    return result.heading == RIGHT and not result.lent


def _build(name: str, source: str) -> Callable[..., Any]:
    label = f"<part of your {name} from sheet {PIECES[name]}>"
    linecache.cache[label] = len(source), None, source.splitlines(keepends=True), label
    namespace: dict[str, Any] = {"__name__": PIECE_MODULE}
    with redirect_stdout(io.StringIO()):
        exec(compile(source, label, "exec"), namespace)
    return namespace[name]
