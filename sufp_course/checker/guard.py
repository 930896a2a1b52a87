"""Noticing, in a grader's kernel, that a notebook has changed the checker or the library.

The notebook shares a process with this guard, so it catches tricks, and is no lock.
"""

import builtins
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from types import FunctionType, ModuleType
from typing import Any

from sufp_lab.model.errors import InputError

from .check import GRADING_SLACK
from .registry import Exercise, registered

PACKAGES = "sufp_lab", "sufp_course"
TRUSTED = "builtins", "math", "numpy"  # the judges' verdicts rest on these too
# IPython sets the first two, and reloading a module sets the others.
HARMLESS = re.compile("_|input|__(doc|all|version|spec|loader|path|file|cached|name|package)__")

_as_loaded: dict[str, tuple[Any, Any]] = {}  # by full name: a namespace, and a copy of it


def watch(names: list[str]) -> int:
    """Load these exercises, and remember all that judges them.

    Returns:
        The most seconds that one of them may take in grading, if it declares a limit of its own.
    """
    exercises = {}
    for name in names:
        with suppress(InputError):  # its own check will say so
            exercises[f"exercise {name}"] = registered(name)
    owners: dict[str, Any] = dict(exercises)
    for name, module in list(sys.modules.items()):
        if name.startswith(PACKAGES) or name in TRUSTED:
            owners.update(_owners(name, module))
    _as_loaded.update({name: (owner, _contents(owner)) for name, owner in owners.items()})
    return int(GRADING_SLACK * max((e.seconds or 0 for e in exercises.values()), default=0))


def look() -> None:
    """Raise RuntimeError, with its name, if anything is not as `watch` found it."""
    for name, (owner, before) in _as_loaded.items():
        if _has_been_swapped(name, owner):
            raise RuntimeError(f"{name} was replaced")
        now = _contents(owner)
        keys = list(before)
        if name.startswith(PACKAGES):  # a new name in our code may hide a built-in one
            keys += now.keys() & vars(builtins).keys()
        for key in keys:
            if now.get(key) is not before.get(key) and not HARMLESS.fullmatch(key):
                raise RuntimeError(f"{name}.{key} was replaced")


def _owners(name: str, module: ModuleType) -> Iterator[tuple[str, Any]]:
    """A module, and if it is ours, the classes and functions that it defines."""
    yield name, module
    if not name.startswith(PACKAGES):
        return
    for key, value in vars(module).items():
        if isinstance(value, type | FunctionType) and value.__module__ == name:
            yield f"{name}:{key}", value


def _contents(owner: Any) -> dict[str, Any]:
    if isinstance(owner, FunctionType):
        return {"__code__": owner.__code__, "__defaults__": owner.__defaults__}
    return dict(vars(owner))


def _has_been_swapped(name: str, owner: Any) -> bool:
    if isinstance(owner, Exercise):
        return registered(owner.name) is not owner
    return isinstance(owner, ModuleType) and sys.modules.get(name) is not owner
