"""Downloads from Canvas and Moodle: whose each file is, what becomes of it, and the way back."""

import shutil
import unicodedata
import zipfile

import pytest
from classes import PROOF, RIGHT, ROOTS, SUMS, filled, new_class, rows, save, table, zipped
from folders import contents
from nbformat.v4 import new_markdown_cell, new_notebook

from sufp_course.grading import archives, grade
from sufp_course.grading.class_folder import open_gradebook
from sufp_course.grading.collecting import collect
from sufp_course.grading.sheets import load_sheet
from sufp_course.grading.submitters import submitters

NOTEBOOK = f"{SUMS}.ipynb"


@pytest.fixture
def folder(tmp_path):
    return new_class(tmp_path / "class")


def collected(folder):
    with open_gradebook(folder) as gradebook:
        sheets = {s: load_sheet(folder, gradebook.find_notebook(s, s)) for s in (SUMS, ROOTS)}
    submissions, account = collect(folder / "submitted", sheets, [])
    return {(s.student, s.sheet): s for s in submissions}, account


@pytest.mark.parametrize(
    "path, student, is_late",
    [
        ("lastfirst_late_123_456_01_sums-1.ipynb", "lastfirst_123", True),
        ("submissions.zip/lastfirst_LATE_123_456_2026_03_x.ipynb", "lastfirst_123", True),
        ("submissions (1)/last_first_123_456_x.zip/a/b.ipynb", "last_first_123", False),
        ("week 1/lastfirst_123_456_01_sums.ipynb", "lastfirst_123", False),
        ("w.zip/lastfirst_123_text.html", "lastfirst_123", False),
        ("w.zip/LATE_anon_aB3x9_456_x.ipynb", "anon_aB3x9", True),
        ("w.zip/_123_456_x.ipynb", "123", False),
        ("w.zip/First Last_123_assignsubmission_file_/x.ipynb", "First Last_123", False),
        ("First Last_123_assignsubmission_file/a/x.ipynb", "First Last_123", False),
        ("w/First Last_123_assignsubmission_file_x_1_2_y.ipynb", "First Last_123", False),
        ("w/First Last_123_assignsubmission_onlinetext_/onlinetext.html", "First Last_123", False),
        ("Zoe\u0308 E_7_assignsubmission_file/x.ipynb", "Zo\u00eb E_7", False),
        ("s042/01_sums/s042_2026_03_01_sums.ipynb", "s042", False),
        ("s042/notes_2026_03_final.ipynb", "s042", False),
        ("01_sums.ipynb", None, False),
        ("everyone.zip/x.ipynb", None, False),
        ("01_sums/s042/x.ipynb", None, False),
    ],
)
def test_whose_a_file_is(path, student, is_late):
    (submitter,) = submitters([tuple(path.split("/"))], [SUMS]).values()
    assert (submitter and submitter.student, bool(submitter and submitter.is_late)) == (
        student,
        is_late,
    )


@pytest.mark.parametrize("is_zipped", [True, False])
def test_every_file_of_a_download_is_accounted_for(folder, is_zipped):
    right, lesson = filled(folder), new_notebook(cells=[new_markdown_cell("# A lesson")])
    files = {
        f"a_1_10_{NOTEBOOK}": right,
        "a_1_11_proof.pdf": b"%PDF",
        "b_2_20_work.zip": zipped({"deep/x.txt": right, "__MACOSX/._x.txt": b"?"}),
        "c_3_30_answers.py": b"total = 5",
        f"d_4_40_{NOTEBOOK}": lesson,
        "e_5_50_work.zip": b"cut short",
        f"f_6_60_{NOTEBOOK}": filled(folder, RIGHT | PROOF),
        f"f_6_61_{SUMS}-1.ipynb": filled(folder, {"ex1": "total = 6"}),
        "index.html": b"?",
        ".DS_Store": b"?",
    }
    if is_zipped:
        save(folder, "submitted/week", zipped(files)).rename(folder / "submitted/week.zip")
    else:
        for name, content in files.items():
            save(folder, f"submitted/week/{name}", content)
    found, account = collected(folder)
    assert len(account) == len(files) + 1 == len({line[0] for line in account})
    by_student = {student: found.pop((student, SUMS)) for student, sheet in list(found) if sheet}
    assert [s for s in by_student if by_student[s].notebook] == ["a_1", "b_2", "f_6"]
    doubts = {student: " ".join(s.doubts) for student, s in by_student.items()}
    assert "a_1_11_proof.pdf" in doubts["a_1"] and doubts["b_2"] == ""
    assert "answers.py is not a notebook" in doubts["c_3"]
    assert "not a copy of any sheet" in doubts["d_4"] and "damaged zip" in doubts["e_5"]
    assert by_student["f_6"].notebook.submitter.upload == 61 and "Compare the two" in doubts["f_6"]
    (stray,) = found.values()
    assert "index.html cannot be traced to a student" in stray.doubts[0]


