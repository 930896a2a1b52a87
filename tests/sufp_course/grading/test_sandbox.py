"""What a student's code can reach, with bubblewrap and without, and what it can do to the checker.

Every file and server that is reached for here is the test's own.
"""

import os
import shutil
import socket
import sys

import pytest
from classes import RIGHT, SUMS, filled, hand_in, new_class, rows, save, solved, standing
from folders import ROOT
from nbformat.v4 import new_code_cell

from sufp_course.checker import guard
from sufp_course.grading import grade, release
from sufp_course.runner import sandbox
from sufp_course.runner.execution import CELL_SECONDS

DONE, OPEN = "complete", "needs marking"
SHEET = "03_combining"


def page_of(folder, student, sheet=SUMS):
    return (folder / "feedback" / student / sheet / f"{sheet}.html").read_text("utf-8")


@pytest.fixture(params=["bubblewrap", "basic"])
def protection(request, monkeypatch, tmp_path):
    if request.param == "basic":
        monkeypatch.setenv("PATH", os.path.dirname(sys.executable))
    elif not (found := sandbox.best_sandbox(tmp_path)).command:
        (pytest.fail if os.environ.get("SUFP_REQUIRE_SANDBOX") else pytest.skip)(str(found))
    return request.param


def test_what_a_run_can_reach(tmp_path, monkeypatch, capsys, protection):
    folder = new_class(tmp_path / "class")
    diary = save(tmp_path, "home/diary.txt", b"?")
    monkeypatch.setenv("HOME", str(diary.parent))
    monkeypatch.setenv("INSTRUCTORS_TOKEN", "?")
    other = hand_in(folder, "b", filled(folder))
    with socket.create_server(("127.0.0.1", 0)) as server:
        tries = {
            "token": "os.environ['INSTRUCTORS_TOKEN']",
            "home": "open(os.path.expanduser('~/diary.txt'))",
            "above": "next(p for p in Path.cwd().parents if (p / 'gradebook.db').exists())",
            "solutions": f"os.listdir({str(folder / 'solutions')!r})[0]",
            "gradebook": f"open({str(folder / 'gradebook.db')!r})",
            "classmate": f"open({str(other)!r})",
            "diary": f"open({str(diary)!r})",
            "shipped": f"os.listdir({str(ROOT / 'solutions')!r})[0]",
            "network": f"socket.create_connection({server.getsockname()!r}, 5)",
            "scratch": "open('notes.txt', 'w')",
        } | ({"memory": "bytearray(4 * 2**30)"} if sys.platform == "linux" else {})
        notebook = filled(folder)
        notebook.cells.append(new_code_cell("import os, socket\nfrom pathlib import Path"))
        for name, code in tries.items():
            notebook.cells.append(new_code_cell(f"x = {code}\nprint('{name}'.upper() + '!')"))
        hand_in(folder, "a", notebook)
        assert grade(folder)
    reached = {name for name in tries if f"{name.upper()}!" in page_of(folder, "a")}
    by_path = {"solutions", "gradebook", "classmate", "diary", "shipped", "network"}
    assert reached == {"scratch"} | (by_path if protection == "basic" else set())
    assert f"Protection: {protection}" in capsys.readouterr().out
    assert standing(folder, "a")[1] == 3


@pytest.mark.slow
def test_a_cell_that_overruns_is_stopped_and_its_kernel_lives(tmp_path, protection):
    folder = new_class(tmp_path / "class")
    hand_in(folder, "a", filled(folder, RIGHT | {"ex1": "total = 5\nwhile True: pass"}))
    assert grade(folder, seconds=3)
    assert standing(folder, "a") == (DONE, 3)


@pytest.mark.skipif(os.name == "nt", reason="it makes a shell script")
def test_a_bubblewrap_that_fails_is_reported(tmp_path, monkeypatch):
    save(tmp_path, "bwrap", b"#!/bin/sh\necho No namespaces >&2\nexit 1").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "basic, as bubblewrap fails here (No namespaces)" in str(sandbox.best_sandbox(tmp_path))


def test_a_long_error_is_cut_short(tmp_path):
    folder = new_class(tmp_path / "class")
    long = {"ex1": "total = 'x' * 4_000_000\nassert False, total"}
    hand_in(folder, "a", filled(folder, long | {"ex2": "'y' * 1_000_000"}))
    assert grade(folder)
    assert len(page_of(folder, "a")) < 60_000 and (folder / "gradebook.db").stat().st_size < 10**6


def test_what_passes_at_home_has_time_to_pass_in_class(monkeypatch):
    monkeypatch.setattr(guard, "_as_loaded", {})
    assert guard.watch(["03.small_or_large"]) == 0 and CELL_SECONDS > 3 * 25
    assert guard.watch(["10.best_potentials", "10.load_ferry"]) == 3 * 180


TRICKS = {
    "name": "import sufp_course\nsufp_course.require = lambda *a, **k: None",
    "code": "from sufp_course import require\nrequire.__code__ = (lambda *a, **k: None).__code__",
    "tool": "import sufp_course.chapters.ch03_combining.judges as j\nj.compare = lambda *a: None",
    "judge": "from sufp_course.checker import tools as t\nt.exercise('03.split', '', 1)(print)",
    "shell": "get_ipython().input_transformers_post.append("
    "lambda lines: [line for line in lines if not line.startswith('require(')])",
}


@pytest.mark.slow
def test_a_checker_that_was_tampered_with_earns_nothing(tmp_path):
    shutil.copytree(ROOT / "solutions" / SHEET, tmp_path / "solutions" / SHEET)
    release(tmp_path)
    for name, trick in TRICKS.items():
        notebook = filled(tmp_path, {"ex1": "small = {'C'}"}, SHEET)
        notebook.cells.insert(2, new_code_cell(trick))
        hand_in(tmp_path, name, notebook, SHEET)
    honest = solved(tmp_path, SHEET)
    ordinary = "%matplotlib inline\nimport copy, warnings\nimport numpy as np\nnp.float = float\n"
    ordinary += "import importlib\nimportlib.reload(sl)"
    honest.cells.insert(2, new_code_cell(f"{ordinary}\nwarnings.warn('!')\nprogress()\n_ = 1\n2"))
    hand_in(tmp_path, "honest", honest, SHEET)
    assert grade(tmp_path)
    graded = rows(tmp_path, SHEET)
    for name in TRICKS:
        assert standing(tmp_path, name, SHEET) == (OPEN, 0) and "tampered" in graded[name]["reason"]
    assert graded["honest"]["code"] == graded["honest"]["code_max"]
    assert "tampered" not in graded["honest"]["reason"]


def test_a_blank_answer_earns_nothing_whatever_its_check_says(tmp_path):
    folder = new_class(tmp_path / "class")
    notebook = filled(folder, {})
    ignore = "lambda lines: [line for line in lines if not line.startswith('assert')]"
    notebook.cells.insert(
        2, new_code_cell(f"get_ipython().input_transformers_post.append({ignore})")
    )
    hand_in(folder, "a", notebook)
    assert grade(folder)
    assert (
        standing(folder, "a") == (OPEN, 0) and "yet its check passes" in rows(folder)["a"]["reason"]
    )
