"""A sheet as it is read: the statements, what to write and the hints, but nothing that must run."""

import re

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

MUST_RUN = ("check(", "review(", "progress(")
HOW_TO = re.compile(r"Run All Cells|Shift\+Enter|reveal\(")
TYPE_HERE = re.compile(r"^.*Double-click.*$", re.MULTILINE)  # the book has no cell to type in
BLANK = re.compile(r"\s*# YOUR ANSWER HERE")


def for_reading(cells: list[NotebookNode]) -> list[NotebookNode]:
    """The cells of a student's sheet, as the book shows them."""
    kept = []
    for cell in cells:
        is_answer = cell.metadata.get("nbgrader", {}).get("solution", False)
        if cell.cell_type == "markdown":
            cell.source = TYPE_HERE.sub("", cell.source).replace("## Your score", "")
            if cell is not cells[0]:  # a page has one title
                cell.source = re.sub(r"^# (.*)", r"## \1", cell.source, flags=re.MULTILINE)
            if not is_answer:
                kept.append(cell)
        elif is_answer:
            kept.append(_what_to_write(cell.source))
        elif not cell.source.startswith(MUST_RUN) and "import check" not in cell.source:
            tags = cell.metadata.setdefault("tags", [])
            if cell.source.startswith("predict("):
                tags.append("remove-input")
            elif not {"given", "hide-input"} & set(tags):
                tags.append("hide-input")
            kept.append(cell)

    paragraphs = cells[0].source.split("\n\n")
    how_to = "\n\n".join(filter(HOW_TO.search, paragraphs))
    fold = f"<details><summary>Once you are in the notebook</summary>\n\n{how_to}\n\n</details>"
    cells[0].source = "\n\n".join([*(p for p in paragraphs if not HOW_TO.search(p)), fold])
    return kept


def _what_to_write(stub: str) -> NotebookNode:
    """A function's heading, or the names of the variables to set."""
    stub = BLANK.sub("", stub).strip()
    if names := re.findall(r"^(\w+) = None$", stub, re.MULTILINE):
        listed = " and ".join(f"`{name}`" for name in names)
        return new_markdown_cell(f"{{.to-write}}\n**You write** {listed}.")
    return new_markdown_cell(f"{{.to-write}}\n**You write**\n\n```python\n{stub}\n```")
