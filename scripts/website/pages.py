"""Turning the notebooks into pages, for a reader who has no JupyterLab."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from sufp_lab.display.quizzes import REVEAL

from .colab import FOLDER, Home
from .finishing import NEXT_PICTURE
from .lessons import shows_explorer
from .sheet_pages import for_reading

# What makes sense only in JupyterLab. In the book, each such phrase leads to the notebooks.
IN_JUPYTERLAB = re.compile(
    r"\*\*Run ▸ Run All Cells\*\*|[Rr]un (?:this|the next) cell|[Rr]un the cell below"
)
FORMULA = re.compile(r"\$\$.*?\$\$|\$([^$\n]+)\$([.,:;])?", re.DOTALL)
HIDDEN_VERDICT = re.compile(r'(<p class="sufp-verdict") title="([^"]*)"([^>]*>).*?</p>')
ANSWER = '<details class="answer"><summary>Choose first, then see what happens</summary>'


def rewrite(source: Path, name: str, explorers: dict[int, str], home: Home) -> None:
    """Make this notebook in `source` a page of the book. `explorers` is HTML by cell."""
    notebook = nbformat.read(source / name, as_version=4)
    notebook.metadata.language_info.pygments_lexer = "ipython3"
    top = "../" * name.count("/")
    get = f"{top}get.md"
    is_lesson = name.startswith("notebooks")
    for i, cell in enumerate(notebook.cells):
        if is_lesson and shows_explorer(cell):
            cell.metadata.setdefault("tags", ["hide-input"])
            cell.metadata.mystnb = _labelled("Code for the explorer")
        if i in explorers:
            cell.outputs[-1].update(data={"text/html": explorers[i]}, metadata={})
        if cell.cell_type == "markdown":
            cell.source = _with_links(FORMULA.sub(_with_its_stop, cell.source), get)
        elif cell.source.startswith("# "):  # if it is folded, this comment says what is inside
            label = cell.source.splitlines()[0].strip("# .").removesuffix(" (click to open)")
            cell.metadata.mystnb = _labelled(label)
        for output in cell.get("outputs", []):
            _fit_to_page(output, cell)

    on_colab = home.on_colab(name) or f"{top}get.html#on-colab"
    colab = f'<a href="{on_colab}">Open in Colab</a>'
    download = f'<a href="{top}{FOLDER}/{name}" download>Download for Colab</a>'
    install = f"[Install the course]({get})"
    if is_lesson:
        notebook.cells = _with_answers_folded(notebook.cells)
        stem = Path(name).stem
        sheet = f"```{{toctree}}\n:hidden:\n\n../exercises/{stem}/{stem}\n```"  # so it comes next
        note = (
            f"{{.get-the-notebook}}\nTo run the code: {install} · {colab} · {download}\n\n{sheet}"
        )
    else:
        notebook.cells = for_reading(notebook.cells)
        first, other = (colab, install) if home.repository else (install, colab)
        note = (
            f"{{.do-the-sheet}}\n{first} to write your answers and have them checked."
            f"<br><small>Or: {other} · {download}</small>"
        )
    title, rest = notebook.cells[0].source.split("\n\n", 1)
    notebook.cells[0].source = f"{title}\n\n{note}\n\n{rest}"
    nbformat.write(notebook, source / name)


def _labelled(label: str) -> dict[str, str]:
    """The metadata that names a cell's folded code."""
    return {"code_prompt_show": label, "code_prompt_hide": label}


def _with_answers_folded(cells: list[NotebookNode]) -> list[NotebookNode]:
    """After a question, fold the code that answers it and the paragraph that reads the result.

    Where there is no such code, a cell that opens with the answer is tagged `answer`.
    """
    folded: list[NotebookNode] = []
    is_open = False
    for before, cell in zip([cells[0], *cells], cells, strict=False):
        gives_it_away = cell.cell_type == "code" or "answer" in cell.metadata.get("tags", ())
        if before.source.startswith("predict(") and gives_it_away:
            folded.append(new_markdown_cell(ANSWER))
            is_open = True
        if is_open and cell.cell_type == "markdown":
            reading, _, rest = cell.source.partition("\n\n")
            if reading.startswith(("#", "<")):  # a new section, or a theorem
                cell.source = f"</details>\n\n{cell.source}"
            else:
                cell.source = f"{reading}\n\n</details>\n\n{rest}"
            is_open = False
        folded.append(cell)
    return folded


def _with_its_stop(formula: re.Match[str]) -> str:
    """Take the punctuation after a formula into it, or it may begin the next line."""
    return rf"${formula[1]}\text{{{formula[2]}}}$" if formula[2] else formula[0]


def _with_links(text: str, get: str) -> str:
    text = text.replace("In the notebook,", f"In [the notebook]({get}),")
    return IN_JUPYTERLAB.sub(rf"\g<0> (in [the notebook]({get}))", text)


def _fit_to_page(output: NotebookNode, cell: NotebookNode) -> None:
    """Give a quiz its verdicts as plain text, and a picture its description."""
    data = output.get("data", {})
    if "text/html" in data:
        data["text/html"] = HIDDEN_VERDICT.sub(r"\1\3\2</p>", data["text/html"]).replace(REVEAL, "")
    if picture := output.get("metadata", {}).get("image/png"):
        image = cell.metadata.setdefault("mystnb", {}).setdefault("image", {"alt": ""})
        image["alt"] += picture["alt"] + NEXT_PICTURE  # a cell has one, until finishing.py parts it
