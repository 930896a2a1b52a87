"""Grading a class: `python run.py benchmark grading [SUBMISSIONS [SAMPLE]]`, by the wall clock.

Both releases grade the first release's sheet 01, so that they do the same work. The first release
runs one submission after another, and is timed on the first SAMPLE of them. This needs a clone.
"""

import csv
import io
import os
import random
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import nbformat

from sufp_course.grading.class_folder import open_gradebook

ROOT = Path(__file__).resolve().parent.parent
FIRST_RELEASE, SHEET, PROOF = "efc2f1f", "01_the_problem", "ex6"


def seconds(package: Path, command: str, folder: Path) -> float:
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = os.environ | {"PYTHONPATH": str(package), "PATH": path}
    start = time.perf_counter()
    arguments = [sys.executable, "-m", "sufp_lab", command]
    subprocess.run(arguments, cwd=folder, env=env, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def hand_in(folder: Path, student: int) -> None:
    """A student who writes the proof, and solves each other exercise with a chance of 0.7."""
    solution = nbformat.read(folder / "solutions" / SHEET / f"{SHEET}.ipynb", 4)
    notebook = nbformat.read(folder / "exercises" / SHEET / f"{SHEET}.ipynb", 4)
    chance = random.Random(student)
    for cell, model in zip(notebook.cells, solution.cells, strict=True):
        about = cell.metadata.get("nbgrader", {})
        if about.get("solution") and (about["grade_id"] == PROOF or chance.random() < 0.7):
            cell.source = f"{model.source}\n\n# Student {student}"
    home = folder / "submitted" / f"s{student:03}" / SHEET
    home.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, home / f"{SHEET}.ipynb")


def measure(package: Path, solutions: Path, folder: Path, count: int) -> list[float]:
    """Print the times to grade a class and to export its hand marks, and return its totals."""
    shutil.copytree(solutions, folder / "solutions" / SHEET)
    seconds(package, "release", folder)
    for student in range(count):
        hand_in(folder, student)
    first = seconds(package, "grade", folder)
    with open_gradebook(folder) as gradebook:
        for student in gradebook.students:
            grade = gradebook.find_grade(PROOF, SHEET, SHEET, student.id)
            grade.manual_score, grade.needs_manual_grade = 2, False
        gradebook.db.commit()
    again = seconds(package, "grade", folder)
    print(f"{folder.name}, {count} submissions")
    print(f"  grading: {first:.1f} s, or {first / count:.2f} s each")
    print(f"  exporting hand marks: {again:.1f} s, or {again / count:.2f} s each", flush=True)
    with open(folder / "grades.csv", encoding="utf-8-sig") as file:
        return [float(row["total"]) for row in csv.DictReader(file)]


def main(count: int = 100, sample: int = 10) -> None:
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        home, sample = Path(scratch), min(count, sample)
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(home / "package", filter="data")
        solutions = home / "package" / "solutions" / SHEET
        print(f"{os.cpu_count()} cores")
        ours = measure(ROOT, solutions, home / "This release", count)
        print(f"  with nothing changed: {seconds(ROOT, 'grade', home / 'This release'):.1f} s")
        theirs = measure(home / "package", solutions, home / "The first release", sample)
    agree = sum(a == b for a, b in zip(ours, theirs, strict=False))
    print(f"The totals agree for {agree} of {sample}.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
