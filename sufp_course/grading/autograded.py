"""The notebook that Formgrader shows, and from which the feedback is made. It is inert."""

import html
import json
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..runner.execution import Run
from ..runner.notebook_cells import Cell
from .inert import Files, as_block, from_markdown, from_output, from_text
from .records import Record
from .restoring import RestoredNotebook
from .sheets import Sheet

FOR_THE_MARKER = "for-the-marker"
NOTE_STYLE = "alert alert-warning tex2jax_ignore"
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


def autograded(folder: Path, student: str, sheet: str) -> Path:
    return folder / "autograded" / student / sheet / f"{sheet}.ipynb"


def autograded_copy(restored: RestoredNotebook, run: Run, record: Record, theirs: Files) -> bytes:
    """Every cell with its outputs, and above a scored cell, any doubts about it."""
    files = restored.sheet.with_files(theirs)
    cells = []
    for index, cell in enumerate(restored.cells):
        if notes := record.changes.get(cell.name, []) + record.doubts.get(cell.name, []):
            note = as_block(f"<b>For the marker.</b> {html.escape(' '.join(notes))}", NOTE_STYLE)
            cells.append(text_cell(note, tags=[FOR_THE_MARKER]))
        outputs = run.outputs.get(index, [])
        if verdict := record.verdicts.get(cell.name):  # in words, in place of a traceback
            outputs = [*(o for o in outputs if o["output_type"] != "error"), {"text": verdict}]
        if cell.name or cell.writing:
            cells.append(inert_cell(cell, outputs, restored.sheet, files))
    return as_notebook(cells)


def text_cell(source: str, **metadata: Any) -> dict[str, Any]:
    return {"cell_type": "markdown", "metadata": metadata, "source": source}


def as_notebook(cells: list[dict[str, Any]]) -> bytes:
    cells = [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells)]
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode(errors="replace")


def inert_cell(cell: Cell, outputs: list[Any], sheet: Sheet, files: Files) -> dict[str, Any]:
    metadata: dict[str, Any] = {}
    if cell.name in sheet.answers or cell.name in sheet.points:
        metadata["nbgrader"] = _about(cell.name, sheet)
    if cell.kind != "code":
        markup = (
            from_text(cell.source) if cell.kind == "raw" else from_markdown(_pasted(cell), files)
        )
        return text_cell(as_block(markup), **metadata)
    shown = [{"text/html": from_output(output, files)} for output in outputs]
    outputs = [{"output_type": "display_data", "metadata": {}, "data": data} for data in shown]
    code = {"cell_type": "code", "execution_count": None, "outputs": outputs}
    return text_cell(cell.source, **metadata) | code


def _pasted(cell: Cell) -> str:
    """A cell's text with its pasted pictures, such as a photograph of a proof, written into it."""
    source = cell.source
    for name in sorted(cell.pictures, key=len, reverse=True):
        for kind, data in cell.pictures[name].items():
            address = f"data:{kind};base64,{''.join(''.join(data).split())}"
            for spelling in (name, quote(name)):
                source = source.replace(f"attachment:{spelling}", address)
    return source


def _about(name: str, sheet: Sheet) -> dict[str, Any]:
    is_answer, is_scored = name in sheet.answers, name in sheet.points
    is_task = is_scored and not is_answer and sheet.cell(name).kind == "markdown"
    about = {"grade_id": name, "schema_version": 3, "solution": is_answer, "locked": not is_answer}
    about |= {"grade": is_scored and not is_task, "task": is_task}
    return about | ({"points": sheet.points[name]} if is_scored else {})
