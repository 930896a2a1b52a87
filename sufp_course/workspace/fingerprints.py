"""Telling whether a file was edited. Running a notebook, or saving it, is no edit."""

import json
from contextlib import suppress
from typing import Any

from ..storage import digest


def fingerprint(name: str, content: bytes) -> str:
    """A short name for what a person wrote in a file."""
    writing = _writing(content) if name.endswith(".ipynb") else None
    return digest(content if writing is None else json.dumps(writing, sort_keys=True).encode())


def is_damaged(name: str, content: bytes) -> bool:
    """Whether a file is named as a notebook, but cannot be read as one."""
    return name.endswith(".ipynb") and _writing(content) is None


def _writing(content: bytes) -> list[Any] | None:
    """A notebook without its outputs, its blank cells, and what JupyterLab notes by itself."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        cells = []
        for cell in json.loads(content)["cells"]:
            source = "".join(cell["source"]).replace("\r\n", "\n")
            metadata = cell.get("metadata", {})
            tags = sorted(metadata.get("tags", []))
            points = float(metadata.get("nbgrader", {}).get("points", 0))
            if source.strip():
                cells.append([cell["cell_type"], source, cell.get("attachments", {}), tags, points])
        return cells
    return None
