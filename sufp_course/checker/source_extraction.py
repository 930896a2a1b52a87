"""Gathering a function's code, with all that it uses, from the cells that have been run."""

import ast
import dis
from contextlib import suppress
from types import CodeType
from typing import Any

from IPython.core.getipython import get_ipython

_DEFINITIONS = ast.FunctionDef | ast.ClassDef | ast.Import | ast.ImportFrom | ast.Assign


def source_of(function: Any, name: str) -> str | None:
    """A program that defines `function` as `name`, or None if the notebook has no name for it."""
    shell: Any = get_ipython()
    known_as = [n for n, value in shell.user_ns.items() if value is function and n[0] != "_"]
    if not known_as:
        return None
    own_name = name if name in known_as else known_as[0]

    statements = []
    for cell in shell.history_manager.input_hist_parsed:
        with suppress(SyntaxError):
            for node in ast.parse(cell).body:
                if isinstance(node, _DEFINITIONS | ast.AnnAssign):
                    text = ast.unparse(node)
                    statements.append((text, compile(text, "<cell>", "exec")))
    latest = {n: i for i, (_, code) in enumerate(statements) for n in _names(code, "STORE_NAME")}

    needed = set()
    waiting = [own_name]
    while waiting:
        i = latest.get(waiting.pop())
        if i is not None and i not in needed:
            needed.add(i)
            waiting += names_used(statements[i][1])
    # Imports go first: the cell that holds them may have been run again since.
    texts = [statements[i][0] for i in sorted(needed)]
    texts.sort(key=lambda text: not text.startswith(("import ", "from ")))
    if own_name != name:
        texts.append(f"{name} = {own_name}")
    return "\n\n".join(texts) + "\n"


def _names(code: CodeType, *operations: str) -> list[str]:
    return [step.argval for step in dis.get_instructions(code) if step.opname in operations]


def names_used(code: CodeType) -> list[str]:
    """The global names that some code looks up, in its inner functions too."""
    used = _names(code, "LOAD_NAME", "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            used += names_used(inner)
    return used
