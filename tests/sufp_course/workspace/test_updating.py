"""Bringing a course folder up to date, without touching a student's work."""

import json
import os
import shutil

import pytest
from folders import (
    LESSON,
    NOTES,
    SHEET,
    code,
    contents,
    needs_links,
    notebook,
    put,
)

from sufp_course.workspace import update
from sufp_course.workspace.folder import RECORD
from sufp_lab import InputError

BESIDE = "notebooks/a (new).ipynb"
SOLUTION = "solutions/a/a.ipynb"


@pytest.fixture
def mine(tmp_path):
    return tmp_path / "my cöurse [1]"


@pytest.fixture
def start(tmp_path, mine, monkeypatch, capsys):
    """Change some of the course's files, start, and return what was said. It has started once."""
    monkeypatch.setattr(update, "COURSE", tmp_path / "course")

    def start(files=None, solutions=False):
        put(tmp_path / "course", files or {})
        update.copy_course(mine, solutions)
        return capsys.readouterr().out

    start({NOTES: b"old\n"} | dict.fromkeys([LESSON, SHEET, SOLUTION], notebook("a\nb", "c")))
    return start


def test_a_fresh_copy_is_the_course_byte_for_byte(start, mine):
    assert set(contents(mine)) == {LESSON, SHEET, NOTES, *update.FOR_TESTING}
    assert (mine / LESSON).read_bytes() == (mine / SHEET).read_bytes() == notebook("a\nb", "c")


def changed(change):
    book = json.loads(notebook("a\nb", "c"))
    change(book, book["cells"][0])
    return json.dumps(book).encode()


NO_EDITS = {
    "run": notebook("a\nb", "c", shown="my picture", count=7),
    "saved": changed(lambda book, cell: cell.update(id="x", source=["a\n", "b"])),
    "kernel": changed(lambda book, cell: book["metadata"].update(language_info={"version": "3"})),
    "folded": changed(lambda book, cell: cell["metadata"].update(jupyter={"source_hidden": True})),
    "no tags": changed(lambda book, cell: cell["metadata"].update(tags=[], scrolled=True)),
    "empty cell": notebook("a\nb", "c", ""),
    "CRLF": notebook("a\r\nb", "c").replace(b"\n", b"\r\n"),
}
EDITS = {
    "typed": notebook("a\nb ", "c"),
    "added": notebook("a\nb", "c", "# mine"),
    "removed": notebook("a\nb"),
    "moved": notebook("c", "a\nb"),
    "retyped": changed(lambda book, cell: cell.update(cell_type="raw")),
    "attached": changed(lambda book, cell: cell.update(attachments={"proof.png": {}})),
    "points": changed(lambda book, cell: cell["metadata"].update(nbgrader={"points": 5})),
}


@pytest.mark.parametrize("case", NO_EDITS)
def test_an_unedited_file_stays_until_there_is_a_newer_one(start, mine, case):
    put(mine, {LESSON: NO_EDITS[case], NOTES: b"old\r\n"})
    assert len(start().splitlines()) == 1
    assert (mine / LESSON).read_bytes() == NO_EDITS[case]
    said = start({LESSON: notebook("new"), NOTES: b"new\n"})
    assert "Brought up to date" in said and LESSON in said and "You edited" not in said
    assert code(mine / LESSON) == ["new"] and (mine / NOTES).read_text() == "new\n"
    assert [path.read_bytes() for path in mine.glob(".backup/*/a.ipynb")] == [NO_EDITS[case]]


def test_new_pictures_alone_are_an_update(start, mine):
    start({LESSON: notebook("a\nb", "c", shown="a better picture")})
    assert "a better picture" in (mine / LESSON).read_text()


@pytest.mark.parametrize("case", EDITS)
def test_an_edited_file_is_untouched_and_the_new_one_goes_beside_it_once(start, mine, case):
    put(mine, {LESSON: EDITS[case]})
    assert len(start().splitlines()) == 1 and not (mine / BESIDE).exists()
    said = start({LESSON: notebook("new")})
    assert "You edited" in said and f"{LESSON}  →  {BESIDE}" in said
    assert code(mine / BESIDE) == ["new"]
    (mine / BESIDE).unlink()
    assert len(start().splitlines()) == 1 and not (mine / BESIDE).exists()
    assert (mine / LESSON).read_bytes() == EDITS[case]


def test_the_copy_beside_is_updated_unless_it_was_edited_too(start, mine):
    put(mine, {LESSON: notebook("mine")})
    start({LESSON: notebook("second")})
    start({LESSON: notebook("third")})
    assert code(mine / BESIDE) == ["third"]
    put(mine, {BESIDE: notebook("mine too")})
    assert "a (new 2).ipynb" in start({LESSON: notebook("fourth")})
    found = sorted(code(path)[0] for path in (mine / "notebooks").iterdir())
    assert found == ["fourth", "mine", "mine too"]


