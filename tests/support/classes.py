"""A small class with sheets of its own, whose checks are plain asserts and so run quickly."""

import csv
import shutil
import tempfile
import zipfile
from contextlib import contextmanager
from functools import cache
from io import BytesIO
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from sufp_course.grading import release
from sufp_course.grading.archives import files_in
from sufp_course.grading.collecting import collect
from sufp_course.grading.nbgrader_adapter import Gradebook
from sufp_course.grading.owners import ByLayout, ByList
from sufp_course.grading.sheets import load_sheets

SUMS, ROOTS = "01_sums", "02_roots"
RIGHT = {"ex1": "total = 5", "ex2": "def root(x):\n    return math.sqrt(x)"}
PROOF = {"ex3": "Since 2 divides it, it is even."}


def named(cell, name, points=None, solution=False):
    about = {"grade_id": name, "grade": points is not None, "solution": solution}
    about |= {"locked": not solution, "schema_version": 3, "task": False}
    cell.metadata.nbgrader = about | ({} if points is None else {"points": points})
    return cell


def exercise(sheet, number, blank, model, test, points):
    answer = f"{blank}\n### BEGIN SOLUTION\n{model}  # the secret\n### END SOLUTION"
    check = f"### BEGIN HIDDEN TESTS\n{test}\n### END HIDDEN TESTS"
    name = f"ex{number}"
    return [
        new_markdown_cell(f"## Exercise {number} of {sheet}", id=f"{sheet}-{name}-statement"),
        named(new_code_cell(answer, id=f"{sheet}-{name}"), name, solution=True),
        named(new_code_cell(f"# {name}\n{check}", id=f"{sheet}-{name}-c"), f"{name}-check", points),
    ]


def solution(sheet):
    """Two checked exercises, of 1 and 2 points, and a proof of 3."""
    proof = "<!-- ### BEGIN SOLUTION -->\nthe secret\n<!-- ### END SOLUTION -->"
    cells = [
        new_markdown_cell(f"# Sheet {sheet}", id=f"{sheet}-title"),
        new_code_cell("import math", id=f"{sheet}-imports"),
        *exercise(sheet, 1, "total = None", RIGHT["ex1"], "assert total == 5, f'{total}?'", 1),
        *exercise(sheet, 2, "def root(x): ...", RIGHT["ex2"], "assert root(9) == 3", 2),
        new_markdown_cell(f"## The proof of {sheet}", id=f"{sheet}-ex3-statement"),
        named(new_markdown_cell(proof, id=f"{sheet}-ex3"), "ex3", 3, solution=True),
        new_markdown_cell(f"That was {sheet}.", id=f"{sheet}-end"),
    ]
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


@cache
def _released():
    home = tempfile.TemporaryDirectory()
    for sheet in (SUMS, ROOTS):
        save(Path(home.name), f"solutions/{sheet}/{sheet}.ipynb", solution(sheet))
    release(Path(home.name))
    return home


def new_class(folder):
    """A class folder in which both sheets have been released."""
    return Path(shutil.copytree(_released().name, folder))


def save(folder, path, content):
    (folder / path).parent.mkdir(parents=True, exist_ok=True)
    (folder / path).write_bytes(as_bytes(content))
    return folder / path


def as_bytes(content):
    return content if isinstance(content, bytes) else nbformat.writes(content).encode()


def read(folder, part, sheet):
    return nbformat.read(folder / part / sheet / f"{sheet}.ipynb", 4)


def cell(notebook, name):
    return next(c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == name)


def filled(folder, answers=RIGHT, sheet=SUMS):
    notebook = read(folder, "exercises", sheet)
    for name, source in answers.items():
        cell(notebook, name).source = source
    return notebook


def solved(folder, sheet):
    """One of the course's own sheets, with the model answers."""
    about = [(c.metadata.get("nbgrader", {}), c) for c in read(folder, "solutions", sheet).cells]
    return filled(folder, {a["grade_id"]: c.source for a, c in about if a.get("solution")}, sheet)


def insert(notebook, after, new):
    notebook.cells.insert(notebook.cells.index(cell(notebook, after)) + 1, new)


def hand_in(folder, student, notebook, sheet=SUMS):
    return save(folder, f"submitted/{student}/{sheet}/{sheet}.ipynb", notebook)


def zipped(files):
    stream = BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return stream.getvalue()


def released_sheets(folder):
    with Gradebook(folder) as gradebook:
        return load_sheets(folder, gradebook.sheets())


def collected(folder, roster=None, submitted=None):
    """The submissions by student and sheet, with nothing run."""
    files = [f for f in files_in(submitted or folder / "submitted") if not f.is_clutter]
    paths, sheets = [file.parts for file in files], released_sheets(folder)
    finder = ByList(paths, roster) if roster else ByLayout(paths, sheets, {})
    submissions, _ = collect(files, finder.whose, sheets, {})
    return {submission.key: submission for submission in submissions}


def table(folder, name="grades.csv"):
    with open(folder / name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def to_import(folder, sheet=SUMS):
    with open(folder / "returns" / f"{sheet}.csv", encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def feedback(folder, student, sheet=SUMS):
    return (folder / "feedback" / student / sheet / f"{sheet}.html").read_text("utf-8")


def rows(folder, sheet=SUMS):
    return {row["student"]: row for row in table(folder) if row["sheet"] == sheet}


def standing(folder, student, sheet=SUMS):
    row = rows(folder, sheet)[student]
    return row["status"], float(row["total"]) if row["total"] else None


@contextmanager
def grade_of(folder, student, name, sheet=SUMS):
    with Gradebook(folder) as gradebook:
        yield gradebook.book.find_grade(name, sheet, sheet, student)
        gradebook.db.commit()


def mark(folder, student, name, points, sheet=SUMS):
    """Do what Formgrader does when a mark is typed."""
    with grade_of(folder, student, name, sheet) as grade:
        grade.manual_score, grade.needs_manual_grade = points, False
