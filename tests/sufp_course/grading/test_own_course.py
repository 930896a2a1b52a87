"""An instructor changes the course: what is released, what students get, and what they keep."""

import shutil
import subprocess
import sys
import zipfile

import pytest
from classes import (
    ROOTS,
    SUMS,
    cell,
    collected,
    exercise,
    filled,
    hand_in,
    new_class,
    read,
    save,
    solution,
    standing,
)
from folders import contents
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from sufp_course.checker.registry import on_sheet
from sufp_course.grading import grade, release
from sufp_course.workspace.handout import read_handout
from sufp_lab import InputError

SHEET, DROPPED = "03_combining", "09_splitting_outcomes"
JUDGES = b"""
from sufp_course.checker.tools import exercise, need

@exercise("03.half", "Half of it", points=1)
def half(answer, rng):
    need(answer == 21, "That is not half of 42.")
"""


def run(*arguments):
    done = subprocess.run([sys.executable, "-m", "sufp_course", *arguments], capture_output=True)
    return (done.stdout + done.stderr).decode(errors="replace")


def start(*arguments):
    return run("start", *arguments, "--no-launch")


def half(model="21"):
    test = 'from sufp_course import require\nrequire("03.half", half, seed=1)'
    cells = exercise(SHEET, "-half", "half = None", f"half = {model}", test, 5)
    cells[-1].source = f'check("03.half", half)\n{cells[-1].source}'
    return cells


@pytest.mark.slow
def test_an_exercise_is_added_a_lesson_dropped_and_points_changed(tmp_path, capsys):
    folder, unzipped, early = tmp_path / "class", tmp_path / "unzipped", tmp_path / "early"
    start(folder, "--solutions")
    start(early)
    (folder / "notebooks" / f"{DROPPED}.ipynb").unlink()
    shutil.rmtree(folder / "solutions" / DROPPED)
    source = read(folder, "solutions", SHEET)
    source.cells[-2:-2] = half()
    cell(source, "ex1-check").metadata.nbgrader.points = 7
    save(folder, f"solutions/{SHEET}/{SHEET}.ipynb", source)
    with pytest.raises(InputError, match="fails ex-half-check.*no exercise '03.half'"):
        release(folder)
    save(folder, f"solutions/{SHEET}/judges.py", JUDGES)
    capsys.readouterr()
    release(folder)
    assert capsys.readouterr().out.count("Running the model answers") == 1

    handout = folder / "handout.zip"
    zipfile.ZipFile(handout).extractall(unzipped)
    start(early, "--from", handout)
    for home in (unzipped, early):
        assert "class's own edition" in start(home)
        assert not [name for name in contents(home) if DROPPED in name and "backup" not in name]
        assert not (home / "solutions").exists()
    program = "check('03.small_or_large', set('ABD')), check('03.half', 21), progress('03')"
    program += ", review('01.no_gap', True)"
    session = new_notebook(cells=[new_code_cell(f"from sufp_course import *\n{program}")])
    here = {"metadata": {"path": unzipped / "exercises" / SHEET}}
    said = str(NotebookClient(session, resources=here).execute().cells[0].outputs)
    total = sum(exercise.points for exercise in on_sheet("03")) + 6 + 5
    assert f"Sheet 03: 12 of {total}" in said and "Half of it" in said and "Splitting" not in said
    assert "no solutions" in said and "Why." not in said

    work = filled(unzipped, {"ex-half": "half = 21"}, SHEET)
    save(unzipped, f"exercises/{SHEET}/{SHEET}.ipynb", work)
    assert "Half of it" in run("check", unzipped, "--sheet=03")
    hand_in(folder, "right", work, SHEET)
    hand_in(folder, "own judge", filled(unzipped, {"ex-half": "half = 20"}, SHEET), SHEET)
    save(folder, f"submitted/own judge/{SHEET}/judges.py", JUDGES.replace(b"21", b"20"))
    assert grade(folder)
    assert [standing(folder, s, SHEET)[1] for s in ("right", "own judge")] == [5, 0]

    source.cells[0].source += " Due on Friday."
    save(folder, f"solutions/{SHEET}/{SHEET}.ipynb", source)
    save(folder, "docs/studying.md", b"Our own advice")
    release(folder)
    start(unzipped, "--from", folder)
    assert read(unzipped, "exercises", SHEET) == work
    assert "Friday" in (unzipped / f"exercises/{SHEET}/{SHEET} (new).ipynb").read_text("utf-8")
    assert (unzipped / "docs/studying.md").read_bytes() == b"Our own advice"


@pytest.mark.parametrize(
    "name, old, new, says",
    [
        ("ex1-check", "BEGIN HIDDEN", "BEGIN HIDEN", "should say BEGIN HIDDEN TESTS"),
        ("ex1-check", "HIDDEN TESTS", "hidden test", "should say BEGIN HIDDEN TESTS"),
        ("ex1-check", "BEGIN HIDDEN TESTS", "Start", "needs both BEGIN and END HIDDEN"),
        ("ex1-check", "# ex1", 'require("01.payoff", total, seed=4)', "outside its hidden tests"),
        ("ex2-check", "assert root(9) == 3", 'check("01.payoff", root)', "any answer would pass"),
        ("ex1", "SOLUTION", "SOLUTOIN", "should say BEGIN SOLUTION"),
        ("ex1", "### END SOLUTION", "", "no end solution"),
        ("ex1", "total = 5", "total = 6", "model answer fails ex1-check.* 6"),
    ],
)
def test_a_faulty_sheet_releases_nothing(tmp_path, name, old, new, says):
    folder, source = new_class(tmp_path / "class"), solution(ROOTS)
    cell(source, name).source = cell(source, name).source.replace(old, new)
    save(folder, f"solutions/{ROOTS}/{ROOTS}.ipynb", source)
    before = contents(folder / "exercises")
    with pytest.raises(InputError, match=f"Nothing was released.*{ROOTS}.ipynb: .*{says}"):
        release(folder)
    assert contents(folder / "exercises") == before


@pytest.mark.slow
def test_a_sheet_that_is_a_copy_of_another_needs_only_a_number_of_its_own(tmp_path):
    folder = new_class(tmp_path / "class")
    twin = save(folder, "solutions/01_resit/01_resit.ipynb", solution(SUMS))
    with pytest.raises(InputError, match="same number"):
        release(folder)
    shutil.rmtree(twin.parent)
    save(folder, "solutions/03_resit/03_resit.ipynb", solution(SUMS))
    release(folder)
    for sheet in (SUMS, "03_resit"):
        hand_in(folder, "a", filled(folder, sheet=sheet), sheet)
    assert set(collected(folder)) == {("a", SUMS), ("a", "03_resit")}
    assert all(submission.cells for submission in collected(folder).values())


@pytest.mark.parametrize("listing", [b"{", b'{"files": {"../outside.txt": {}}}', None])
def test_what_is_no_handout_is_refused(tmp_path, listing):
    save(tmp_path, "outside.txt", b"?")
    save(tmp_path, f"from/exercises/{'handout' if listing else 'other'}.json", listing or b"")
    with pytest.raises(InputError, match="not a whole handout"):
        read_handout(tmp_path / "from")
