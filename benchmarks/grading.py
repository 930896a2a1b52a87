"""Grading a class: `python run.py benchmark grading [SUBMISSIONS]`, by the wall clock.

The baseline only runs the same notebooks, with nbclient, on as many cores.
"""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from sufp_course.grading.nbgrader_adapter import Gradebook
from sufp_course.runner.execution import cores
from sufp_course.storage import COURSE

SHEET = "01_the_problem"
PROOF = "ex6"


def seconds(command: str, folder: Path) -> float:
    start = time.perf_counter()
    arguments = [sys.executable, "-m", "sufp_course", command, str(folder)]
    subprocess.run(arguments, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def hand_in(folder: Path, student: int) -> Path:
    """A student who writes the proof, and solves each other exercise with a chance of 0.7."""
    solution = nbformat.read(folder / "solutions" / SHEET / f"{SHEET}.ipynb", 4)
    notebook = nbformat.read(folder / "exercises" / SHEET / f"{SHEET}.ipynb", 4)
    chance = random.Random(student)
    for cell, model in zip(notebook.cells, solution.cells, strict=True):
        about = cell.metadata.get("nbgrader", {})
        if about.get("solution") and (about["grade_id"] == PROOF or chance.random() < 0.7):
            cell.source = f"{model.source}\n\n# Student {student}"
    path = folder / "submitted" / f"s{student:03}" / f"{SHEET}.ipynb"
    path.parent.mkdir(parents=True)
    nbformat.write(notebook, path)
    return path


def mark_proofs(folder: Path) -> None:
    with Gradebook(folder) as gradebook:
        for student in gradebook.book.students:
            grade = gradebook.book.find_grade(PROOF, SHEET, SHEET, student.id)
            grade.manual_score = 2
            grade.needs_manual_grade = False
        gradebook.db.commit()


def only_run(path: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        resources = {"metadata": {"path": scratch}}
        client = NotebookClient(nbformat.read(path, 4), resources=resources)
        client.execute(stderr=subprocess.DEVNULL)


def main(count: int = 100) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        shutil.copytree(COURSE / "solutions" / SHEET, folder / "solutions" / SHEET)
        seconds("release", folder)
        paths = [hand_in(folder, student) for student in range(count)]
        grading = seconds("grade", folder)
        mark_proofs(folder)
        exporting = seconds("grade", folder)

        start = time.perf_counter()
        with ProcessPoolExecutor(cores()) as pool:
            list(pool.map(only_run, paths))
        baseline = time.perf_counter() - start
    print(f"{count} submissions, on {cores()} cores")
    print(f"  grading: {grading:.0f} s, or {grading / baseline:.2f} times the baseline")
    print(f"  only running them: {baseline:.0f} s")
    print(f"  exporting hand marks: {exporting:.0f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
