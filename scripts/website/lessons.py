"""Running a lesson for the sake of its explorers."""

import ast
import contextlib
import dis
import io
import re
from collections.abc import Iterator
from pathlib import Path
from types import CodeType
from typing import Any

import nbformat

from sufp_lab.display import Explorer

from .explorer_html import explorer_html


def number_of(lesson: Path) -> str:
    """Such as "04a"."""
    return lesson.stem.split("_")[0]


def shows_explorer(cell: nbformat.NotebookNode) -> bool:
    """Whether a cell's stored output is an explorer's: a caption follows its checksum."""
    texts = [output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", [])]
    return any(re.search(r"\[data \S+\]\n", text) for text in texts)


def _names(code: CodeType) -> tuple[set[str], set[str]]:
    """The global names that a cell sets, and those that it needs from the cells above."""
    sets: set[str] = set()
    needs: set[str] = set()
    for step in dis.get_instructions(code):
        if step.opname == "STORE_NAME":
            sets.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in sets:
            needs.add(step.argval)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            _, inner_needs = _names(inner)
            needs |= inner_needs - sets
    return sets, needs


def cells_to_run(sources: dict[int, str], wanted: list[int]) -> list[int]:
    """The wanted cells, and those that define what they use. The others can take minutes."""
    chosen: list[int] = []
    missing: set[str] = set()
    for i in reversed(sources):
        sets, needs = _names(compile(sources[i], "<cell>", "exec"))
        if i in wanted or sets & missing:
            chosen.insert(0, i)
            missing = (missing - sets) | needs
    return chosen


def explorers_in(path: Path) -> Iterator[tuple[int, Explorer]]:
    """Each explorer of a notebook as it opens, with the number of its cell."""
    cells = nbformat.read(path, as_version=4).cells
    wanted = [i for i, cell in enumerate(cells) if shows_explorer(cell)]
    sources = {i: cell.source for i, cell in enumerate(cells) if cell.cell_type == "code"}
    names: dict[str, Any] = {"__name__": "__main__"}
    for i in cells_to_run(sources, wanted):
        place = f"{path.name}, cell {i + 1}"
        code = ast.parse(sources[i])
        last = code.body.pop() if i in wanted else None
        with contextlib.redirect_stdout(io.StringIO()):
            exec(compile(code, place, "exec"), names)
        if last:
            explorer = eval(compile(ast.unparse(last), place, "eval"), names)
            data, _ = explorer._repr_mimebundle_()
            if data["text/plain"] != cells[i].outputs[-1].data["text/plain"]:
                raise ValueError(
                    f"{place}: this explorer is not the stored one. Refresh the lesson, and let no "
                    "cell change the explorer's arguments but the one that defines them."
                )
            yield i, explorer


def explorers_as_html(path: Path, frames: Path) -> dict[int, str]:
    """The HTML of each explorer of a notebook, by cell. Their frames go in the folder `frames`."""
    html = {}
    for count, (cell, explorer) in enumerate(explorers_in(path), 1):
        html[cell] = explorer_html(explorer, frames / f"x{number_of(path)}-{count}")
    return html
