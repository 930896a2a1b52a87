"""The notebook that Formgrader shows, and from which the feedback is made."""

import html
import json
import re
from typing import Any

from nbformat import v4

from ..checker.verdict import RIGHT
from .cells import Cell
from .execution import Run
from .records import Record
from .restoring import RestoredNotebook
from .sheets import Sheet

NOTE = '<div class="alert alert-warning tex2jax_ignore"><b>For the marker.</b> {}</div>'
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def autograded_copy(restored: RestoredNotebook, run: Run, record: Record) -> bytes:
    """Every cell with its outputs, and above a scored cell, any doubts about it."""
    cells = []
    for index, cell in enumerate(restored.cells):
        if notes := record.changes.get(cell.name, []) + record.doubts.get(cell.name, []):
            note = _stored(Cell("markdown", NOTE.format(html.escape(" ".join(notes)))))
            cells.append(note | {"metadata": {"tags": ["for-the-marker"]}})
        stored = _stored(cell)
        if cell.name:
            stored["metadata"]["nbgrader"] = _about(cell.name, restored.sheet)
        if cell.kind == "code":
            outputs = run.outputs.get(index, [])
            if verdict := record.verdicts.get(cell.name):
                outputs = _with_verdict(outputs, verdict)
            stored |= {"execution_count": None, "outputs": outputs}
        cells.append(stored)
    for number, stored in enumerate(cells):
        stored["id"] = f"cell-{number}"
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode(errors="replace")


def _stored(cell: Cell) -> dict[str, Any]:
    stored: dict[str, Any] = {"cell_type": cell.kind, "metadata": {}, "source": cell.source}
    if cell.kind == "raw":  # Formgrader would not show it as text
        stored |= {"cell_type": "markdown", "source": f"<pre>{html.escape(cell.source)}</pre>"}
    elif cell.kind == "markdown":
        stored["source"] = re.sub(
            r"\(attachment:([^)]+)\)", lambda m: _inline(m, cell), cell.source
        )
    return stored


def _inline(link: re.Match[str], cell: Cell) -> str:
    """A pasted picture, such as a photograph of a proof, as part of the text."""
    for name, bundle in cell.pictures.items():
        if link[1].replace("%20", " ") == name and isinstance(bundle, dict):
            for kind, data in bundle.items():
                encoded = "".join(map(str, data)) if isinstance(data, list) else str(data)
                return f"(data:{kind};base64,{''.join(encoded.split())})"
    return link[0]


def _about(name: str, sheet: Sheet) -> dict[str, Any]:
    is_answer, is_scored = name in sheet.answers, name in sheet.points
    is_task = is_scored and not is_answer and name in _markdown(sheet)
    about = {"grade_id": name, "schema_version": 3, "solution": is_answer, "locked": not is_answer}
    about |= {"grade": is_scored and not is_task, "task": is_task}
    return about | ({"points": sheet.points[name]} if is_scored else {})


def _markdown(sheet: Sheet) -> set[str]:
    return {cell.name for cell in sheet.cells if cell.kind == "markdown"}


def _with_verdict(outputs: list[Any], verdict: str) -> list[Any]:
    """A check's verdict in words, in place of a traceback."""
    kept = [output for output in outputs if output.output_type != "error"]
    stream = "stdout" if verdict == RIGHT else "stderr"
    return [*kept, v4.new_output("stream", name=stream, text=verdict + "\n")]