@pytest.mark.parametrize("hidden", [".ipynb_checkpoints", ".backup/monday"])
def test_a_hidden_copy_matters_only_if_it_fills_a_blank(folder, hidden):
    right, draft = filled(folder), filled(folder, {"ex1": "total = 4"})
    for student, shown, spare in (("a", filled(folder, {}), right), ("b", right, draft)):
        save(folder, f"submitted/{student}/{NOTEBOOK}", shown)
        save(folder, f"submitted/{student}/{hidden}/x.ipynb", spare)
    save(folder, f"submitted/b/{hidden}/notes.txt", b"?")
    save(folder, f"submitted/b/{hidden}/blank.ipynb", filled(folder, {}, ROOTS))
    save(folder, f"submitted/c_3_30_{SUMS}.zip", zipped({f"{hidden}/x.ipynb": right}))
    save(folder, f"submitted/d_4_40_{NOTEBOOK}", right)
    save(folder, f"submitted/{hidden}/d_4_40_{SUMS}-checkpoint.ipynb", right)  # the marker's own
    save(folder, f"submitted/{hidden}/moved.ipynb", right)
    found, account = collected(folder)
    assert len(account) == 10
    assert {student for student, sheet in found if sheet} == {"a", "b", "c_3", "d_4"}
    assert not (found["b", SUMS].doubts or found["d_4", SUMS].doubts or ("b", ROOTS) in found)
    for student in ("a", "c_3"):
        assert f"{hidden}/x.ipynb has answers" in found[student, SUMS].doubts[0]
    assert "Nothing is written in it" in found["a", SUMS].remarks[0]
    assert found["c_3", SUMS].notebook is None


def test_two_sheets_pasted_into_one_notebook_are_two_submissions(folder):
    both = filled(folder)
    both.cells += filled(folder, {"ex1": "total = 6"}, ROOTS).cells
    save(folder, f"submitted/a/{NOTEBOOK}", both)
    found, _ = collected(folder)
    for sheet, answer in ((SUMS, "total = 5"), (ROOTS, "total = 6")):
        assert [c.source for c in found["a", sheet].notebook.cells if c.name == "ex1"] == [answer]
        assert not found["a", sheet].doubts


def test_a_zip_past_the_limits_is_refused_and_the_others_are_read(folder, monkeypatch):
    monkeypatch.setattr(archives, "MOST_PER_ZIP", 2 * archives.MEGABYTE)
    large, nested = zipped({"x": bytes(3 * archives.MEGABYTE)}), b"?"
    for _ in range(4):
        nested = zipped({"x.zip": nested})
    inside = {"a_1_1_x.zip": large, "b_2_2_x.zip": nested, "c_3_3_x.ipynb": filled(folder)}
    save(folder, "submitted/one.zip", zipped(inside))
    save(folder, "submitted/two.zip", large)
    found, _ = collected(folder)
    for key in (("a_1", SUMS), ("b_2", SUMS), ("two.zip", "")):
        assert "past the limits of 2 MB" in found[key].doubts[0]
    assert found["c_3", SUMS].notebook


def test_from_the_download_to_the_marks_and_back(folder, capsys):
    right, one = filled(folder), filled(folder, {"ex1": RIGHT["ex1"]})
    zoe = unicodedata.normalize("NFD", "Zoë E")
    moodle = {
        f"{zoe}_1_assignsubmission_file_/{NOTEBOOK}": right,
        f"A Li_2_assignsubmission_file_/{NOTEBOOK}": one,
        f"A Li_3_assignsubmission_file_/{NOTEBOOK}": right,
        "A Li_3_assignsubmission_file_/../../../../../../escaped.txt": b"?",
        "A Li_3_assignsubmission_file_../escaped.pdf": b"?",
    }
    save(folder, "submitted/week 1.zip", zipped(moodle))
    save(folder, "submitted/Zoë E_9_assignsubmission_file/x.ipynb", filled(folder, sheet=ROOTS))
    save(folder, f"submitted/lastfirst_late_123_456_{SUMS}-1.ipynb", one)
    before = contents(folder / "submitted")
    assert grade(folder)

    assert contents(folder / "submitted") == before
    assert [path.name for path in folder.parent.iterdir()] == ["class"]
    assert [p.parent.name for p in folder.rglob("escaped.*")] == [SUMS, SUMS]
    assert [list(line.values()) for line in table(folder, "marks.csv")] == [
        ["A Li_2", "1.0", "", ""],
        ["A Li_3", "needs marking", "", ""],
        ["Zoë E", "3.0", "3.0", "Zoë E_1; Zoë E_9"],
        ["lastfirst_123", "1.0", "", ""],
    ]
    assert "joined by name alone: 1." in capsys.readouterr().out
    assert [s for s, row in rows(folder).items() if row["late"]] == ["lastfirst_123"]
    assert len(table(folder, "files.csv")) == 7
    returned = {p.name: zipfile.ZipFile(p).namelist() for p in (folder / "returns").iterdir()}
    assert returned[f"{SUMS}-canvas.zip"] == [f"lastfirst_late_123_456_{SUMS}_feedback.html"]
    assert returned[f"{SUMS}-moodle.zip"] == [
        f"{student}_assignsubmission_file_/{SUMS}_feedback.html"
        for student in ("A Li_2", "Zoë E_1")
    ]
    assert "Exercise 01.2: 2 right, 2 wrong, 0 blank\n      2 × AssertionError" in (
        folder / "report.txt"
    ).read_text("utf-8")

    marks = table(folder, "marks.csv")
    shutil.rmtree(folder / "submitted")  # as an instructor may, to make room for the next week
    assert grade(folder)
    assert table(folder, "marks.csv") == marks
