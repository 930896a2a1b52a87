"""Turning the README and the notebooks into pages for a reader who has no JupyterLab."""

import re
from pathlib import Path

import nbformat

from sufp_lab.display.quizzes import REVEAL

from .colab import FOLDER, Home

PARTS = {
    "Lessons": "notebooks/*",
    "Exercises": "exercises/*/*",
    "Reference": "get\ndocs/*\nCONTRIBUTING",
}
NOTES = {
    "notebooks": "The explorers and questions work right here. To run or change the code, {get}.",
    "exercises": "You can read this sheet here. To write answers and have them checked, {get}.",
}
# What makes sense only in JupyterLab. In the book, each such phrase leads to the notebooks.
IN_JUPYTERLAB = re.compile(
    r"\*\*Run ▸ Run All Cells\*\*|[Rr]un (?:this|the next) cell|[Rr]un the cell below"
    r"|Double-click the cell below"
)
FORMULA = re.compile(r"\$\$.*?\$\$|\$([^$\n]+)\$([.,:;])?", re.DOTALL)
ANSWER_HERE = "*Double-click here, and write your answer.*"
HIDDEN_VERDICT = re.compile(r'(<p class="sufp-verdict") title="([^"]*)"([^>]*>).*?</p>')


def front_page(readme: str, lesson: Path, game: str) -> str:
    """The README, with the first lesson's game in place of its moving picture."""
    title, text = re.sub(r"^!\[.*\n\n", "", readme, flags=re.MULTILINE).split("\n\n", 1)
    pitch, rest = text.split(". ", 1)
    challenge = nbformat.read(lesson, as_version=4).cells[0].source.split("\n\n", 1)[1]
    onward = f"**[Start the course](notebooks/{lesson.name})**, or [get the notebooks](get.md)."
    opening = [title, f"{pitch}.", challenge, f"```{{raw}} html\n{game}\n```", onward]
    contents = [
        f"```{{toctree}}\n:caption: {caption}\n:glob:\n:hidden:\n\n{pattern}\n```"
        for caption, pattern in PARTS.items()
    ]
    return "\n\n".join([*opening, "## About the course", rest, *contents])


def rewrite(source: Path, name: str, explorers: dict[int, str], home: Home) -> None:
    """Make this notebook in `source` a page of the book. `explorers` is HTML by cell."""
    notebook = nbformat.read(source / name, as_version=4)
    notebook.metadata.language_info.pygments_lexer = "ipython3"
    part, *inside = name.split("/")
    top = "../" * len(inside)
    get = f"{top}get.md"
    for i, cell in enumerate(notebook.cells):
        if i in explorers:
            cell.outputs[-1].update(data={"text/html": explorers[i]}, metadata={})
        if cell.cell_type == "markdown":
            cell.source = _with_links(FORMULA.sub(_with_its_stop, cell.source), get)
        for output in cell.get("outputs", []):
            _fit_to_page(output, cell)

    note = NOTES[part].format(get=f"[get the notebook]({get})")
    opening = home.on_colab(name) or f"{top}get.html#on-colab"
    ways = [
        f'<a href="{opening}">Open in Colab</a>',
        f'<a href="{top}{FOLDER}/{name}" download>Download for Colab</a>',
    ]
    note += f"<br>{' · '.join(ways)}"
    title, rest = notebook.cells[0].source.split("\n\n", 1)
    notebook.cells[0].source = f"{title}\n\n{{.get-the-notebook}}\n{note}\n\n{rest}"
    nbformat.write(notebook, source / name)


def _with_its_stop(formula: re.Match[str]) -> str:
    """Take the punctuation after a formula into it, or it may begin the next line."""
    return rf"${formula[1]}\text{{{formula[2]}}}$" if formula[2] else formula[0]


def _with_links(text: str, get: str) -> str:
    text = text.replace(ANSWER_HERE, f"*Your answer goes here, in [the notebook]({get}).*")
    text = text.replace("In the notebook,", f"In [the notebook]({get}),")
    return IN_JUPYTERLAB.sub(rf"\g<0> (in [the notebook]({get}))", text)


def _fit_to_page(output: nbformat.NotebookNode, cell: nbformat.NotebookNode) -> None:
    """Give a quiz its verdicts as plain text, and a picture its description."""
    data = output.get("data", {})
    if "text/html" in data:
        data["text/html"] = HIDDEN_VERDICT.sub(r"\1\3\2</p>", data["text/html"]).replace(REVEAL, "")
    if picture := output.get("metadata", {}).get("image/png"):
        image = cell.metadata.setdefault("mystnb", {}).setdefault("image", {"alt": ""})
        image["alt"] = f"{image['alt']} {picture['alt']}".strip()  # a cell's pictures share one
