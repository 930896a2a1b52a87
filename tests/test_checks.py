"""Each check accepts the solution and other right answers, and rejects blanks and mistakes."""

import re
import tomllib
from pathlib import Path

import nbformat
import pytest

import sufp_lab as sl
from sufp_lab.checks import require
from sufp_lab.checks.verdicts import BLANK, JUDGES, RIGHT, verdict

ROOT = Path(__file__).parent.parent
ANSWERS = tomllib.loads((ROOT / "tests" / "answers.toml").read_text("utf-8"))


def cells(folder, number):
    """The sheet's imports, the answer cell of an exercise, and the name that is checked."""
    (path,) = ROOT.glob(f"{folder}/{number.split('.')[0]}_*/[!.]*.ipynb")
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    i = next(i for i, cell in enumerate(code) if f'check("{number}"' in cell.source)
    answer = next(cell for cell in code[i::-1] if cell.metadata.nbgrader.solution)
    return code[0].source, answer.source, re.match(r'check\(".*?", (\w+)', code[i].source)[1]


def answer_from(folder, number, variant=None):
    imports, source, name = cells(folder, number)
    if isinstance(variant, list):
        assert variant[0] in source, f"the solution no longer contains {variant[0]!r}"
        source = source.replace(*variant)
    namespace = {}
    exec(f"{imports}\n{source}", namespace)
    return eval(variant if isinstance(variant, str) else name, namespace)


@pytest.mark.parametrize("number", JUDGES)
def test_a_check_works_both_ways(number):
    right, wrong = ANSWERS[number]["right"], ANSWERS[number]["wrong"]
    assert len(right) >= 1 and len(wrong) >= 2
    for variant in [None, *right]:
        assert verdict(number, answer_from("solutions", number, variant)).startswith(RIGHT), variant
    for variant in wrong:
        assert verdict(number, answer_from("solutions", number, variant)).startswith("✗"), variant
    blank = answer_from("exercises", number)
    assert verdict(number, blank) == BLANK
    with pytest.raises(AssertionError):
        require(number, blank, seed=1)


@pytest.mark.parametrize("number", JUDGES)
def test_nonsense_gets_a_verdict_and_no_traceback(number):
    answers = ["text", ..., [], [[1], [2]], {"a": 1}, float("nan"), (None, None), sl.Tree.path([1])]
    for answer in [*answers, *(lambda *_, a=a: a for a in answers), lambda: 1]:
        assert verdict(number, answer).startswith("✗"), answer


def test_a_failing_case_is_small_and_can_be_pasted():
    mistake = answer_from("solutions", "01.3", ["size <= room", "size < room"])
    case = verdict("01.3", mistake).split("The smallest failing case:\n")[1]
    namespace = {"sl": sl, "payoff_distribution": lambda *arguments: arguments}
    instance, order = eval(case, namespace)
    assert len(instance) <= 2
    assert mistake(instance, order) != answer_from("solutions", "01.3")(instance, order)


@pytest.mark.parametrize(
    ("number", "wrong", "secret"),
    [
        ("01.1", 7, "6.5"),
        ("02.2", (1, 1), "38."),
        ("06.2", (0.3, 1), "0.2"),
        ("01.2", {"b"}, "'g'"),
    ],
)
def test_a_verdict_keeps_the_answer_to_itself(number, wrong, secret):
    assert secret not in verdict(number, wrong)
