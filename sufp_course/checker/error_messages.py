"""Putting a failure into words: the error, the student's own line, and the case as code."""

import linecache
import math
import traceback
from typing import Any

from sufp_lab.model.errors import SufpError
from sufp_lab.model.instance import Instance
from sufp_lab.model.plan import Plan
from sufp_lab.model.sizes import Discrete, Size, Uniform

from .tools.findings import Findings, Wrong
from .tools.own_work import PIECE_MODULE, is_students
from .watchdog import Stack, TooSlow


def explain(error: BaseException, findings: Findings) -> tuple[str, str]:
    """What went wrong, and the student's line on which it did, if there is one."""
    if isinstance(error, Wrong):
        return str(error), ""
    if isinstance(error, TooSlow):
        return str(error), _own_line(error.stack)
    line = _own_line(list(traceback.walk_tb(error.__traceback__)))
    named = f"{type(error).__name__}: {str(error)[:500]}".removesuffix(": ")
    if isinstance(error, SufpError):
        return str(error), line
    if isinstance(error, SystemExit):
        return "Your function calls exit(). To leave a function, use `return`.", line
    if isinstance(error, RecursionError):
        return "Your function calls itself too deeply. Does it reach a case that stops?", line
    if isinstance(error, NameError):
        return f"Your code raised {named}. Is it misspelt, or in a cell that has not run?", line
    if line or findings.call_started is not None:
        return f"Your code raised {named}", line
    return f"The check could not read your answer ({named}). Compare it with the statement.", ""


def _own_line(stack: Stack) -> str:
    """The innermost line that the student wrote."""
    for frame, number in reversed(stack):
        code = frame.f_code
        text = linecache.getline(code.co_filename, number or 0).strip()
        if is_students(frame) and text:
            is_piece = frame.f_globals.get("__name__") == PIECE_MODULE
            place = code.co_filename.strip("<>") if is_piece else f"line {number} of its cell"
            return f"In {code.co_name}, {place}:\n    {text}"
    return ""


def case_as_code(name: str, arguments: tuple) -> str:
    """A call that can be pasted into a cell."""
    lines = "".join(f"    {_as_code(argument)},\n" for argument in arguments)
    return f"{name}(\n{lines})"


def _as_code(argument: Any) -> str:
    if isinstance(argument, Plan):
        factor = f", factor={argument.factor}" if math.isfinite(argument.factor) else ""
        proved = f"guarantee={argument.guarantee}{factor}"
        return f"sl.Plan({argument.order}, {argument.probabilities}, {proved})"
    if not isinstance(argument, Instance):
        return repr(argument)
    tree = argument.tree
    edges = ", ".join(f"({u!r}, {v!r}, {c:.15g})" for (u, v), c in tree.capacity.items())
    lines = [f"sl.Instance(sl.Tree([{edges}], root={tree.root!r}), ["]
    for task in argument:
        size = _size_as_code(task.size)
        lines.append(f"    sl.Task({task.name!r}, {task.terminals}, {task.value:.15g}, {size}),")
    return "\n    ".join([*lines, "])"])


def _size_as_code(size: Size) -> str:
    if isinstance(size, Uniform):
        return f"sl.Uniform({size.low:.15g}, {size.high:.15g})"
    if not isinstance(size, Discrete):
        return f"scipy.stats.{size!r}"
    if len(size.values) == 1:
        return f"{size.maximum:.15g}"
    return "{" + ", ".join(f"{s:.15g}: {p:.15g}" for s, p in size.outcomes) + "}"
