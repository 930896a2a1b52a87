"""Running a lesson for the sake of its explorers."""

import ast
import contextlib
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

from sufp_lab.display import Explorer

from .explorer_html import explorer_html


def shows_explorer(cell: nbformat.NotebookNode) -> bool:
    """Whether a cell's stored output is an explorer's: a caption follows its checksum."""
    texts = [output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", [])]
    return any(re.search(r"\[data \S+\]\n", text) for text in texts)


def explorers_in(path: Path) -> Iterator[tuple[int, Explorer]]:
    """Each explorer of a notebook as it opens, with the number of its cell."""
    cells = nbformat.read(path, as_version=4).cells
    wanted = [i for i, cell in enumerate(cells) if shows_explorer(cell)]
    names: dict[str, Any] = {"__name__": "__main__"}
    for i, cell in enumerate(cells[: max(wanted, default=-1) + 1]):
        if cell.cell_type != "code":
            continue
        code, place = ast.parse(cell.source), f"{path.name}, cell {i + 1}"
        last = code.body.pop() if i in wanted else None
        with contextlib.redirect_stdout(io.StringIO()):
            exec(compile(code, place, "exec"), names)
        if last:
            yield i, eval(compile(ast.unparse(last), place, "eval"), names)


def explorers_as_html(path: Path, frames: Path) -> dict[int, str]:
    """The HTML of each explorer of a notebook, by cell. Their frames go in the folder `frames`."""
    lesson = path.stem.split("_")[0]
    found = enumerate(explorers_in(path), 1)
    return {i: explorer_html(explorer, frames / f"x{lesson}-{n}") for n, (i, explorer) in found}
