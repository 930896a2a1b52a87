"""Three weeks of one class, against a stand-in for Canvas's gradebook."""

import csv
import io

import pytest
from classes import (
    PROOF,
    RIGHT,
    ROOTS,
    SUMS,
    feedback,
    filled,
    mark,
    new_class,
    rows,
    save,
    standing,
    to_import,
    zipped,
)

from sufp_course.grading import grade

HALF = {"ex1": RIGHT["ex1"]}
COLUMNS = {SUMS: "Sheet 01 (901)", ROOTS: "Sheet 02 (902)"}


class Canvas:
    """As in the real one, an import sets every cell that it has, and a blank erases a mark."""

    def __init__(self, folder):
        self.folder = folder
        self.names = {"101": "Wu, Ann", "102": "Ray, Bob", "103": "Li, Jan"}
        self.marks = {column: {} for column in COLUMNS.values()}
        self.totals = dict.fromkeys(COLUMNS.values(), "6.00")

    def export(self):
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(["Student", "ID", "SIS Login ID", "Section", *self.marks])
        writer.writerow(["    Points Possible", "", "", "", *self.totals.values()])
        for student, name in self.names.items():
            marks = [column.get(student, "") for column in self.marks.values()]
            writer.writerow([name, student, f"u{student}", "Monday", *marks])
        return save(self.folder.parent, "export.csv", text.getvalue().encode())

    def download(self, uploads):
        save(self.folder, "submitted/submissions.zip", zipped(uploads))

    def import_all(self):
        """A careless instructor imports every file that there is."""
        for path in self.folder.glob("returns/*.csv"):
            header, totals, *lines = to_import(self.folder, path.stem)
            self.totals[header[-1]] = totals[-1]
            self.marks[header[-1]] |= {line[1]: line[-1] for line in lines}

    def holds(self, sheet):
        return {student: float(mark) for student, mark in self.marks[COLUMNS[sheet]].items()}


def test_three_weeks(tmp_path, capsys):
    folder = new_class(tmp_path / "class")
    canvas = Canvas(folder)

    # Week 1. One proof waits for the marker, and is not exported until it is marked.
    first = {
        "wuann_101_1_x.ipynb": filled(folder, RIGHT | PROOF),
        "raybob_102_2_x.ipynb": filled(folder, HALF),
        "lijan_103_3_x.ipynb": filled(folder, HALF),
    }
    canvas.download(first)
    assert grade(folder, roster=canvas.export())
    assert [line[1] for line in to_import(folder)[2:]] == ["102", "103"]
    assert "no total yet" in feedback(folder, "101") and "/ 6.0" not in feedback(folder, "101")
    mark(folder, "101", "ex3", 2)
    assert grade(folder)
    canvas.import_all()
    assert canvas.holds(SUMS) == {"101": 5, "102": 1, "103": 1}

    # Bob's mark is changed by hand. Jan resubmits, and is graded without a new export.
    canvas.marks[COLUMNS[SUMS]]["102"] = "4.00"
    del first["lijan_103_3_x.ipynb"]
    first["lijan_LATE_103_4_x-1.ipynb"] = filled(folder)
    canvas.download(first)
    assert grade(folder)
    canvas.import_all()
    assert canvas.holds(SUMS) == {"101": 5, "102": 4, "103": 3}

    # Week 2. Dev has joined, and Bob slips in last week's sheet, corrected.
    second = {
        "wuann_101_5_x.ipynb": filled(folder, sheet=ROOTS),
        "raybob_102_6_x.ipynb": filled(folder, HALF, ROOTS),
        "raybob_102_7_y.ipynb": filled(folder),
        "shahdev_104_8_x.ipynb": filled(folder, HALF, ROOTS),
    }
    canvas.download(second)
    capsys.readouterr()
    assert not grade(folder)
    said = capsys.readouterr().out
    assert "shahdev_104_8_x.ipynb is from nobody on the class list" in said and "--replace" in said
    assert standing(folder, "102") == ("complete", 1)
    canvas.names["104"] = "Shah, Dev"
    assert grade(folder, roster=canvas.export())
    assert "Ray, Bob (102), 01_sums: left out of the import" in capsys.readouterr().out
    assert not (folder / "returns" / f"{SUMS}.csv").exists()
    canvas.import_all()
    assert canvas.holds(ROOTS) == {"101": 3, "102": 1, "104": 1}

    # Week 3. Dev catches up on sheet 1, and Ann's proof is marked again. Jan is regraded alone.
    canvas.download(first | {"shahdev_LATE_104_9_x.ipynb": filled(folder)})
    mark(folder, "101", "ex3", 3)
    assert grade(folder, roster=canvas.export())
    canvas.import_all()
    assert grade(folder, student="103", force=True)
    canvas.import_all()
    assert canvas.holds(SUMS) == {"101": 6, "102": 4, "103": 3, "104": 3}
    assert canvas.holds(ROOTS) == {"101": 3, "102": 1, "104": 1}
    assert set(canvas.totals.values()) == {"6.00"}
    assert rows(folder, ROOTS)["103"]["status"] == "not handed in"


@pytest.mark.slow
def test_a_file_grows_while_its_batch_is_marked_and_a_mark_put_back_stays(tmp_path, capsys):
    folder = new_class(tmp_path / "class")
    canvas = Canvas(folder)
    uploads = {"wuann_101_1_x.ipynb": filled(folder, PROOF), "lijan_103_2_x.ipynb": filled(folder)}
    canvas.download(uploads | {"raybob_102_3_x.ipynb": filled(folder, HALF)})
    export = canvas.export()
    assert grade(folder, roster=export)
    mark(folder, "101", "ex3", 2)
    mark(folder, "102", "ex2-check", 1)
    assert grade(folder) and grade(folder, student="102")
    canvas.import_all()
    assert canvas.holds(SUMS) == {"101": 2, "102": 2, "103": 3}

    canvas.marks[COLUMNS[SUMS]]["103"] = "6.00"
    mark(folder, "101", "ex3", 3)
    assert grade(folder, roster=export)  # the old file again, which cannot show Jan's 6
    canvas.import_all()
    canvas.marks[COLUMNS[SUMS]]["101"] = "2.00"
    assert grade(folder, roster=canvas.export())
    canvas.import_all()
    assert canvas.holds(SUMS) == {"101": 2, "102": 2, "103": 6}
    assert "Wu, Ann (101), 01_sums: left out" in capsys.readouterr().out


@pytest.mark.slow
def test_a_draft_is_not_final_and_a_wrong_sheet_is_named(tmp_path, capsys):
    folder = new_class(tmp_path / "class")
    canvas = Canvas(folder)
    course = {f"c/exercises/{s}/{s}.ipynb": filled(folder, HALF, s) for s in (SUMS, ROOTS)}
    ann = {"wuann_101_1_c.zip": zipped(course)}
    for number, answers in ((2, HALF), (3, RIGHT)):
        canvas.download(ann | {f"raybob_102_{number}_x.ipynb": filled(folder, answers)})
        assert grade(folder, roster=canvas.export())
        canvas.import_all()
    assert canvas.holds(SUMS) == {"101": 1, "102": 3} and canvas.holds(ROOTS) == {}

    second = {f"{s}_x.ipynb": filled(folder, sheet=ROOTS) for s in ("wuann_101_4", "lijan_103_5")}
    canvas.download(second | {"raybob_102_6_x.ipynb": filled(folder)})
    assert grade(folder)
    assert standing(folder, "101", ROOTS) == ("complete", 3)
    assert "raybob_102_6_x.ipynb may have been handed in for another" in capsys.readouterr().out
