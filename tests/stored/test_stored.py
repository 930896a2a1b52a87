"""What users stored with a release opens whole: an instance, a studied folder and a class."""

import re
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest
import records
from classes import table
from folders import ROOT, code, contents
from releases.folders import UNTOUCHED, WORKED
from scipy import stats

import sufp_lab as sl
from sufp_course import check, piece, progress


def unpacked(release, name, tmp_path):
    zipfile.ZipFile(records.HERE / release / f"{name}.zip").extractall(tmp_path / name)
    return tmp_path / name


def sufp_lab(*arguments):
    subprocess.run([sys.executable, "-m", "sufp_lab", *arguments], check=True)


def test_a_saved_instance_opens_whole():
    tree = sl.Tree([("hub", "a", 40), ("hub", 7, 25.5), ("hub", "Zürich", 30)], root="hub")
    tasks = [
        sl.Task("video", ("a", 7), 6, {10: 0.5, 90: 0.5}),
        sl.Task("call", ("a", 7, "Zürich"), 2.5, sl.Uniform(1, 4)),
        sl.Task("backup", ("hub", "Zürich"), 3, stats.gamma(2, scale=1.5)),
    ]
    assert sl.load(records.HERE / "efc2f1f" / "instance.json") == sl.Instance(tree, tasks)


@pytest.mark.parametrize("release", records.RELEASES)
def test_an_update_keeps_the_work_in_a_studied_folder(release, tmp_path):
    folder = unpacked(release, "study", tmp_path)
    work = contents(folder)
    untouched = f"exercises/{UNTOUCHED}/{UNTOUCHED}.ipynb"
    del work[untouched]
    sufp_lab("start", folder, "--no-launch")
    assert work.items() <= contents(folder).items()
    assert code(folder / untouched) == code(ROOT / untouched)


@pytest.mark.parametrize("release", sorted(set(records.RELEASES) - {"efc2f1f"}))  # it kept none
def test_points_and_a_piece_carry_over(release, tmp_path, monkeypatch, capsys):
    folder = unpacked(release, "study", tmp_path)
    earned = sum(float(path.read_text()) for path in folder.glob(".progress/03.*.txt"))
    monkeypatch.chdir(folder / "exercises" / WORKED)
    progress("03")
    check("03.7", piece("split"))
    said = capsys.readouterr().out
    shown = re.findall(r"(?:Sheet 03:|also earned) (\d+)", said)  # on the sheet, and since retired
    assert earned > 20 and sum(map(int, shown)) == earned
    assert re.search("split: your own, from sheet 03.\n✓ Right", said)


@pytest.mark.slow
@pytest.mark.parametrize("release", records.RELEASES)
def test_a_class_grades_to_the_same_marks(release, tmp_path):
    folder = unpacked(release, "class", tmp_path)
    columns = ["student", "sheet", "status", "code", "code_max", "written", "written_max", "total"]

    def marks():
        return [[row[column] for column in columns] for row in table(folder)]

    before = marks()
    assert len({row[-1] for row in before}) == 2
    (folder / "grades.csv").unlink()
    sufp_lab("grade", folder, "--force")
    assert marks() == before
    numbers = [line["exercise"] for line in table(folder, "marks_by_exercise.csv")]
    assert "Exercise 03.6" in numbers  # as on the sheet that was handed out


@pytest.mark.parametrize("release", records.RELEASES)
def test_markup_that_a_release_stored_is_cleaned_though_its_file_is_gone(release, tmp_path):
    folder = unpacked(release, "class", tmp_path)
    totals = [row["total"] for row in table(folder)]
    stored = folder / "autograded" / "all" / WORKED / f"{WORKED}.ipynb"
    notebook = nbformat.read(stored, 4)
    notebook.cells[0].source = "<script>top.ran = 1</script>"
    stored.write_text(nbformat.writes(notebook), "utf-8")
    shutil.rmtree(folder / "submitted")
    sufp_lab("grade", folder)
    assert [row["total"] for row in table(folder)] == totals
    for page in (stored, folder / "feedback" / "all" / WORKED / f"{WORKED}.html"):
        assert "&lt;script&gt;top.ran" in page.read_text("utf-8")
