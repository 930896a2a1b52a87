"""Faults that arise on Windows, each brought about in a way that works on any system."""

import os
import pickle
import shutil
import subprocess
import sys
import zipfile

import classes
import pytest
from folders import ROOT, put

import sufp_lab as sl
from sufp_course.grading import grade
from sufp_lab.evaluation import highs


def piped(*arguments, cwd=None):
    """What Python prints into a pipe that has western Europe's code page."""
    env = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, *arguments], cwd=cwd, env=env, capture_output=True)
    assert b"Traceback" not in done.stderr, done.stderr
    return done.stdout.decode("cp1252")


@pytest.mark.parametrize("name", ["José", "Łukasz 李"])
def test_an_editable_install_names_its_clone_in_ascii(tmp_path, name):
    clone = tmp_path / name
    needed = ["pyproject.toml", "README.md", "sufp_lab/__init__.py", "scripts/editable_hook.py"]
    put(clone, {file: (ROOT / file).read_bytes() for file in needed})
    shutil.copytree(ROOT / (part := "sufp_course/workspace/jupyter"), clone / part)
    piped("-c", "import hatchling.build as b; b.build_editable('.')", cwd=clone)
    with zipfile.ZipFile(*clone.glob("*.whl")) as wheel:
        wheel.extractall(tmp_path / "site")
    (pth,) = tmp_path.glob("site/*.pth")
    assert pth.read_bytes().isascii()
    program = "import site, sys; site.addsitedir('site'); print(ascii(sys.path[-1]))"
    assert piped("-S", "-c", program, cwd=tmp_path).strip() == ascii(str(clone))


def test_no_library_loads_in_the_solvers_process_while_a_thread_waits_on_its_input(tmp_path):
    fake = """
import os, threading
threads_at_import = threading.active_count()
def linprog():
    return threads_at_import, os.read(0, 1)  # if this is still our pipe, it waits for ever
"""
    put(tmp_path, {"scipy/__init__.py": b"", "scipy/optimize.py": fake.encode()})
    command = [sys.executable, "-I", "-c", highs._PROGRAM, "linprog", tmp_path / "answer"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as solver:
        solver.stdin.write(pickle.dumps([str(tmp_path), *sys.path]) + pickle.dumps({}))
        solver.stdin.flush()
        assert solver.wait(60) == 0
    assert pickle.loads((tmp_path / "answer").read_bytes()) == (1, b"")


def test_the_checker_can_print_into_a_narrow_pipe():
    program = (
        "from sufp_course import *; check('01.payoff', None); "
        "check('03.small_or_large', {'ş'}); "
        "review('01.no_gap', model_answer=True, marks=1); progress('03')"
    )
    said = piped("-c", program, cwd=ROOT / "solutions")
    assert "Not attempted yet." in said and "Not yet." in said and "The whole course" in said


def test_a_command_can_print_any_name_into_a_narrow_pipe(tmp_path):
    folder = classes.new_class(tmp_path / "class")
    classes.save(folder, f"submitted/Ayşe/{classes.SUMS}/{classes.SUMS}.ipynb", b"{")
    assert r"Ay\u015fe, 01_sums: not graded" in piped("-m", "sufp_course", "grade", folder)


@pytest.fixture
def open_in_excel(monkeypatch):
    """A set of names. Windows lets no one replace such a file."""
    names, replace = set(), os.replace

    def unless_open(draft, target):
        if os.path.basename(target) in names:
            raise PermissionError(13, "Access is denied", str(draft))
        replace(draft, target)

    monkeypatch.setattr(os, "replace", unless_open)
    return names


def test_a_plan_that_is_open_in_excel_is_named_and_kept(tmp_path, open_in_excel):
    instance = sl.examples.adaptivity_gap()
    put(tmp_path, {"plan.csv": b"old"})
    open_in_excel.add("plan.csv")
    with pytest.raises(sl.InputError, match=r"plan\.csv: Access is denied.*Excel, close it"):
        sl.save_plan(instance, instance.names, tmp_path / "plan.csv", overwrite=True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_grades_that_are_open_in_excel_are_named_and_no_mark_is_lost(
    tmp_path, open_in_excel, capsys
):
    folder = classes.new_class(tmp_path / "class")
    classes.hand_in(folder, "ann", classes.filled(folder))
    open_in_excel.add("grades.csv")
    with pytest.raises(sl.InputError, match=r"grades\.csv: Access is denied.*Excel, close it"):
        grade(folder)
    open_in_excel.clear()
    assert grade(folder) and "To grade: 0." in capsys.readouterr().out
    assert classes.standing(folder, "ann") == ("complete", 3)
