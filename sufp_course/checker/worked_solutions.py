"""Reading an exercise's worked solution. Only solutions/ holds them, so a handout has none."""

import json
import re
import textwrap
from contextlib import suppress
from typing import Any, NamedTuple

from ..storage import COURSE
from .class_sheets import handed_out
from .output import is_grading
from .progress_store import course_folder
from .registry import Exercise

WHY = "**Why.**"


class Solution(NamedTuple):
    """In Markdown: the `steps` from the idea to the answer, and `why` that answer is right."""

    steps: list[str]
    why: str = ""


def solution_of(exercise: Exercise) -> Solution | None:
    """None if this copy of the course lacks it, or if it would end up in graded feedback."""
    cells = [] if is_grading() else _cells(exercise.sheet)
    names = [cell["metadata"].get("nbgrader", {}).get("grade_id") for cell in cells]
    if exercise.grade_id not in names:
        return None
    answer, *after = ("".join(cell["source"]) for cell in cells[names.index(exercise.grade_id) :])
    if not exercise.judge:
        return Solution(_steps(answer))
    notes = after[1] if len(after) > 1 else ""  # they follow the check
    if "BEGIN MARK SCHEME" not in notes:
        return Solution(_code_steps(answer))
    notes = notes.partition("END MARK SCHEME")[0].removesuffix("<!-- ")
    ideas, label, why = notes.partition(WHY)
    return Solution([*_steps(ideas), *_code_steps(answer)], (label + why).strip())


def _cells(sheet: str) -> list[Any]:
    """The cells of a sheet's solution. In a class, the package's own solutions are not read."""
    folders = [COURSE] if handed_out() is None else []
    if own := course_folder():
        folders.append(own)
    for folder in folders:
        for home in folder.glob(f"solutions/{sheet}_*"):
            with suppress(OSError, ValueError, LookupError):
                return json.loads((home / f"{home.name}.ipynb").read_bytes())["cells"]
    return []


def _steps(text: str) -> list[str]:
    """A step opens with a paragraph that starts in bold."""
    text = re.sub("<!--.*?-->", "", text).strip()
    return re.split(r"\n\n(?=\*\*)", text) if text else []


def _code_steps(cell: str) -> list[str]:
    """The answer without its blanks and markers, a definition at a time."""
    code = re.sub(r"^\w+ = None\n|^ *### (BEGIN|END) SOLUTION\n?", "", cell, flags=re.MULTILINE)
    first, *others = re.split(r"\n\n\n(?=\S)", textwrap.dedent(code).strip())
    titled = [("The answer", first), *(("The answer, continued", part) for part in others)]
    return [f"**{title}.**\n\n```python\n{part}\n```" for title, part in titled]
