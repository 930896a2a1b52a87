"""Every sheet is laid out alike, and every check works both ways. See docs/exercises.md."""

import re

import pytest
import sheets

import sufp_lab as sl
from sufp_course import require
from sufp_course.chapters import CHAPTERS
from sufp_course.checker.pieces import PIECES
from sufp_course.checker.registry import on_sheet
from sufp_course.checker.review import model_steps
from sufp_course.checker.verdict import BLANK, RIGHT, WRONG, verdict

CHECKED = [e.number for sheet in CHAPTERS for e in on_sheet(sheet) if e.judge]
KINDS = ["Compute by hand", "Write code", "Build an", "Find the false step", "Prove"]


def variants(*kinds):
    found = []
    for number in CHECKED:
        for kind in kinds:
            listed = sheets.variants(number.split(".")[0]).get(number, {}).get(kind, [])
            for i, variant in enumerate(listed):
                marks = [pytest.mark.slow] * variant.get("slow", False)
                found.append(pytest.param(number, variant, id=f"{number}-{kind}{i}", marks=marks))
    return found


@pytest.mark.parametrize("number", CHECKED)
def test_a_check_has_tests_and_knows_a_blank(number):
    listed = sheets.variants(number.split(".")[0])[number]
    assert listed["right"] and len({wrong["says"] for wrong in listed["wrong"]}) >= 2
    blank = sheets.answer(number, blank=True)
    assert str(verdict(number, blank)) == BLANK
    with pytest.raises(AssertionError):
        require(number, blank, seed=1)


@pytest.mark.parametrize(("number", "variant"), variants("right"))
def test_another_right_answer_passes(number, variant):
    result = verdict(number, sheets.answer(number, **variant), variant.get("seed", 0))
    assert result.heading == RIGHT, str(result)


@pytest.mark.parametrize(("number", "variant"), variants("wrong", "shortcuts"))
def test_a_mistake_or_a_short_cut_is_named(number, variant):
    result = verdict(number, sheets.answer(number, **variant), variant.get("seed", 0))
    assert result.heading == WRONG and variant["says"] in result.message, str(result)
    if result.picture:
        assert result.picture[0]().axes


@pytest.mark.parametrize("number", CHECKED)
def test_nonsense_gets_a_verdict_and_no_traceback(number):
    answers = ["text", ..., [], [[1], [2]], {"a": 1}, float("nan"), (1e308, "x"), sl.Tree.path([1])]
    for answer in [*answers, *(lambda *_, a=a: a for a in answers), lambda: 1]:
        assert verdict(number, answer).heading == WRONG, answer


@pytest.mark.parametrize("sheet", CHAPTERS)
def test_a_sheet_agrees_with_its_judges(sheet):
    cells, exercises = sheets.read(sheet).cells, on_sheet(sheet)
    text = "\n".join(cell.source for cell in cells)
    by_id = {sheets.grade_id(cell): cell for cell in cells}
    assert re.findall(r'^(?:check|review)\("(.*?)"', text, re.M) == [e.number for e in exercises]
    assert set(sheets.variants(sheet)) == {e.number for e in exercises if e.judge}
    assert f"{sum(e.points for e in exercises)} points" in cells[0].source
    for e in exercises:
        name = "ex" + e.number.split(".")[1]
        assert by_id[f"{name}-check" if e.judge else name].metadata.nbgrader.points == e.points
        assert f"## {e.title}\n" in text and e.number in "".join(re.findall(r"\*Exer.*", text))
        assert not e.judge or f'require("{e.number}"' in by_id[f"{name}-check"].source
    assert [e.piece for e in exercises if e.piece] == [p for p in PIECES if PIECES[p] == sheet]


@pytest.mark.parametrize("sheet", CHAPTERS)
def test_a_sheet_opens_with_a_picture_and_ends_with_the_way_on(sheet):
    cells = sheets.read(sheet).cells
    pictures = [cell for cell in cells[:4] if "picture" in cell.metadata.get("tags", ())]
    assert any("image/png" in output.get("data", {}) for output in pictures[0].outputs)
    assert cells[-2].source == f'progress("{sheet}")' and "](../../" in cells[-1].source


@pytest.mark.parametrize("sheet", CHAPTERS)
def test_a_sheet_has_all_five_kinds_and_its_proofs_can_be_marked_alone(sheet):
    text = "\n".join(cell.source for cell in sheets.read(sheet).cells)
    labels = " ".join(re.findall(r"\*Exercise.*", text))
    assert [kind for kind in KINDS if kind not in labels] == []
    written = [e for e in on_sheet(sheet) if not e.judge]
    assert text.count("<summary>Marking list</summary>") == len(written)
    assert all(len(model_steps(e)) >= 3 for e in written)
