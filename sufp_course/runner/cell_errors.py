"""Putting the error of a cell into words."""

import re
from typing import Any

from ..checker.verdict import BLANK, WRONG
from .execution import CRASHED, TOO_SLOW
from .notebook_cells import Cell


def in_words(error: Any) -> str:
    """The error of a check's cell, as a verdict."""
    if error.evalue.startswith((WRONG, BLANK)):
        return error.evalue
    if error.ename in (TOO_SLOW, CRASHED):
        return f"{WRONG} {error.evalue}"
    return f"{WRONG} {error.ename}: {error.evalue}".removesuffix(": ")


def defined_further_down(verdict: str, later: list[Cell]) -> str | None:
    """A name for want of which a cell failed, and that one of the `later` cells defines."""
    missing = set(re.findall(r"NameError: name '(\w+)'", verdict))
    return min(missing & defined_in(later), default=None)


def defined_in(cells: list[Cell]) -> set[str]:
    """The names that cells set or import at their top level. They need not be valid Python."""
    source = "\n".join(cell.source for cell in cells)
    names = set(re.findall(r"^(?:def|class)\s+(\w+)", source, re.MULTILINE))
    for targets in re.findall(r"^(\w[\w, ]*)(?::[^=\n]+)?=(?!=)", source, re.MULTILINE):
        names |= set(re.findall(r"\w+", targets))
    for imported in re.findall(r"^(?:from \S+ )?import (.+)", source, re.MULTILINE):
        names |= set(re.findall(r"(\w+) *(?:,|$)", imported))
    return names