def test_deleted_files_come_back_and_other_files_are_left(start, mine):
    own = {".progress/01.json": b"{}", "notebooks/mine.csv": b"1,2"}
    put(mine, own)
    shutil.rmtree(mine / "exercises")
    assert "Files copied: 2." in start({"notebooks/b.ipynb": notebook("b")})
    assert own.items() <= contents(mine).items() and (mine / SHEET).exists()


@pytest.mark.parametrize("damage", [b"", b"{", b"[]", b'{"cells": [1]}', b"\xff\xfe\x00"])
def test_a_damaged_notebook_is_kept_and_gets_a_good_copy(start, mine, damage):
    put(mine, {LESSON: damage})
    assert "cannot be read" in start() and "cannot be read" not in start()
    assert (mine / LESSON).read_bytes() == damage and code(mine / BESIDE) == ["a\nb", "c"]


@needs_links
def test_a_link_or_a_folder_in_a_files_place_is_left(start, mine, tmp_path):
    (mine / LESSON).rename(tmp_path / "elsewhere")
    (mine / LESSON).symlink_to(tmp_path / "elsewhere")
    (mine / NOTES).unlink()
    (mine / NOTES).mkdir()
    start({LESSON: notebook("new"), NOTES: b"new"})
    assert (mine / LESSON).is_symlink() and code(mine / LESSON) == ["a\nb", "c"]
    assert (mine / "docs/a (new).md").read_text() == "new"
    with pytest.raises(InputError, match="is a file"):
        update.copy_course(tmp_path / "elsewhere")


@pytest.mark.parametrize("record", [b"{", b"[]", b'{"given": {"a": 1}}'])
def test_a_damaged_record_costs_no_work(start, mine, record):
    put(mine, {RECORD: record, LESSON: notebook("mine")})
    start({LESSON: notebook("new")})
    assert code(mine / LESSON) == ["mine"] and code(mine / BESIDE) == ["new"]


@pytest.mark.parametrize("writes", range(5))
def test_an_interrupted_update_is_finished_by_the_next(start, mine, monkeypatch, writes):
    put(mine, {SHEET: notebook("mine")})
    replace, allowed = os.replace, iter(range(writes))

    def failing(*paths):
        if next(allowed, None) is None:
            raise OSError("No space left on device")
        replace(*paths)

    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space"):
        patch.setattr(os, "replace", failing)
        start({LESSON: notebook("new"), SHEET: notebook("new"), NOTES: b"new"})
    start()
    beside = "exercises/a/a (new).ipynb"
    assert set(contents(mine)) == {LESSON, SHEET, NOTES, beside, *update.FOR_TESTING}
    assert [code(mine / name) for name in (LESSON, SHEET, beside)] == [["new"], ["mine"], ["new"]]
    assert (mine / NOTES).read_text() == "new"


def test_an_older_installation_changes_nothing(start, mine, monkeypatch):
    monkeypatch.setattr(update, "__version__", "9.10.0")
    start()
    before = contents(mine)
    monkeypatch.setattr(update, "__version__", "9.9.0")
    assert "Upgrade sufp-lab" in start({LESSON: notebook("older")})
    assert contents(mine) == before


def test_solutions_once_asked_for_are_kept_up_and_never_doubled_in_a_sheets_folder(start, mine):
    start(solutions=True)
    start({SOLUTION: notebook("second")})
    assert code(mine / SOLUTION) == ["second"]
    put(mine, {SOLUTION: notebook("my own exercise")})
    start({SOLUTION: notebook("third")})
    assert set(contents(mine / "solutions")) == {"a/a.ipynb", "a (new).ipynb"}


def test_a_class_keeps_its_sheets(start, mine):
    start(solutions=True)
    put(mine, {"gradebook.db": b""})
    assert "class folder" not in start()
    before = contents(mine)
    names = [LESSON, SHEET, SOLUTION, "solutions/b/b.ipynb", "exercises/b/b.ipynb"]
    assert "class folder" in start(dict.fromkeys(names, notebook("new", count=None)))
    assert contents(mine) == before | {LESSON: notebook("new", count=None)}


def test_work_saved_in_a_clone_stays_there_and_its_copy_is_never_replaced(start, mine, tmp_path):
    put(mine, {SHEET: notebook("mine")})
    start({SHEET: notebook("mine")})  # the student has saved the same in the clone's own file
    assert code(tmp_path / "course" / SHEET) == ["mine"]
    start({SHEET: notebook("new")})
    assert code(mine / SHEET) == ["mine"] and code(mine / "exercises/a/a (new).ipynb") == ["new"]


def test_a_clone_in_the_middle_of_a_merge_changes_nothing(start, mine):
    before = contents(mine)
    with pytest.raises(InputError, match="a.ipynb cannot be read as a notebook"):
        start({NOTES: b"new", SHEET: b"<<<<<<< HEAD\n{}\n=======\n{}\n>>>>>>> origin\n"})
    assert contents(mine) == before
