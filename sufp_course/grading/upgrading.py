"""Bringing a class folder of an earlier release up to date. It happens once, and keeps every mark.

Those releases noted a submission's file only in grades.csv, and left students' markup as it was.
The first kept no record at all.
"""

import csv
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat

from ..runner.notebook_cells import read_cells
from ..storage import write
from .autograded import as_notebook, autograded, inert_cell
from .gradebook import pages_of
from .records import Record, load_records, save_record
from .restoring import restore
from .scoring import work_behind
from .sheets import Sheet


def upgrade(folder: Path, gradebook: Any, sheets: dict[str, Sheet]) -> None:
    records = {key: Record() for key in pages_of(gradebook)} | load_records(gradebook)
    if all(record.file for record in records.values()):
        return
    table = folder / "grades.csv"
    lines = table.read_text("utf-8-sig", "replace").splitlines() if table.exists() else []
    files = {
        (row.get("student"), row.get("sheet")): row.get("file") for row in csv.DictReader(lines)
    }
    for key, record in records.items():
        if not record.file:
            record.file = files.get(key) or "/".join(key)
            with suppress(FileNotFoundError, ValueError):  # grading makes it again
                _clean_copy(autograded(folder, *key), record, sheets[key[1]])
            save_record(gradebook, *key, record)


def _clean_copy(path: Path, record: Record, sheet: Sheet) -> None:
    """With no record of what was marked, the copy that the marker saw tells us."""
    cells, stored = read_cells(path.read_bytes()), nbformat.read(path, 4).cells
    record.work = record.work or work_behind(restore(cells, sheet))
    cleaned = [
        inert_cell(cell, old.get("outputs", []), sheet, old.metadata.get("tags", []))
        for cell, old in zip(cells, stored, strict=True)
    ]
    write(path, as_notebook(cleaned))
