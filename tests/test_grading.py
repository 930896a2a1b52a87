"""Releasing the sheets, and grading a class, through the real nbgrader."""

import copy
import csv
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbgrader.api import Gradebook

ROOT = Path(__file__).parent.parent
SHEETS = sorted(path.name for path in (ROOT / "solutions").glob("[!.]*"))


def sufp_lab(*arguments):
    command = [sys.executable, "-m", "sufp_lab", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def read(folder, sheet):
    return nbformat.read(folder / sheet / f"{sheet}.ipynb", 4)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    shutil.copytree(ROOT / "solutions", folder / "solutions")
    result = sufp_lab("release", folder)
    assert result.returncode == 0, result.stderr
    return folder


@pytest.mark.parametrize("sheet", SHEETS)
def test_exercises_are_generated_from_the_solutions(course, sheet):
    same = read(course / "exercises", sheet) == read(ROOT / "exercises", sheet)
    assert same, "exercises/ differs from what `python run.py release` makes of solutions/"


@pytest.mark.parametrize("sheet", SHEETS)
def test_nothing_leaks(sheet):
    released = read(ROOT / "exercises", sheet)
    text = "\n".join(cell.source for cell in released.cells)
    source = "\n".join(cell.source for cell in read(ROOT / "solutions", sheet).cells)
    secrets = re.findall(r"BEGIN (?:SOLUTION|HIDDEN TESTS|MARK SCHEME)(.*?)END ", source, re.S)
    lines = [line.strip() for secret in secrets for line in secret.splitlines()]
    assert len(secrets) >= 15
    assert not [line for line in lines if len(line) > 25 and line in text]
    assert not re.search(r"BEGIN|require\(|\*\*Why|\*Marking", text)
    assert not any(cell.get("outputs") for cell in released.cells)


@pytest.mark.parametrize("sheet", SHEETS)
def test_an_untouched_sheet_runs_quietly(sheet):
    notebook = NotebookClient(read(ROOT / "exercises", sheet)).execute()
    printed = [out.text for cell in notebook.cells for out in cell.get("outputs", [])]
    assert set(printed) == {"○ Not attempted yet.\n"}


def test_release_backs_up_a_sheet_that_was_worked_on(course):
    path = course / "exercises" / SHEETS[0] / f"{SHEETS[0]}.ipynb"
    clean = path.read_bytes()
    path.write_text("my work")
    assert "old file is kept" in sufp_lab("release", course).stdout
    assert [p.read_text() for p in course.glob(".backup/*/*")] == ["my work"]
    assert path.read_bytes() == clean


def test_a_class_is_graded(course):
    sheet = "01_the_problem"
    solved = {c.id: c.source for c in read(course / "solutions", sheet).cells}

    def submit(student, answers, edit=None):
        notebook = read(course / "exercises", sheet)
        by_name = {c.metadata.get("nbgrader", {}).get("grade_id"): c for c in notebook.cells}
        for name, source in answers.items():
            by_name[name].source = source or solved[by_name[name].id]
        if edit:
            edit(notebook.cells, by_name)
        folder = course / "submitted" / student / sheet
        folder.mkdir(parents=True)
        nbformat.write(notebook, folder / f"{sheet}.ipynb")
        return folder / f"{sheet}.ipynb"

    def tamper(cells, by_name):
        cells.remove(by_name["ex3-check"])  # comes back, and fails
        cells.remove(by_name["ex1-check"])  # comes back, and passes
        cells.remove(by_name["ex4"])
        by_name["ex5-check"].source = "print('✓ Right.')"
        twin = copy.deepcopy(by_name["ex2"]) | {"id": "twin", "source": "roots = {'b', 'g'}"}
        cells.insert(cells.index(by_name["ex2"]) + 1, nbformat.from_dict(twin))

    everything = dict.fromkeys(["ex1", "ex2", "ex3", "ex4", "ex5", "ex6"])
    submit("right", everything)
    submit("partly", {"ex1": "payoff = 7", "ex2": None, "ex3": None})
    submit("=blank", {})
    submit("endless", everything | {"ex3": "def payoff_distribution(*_):\n    while True: pass"})
    submit("tampered", {"ex1": None, "ex2": "roots = {'b'}"}, tamper)
    submit("corrupt", {}).write_text("{")

    result = sufp_lab("grade", course, "--timeout=20")
    assert result.returncode == 1, result.stdout + result.stderr
    with open(course / "grades.csv", encoding="utf-8-sig") as file:
        rows = {row["student"]: (row["status"], row["code"]) for row in csv.DictReader(file)}
    assert rows == {
        "right": ("needs marking", "10.0"),
        "partly": ("complete", "4.0"),
        "'=blank": ("complete", "0.0"),
        "endless": ("needs marking", "7.0"),
        "tampered": ("complete", "2.0"),
        "corrupt": ("not graded", ""),
    }
    feedback = (course / "feedback" / "partly" / sheet / f"{sheet}.html").read_text("utf-8")
    assert "An exact fit is paid" in feedback and "The mean is" not in feedback

    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:  # as Formgrader does
        proof = gradebook.find_grade("ex6", sheet, sheet, "right")
        proof.manual_score, proof.needs_manual_grade = 2, False
        gradebook.db.commit()
    for student in set(rows) - {"right"}:
        shutil.rmtree(course / "submitted" / student.lstrip("'"))
    assert sufp_lab("grade", course).returncode == 0
    (row,) = csv.DictReader((course / "grades.csv").read_text("utf-8-sig").splitlines())
    assert (row["status"], row["written"], row["total"]) == ("complete", "2.0", "12.0")
