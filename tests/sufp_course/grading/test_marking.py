"""A term goes on: marks are given, work comes in again, sheets change, and grading is cut short."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest
from classes import (
    PROOF,
    RIGHT,
    ROOTS,
    SUMS,
    cell,
    exercise,
    filled,
    grade_of,
    hand_in,
    insert,
    mark,
    new_class,
    read,
    rows,
    save,
    standing,
)
from nbformat.v4 import new_markdown_cell

from sufp_course.grading import grade, release
from sufp_course.workspace.handout import read_handout
from sufp_lab import InputError

DONE, OPEN = "complete", "needs marking"
SOURCE = f"solutions/{SUMS}/{SUMS}.ipynb"


@pytest.fixture
def folder(tmp_path):
    """A class in which one student has 3 for their code, and was given 2 for their proof."""
    folder = new_class(tmp_path / "class")
    hand_in(folder, "a", filled(folder, RIGHT | PROOF))
    assert grade(folder)
    mark(folder, "a", "ex3", 2)
    return folder


def test_marks_are_exported_without_running_anything_and_outlast_a_new_version(folder, capsys):
    assert grade(folder)
    assert "To grade: 0. Unchanged: 1." in capsys.readouterr().out
    assert standing(folder, "a") == (DONE, 5)
    assert "Score: 5.0 / 6.0" in (folder / f"feedback/a/{SUMS}/{SUMS}.html").read_text("utf-8")

    hand_in(folder, "a", filled(folder, RIGHT | {"ex3": "A better proof."}))
    assert grade(folder)
    assert standing(folder, "a") == (OPEN, 5)
    assert "changed since it was given 2" in rows(folder)["a"]["reason"]
    assert any(PROOF["ex3"] in p.read_text("utf-8") for p in folder.glob(".backup/*/*.ipynb"))
    mark(folder, "a", "ex3", 3)
    assert grade(folder)
    assert standing(folder, "a") == (DONE, 6)


@pytest.mark.slow
def test_only_a_change_to_the_marked_work_asks_for_the_marker(folder):
    notebook = filled(folder, RIGHT | PROOF | {"ex1": "total = 2 + 3"})
    hand_in(folder, "a", notebook)
    grade(folder)
    assert standing(folder, "a") == (DONE, 5)
    insert(notebook, "ex3", new_markdown_cell("And a second half."))
    hand_in(folder, "a", notebook)
    for force in (False, True):
        grade(folder, force=force)
        assert standing(folder, "a") == (OPEN, 5)
    mark(folder, "a", "ex3", 2)
    grade(folder, force=True)
    assert standing(folder, "a") == (DONE, 5)

    hand_in(folder, "a", b"damaged")
    assert not grade(folder)
    assert "still has 5" in rows(folder)["a"]["remarks"]
    cell(notebook, "ex2").source = ""
    hand_in(folder, "a", notebook)
    grade(folder)
    assert standing(folder, "a") == (OPEN, 3)
    assert "An earlier version earned 2" in rows(folder)["a"]["reason"]


def test_an_exercise_is_added_after_marking(folder, capsys):
    source = read(folder, "solutions", SUMS)
    source.cells[-3:-3] = exercise(SUMS, 4, "four = None", "four = 4", "assert four == 4", 4)
    source.cells[0].source += ", with a slip mended"
    save(folder, SOURCE, source)
    grade(folder)
    assert "run `sufp-lab release`" in capsys.readouterr().out
    assert standing(folder, "a") == (DONE, 5)

    release(folder)
    hand_in(folder, "b", filled(folder, RIGHT | {"ex4": "four = 4"}))
    assert grade(folder)
    assert "sufp-lab release" not in capsys.readouterr().out
    assert (standing(folder, "a"), standing(folder, "b")) == ((OPEN, 5), (DONE, 7))
    reason = "Exercise 01.4: It is not in this copy, which may be another edition."
    assert (rows(folder)["a"]["reason"], rows(folder)["a"]["code_max"]) == (reason, "7.0")


@pytest.mark.slow
def test_no_change_to_a_sheet_takes_a_mark_away_unasked(folder, capsys):
    source = read(folder, "solutions", SUMS)
    cell(source, "ex2-check").source = "assert root(-1) == 1j"
    cell(source, "ex2").source = cell(source, "ex2").source.replace("math.sqrt(x)", "1j")
    save(folder, SOURCE, source)
    save(folder, f"solutions/{SUMS}/data.csv", b"old")
    release(folder)
    grade(folder)
    assert standing(folder, "a") == (OPEN, 5)
    assert "It passed before, and fails now" in rows(folder)["a"]["reason"]
    mark(folder, "a", "ex2-check", 0)

    del source.cells[2:5]
    save(folder, SOURCE, source)
    save(folder, f"solutions/{SUMS}/data.csv", b"new")
    release(folder)
    assert f"{SUMS} (without ex1-check)" in capsys.readouterr().out
    assert read_handout(folder)[f"exercises/{SUMS}/data.csv"] == b"old"
    grade(folder, force=True)
    assert standing(folder, "a") == (DONE, 3)


@pytest.mark.slow
def test_changed_points_reach_work_whose_file_is_gone(folder):
    shutil.rmtree(folder / "submitted")
    source = read(folder, "solutions", SUMS)
    for name, points in (("ex1-check", 4), ("ex2-check", 0), ("ex3", 1)):
        cell(source, name).metadata.nbgrader.points = points
    save(folder, SOURCE, source)
    release(folder)
    assert grade(folder)
    assert rows(folder)["a"]["code"] == "4.0" and "more than its 1" in rows(folder)["a"]["reason"]


@pytest.mark.slow
def test_one_student_or_one_sheet(folder):
    for student, sheet in (("a", ROOTS), ("b", SUMS), ("b", ROOTS)):
        hand_in(folder, student, filled(folder, sheet=sheet), sheet)
    assert grade(folder, student="b", sheet="02")
    assert (standing(folder, "a"), standing(folder, "b", ROOTS)) == ((DONE, 5), (DONE, 3))
    assert standing(folder, "b") == standing(folder, "a", ROOTS) == ("not graded", None)
    with pytest.raises(InputError, match="No submission matches"):
        grade(folder, student="c")


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="it sends a signal")
def test_an_interrupt_loses_no_mark(folder, tmp_path):
    started, go = tmp_path / "started", tmp_path / "go"
    waits = f"import os, time\nopen({str(started)!r}, 'w')\nwhile not os.path.exists({str(go)!r}):"
    hand_in(folder, "b", filled(folder))
    hand_in(folder, "c", filled(folder, RIGHT | {"ex1": f"{waits} time.sleep(0.1)\ntotal = 5"}))
    command = [sys.executable, "-m", "sufp_course", "grade", folder, "--jobs=1"]
    command.append("--unconfined")  # so that it sees those files
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while not started.exists():
            assert process.poll() is None
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert "Every mark so far is saved" in process.communicate()[0]
    assert process.returncode == 1
    assert [standing(folder, s) for s in "abc"] == [(DONE, 5), (DONE, 3), ("not graded", None)]
    with grade_of(folder, "b", "ex2-check") as saved:
        assert saved.auto_score == 2
    go.touch()
    subprocess.run(command, check=True)
    assert standing(folder, "c") == (DONE, 3)
