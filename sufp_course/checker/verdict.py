"""Turning an answer into one of three verdicts: not attempted yet, right, or what is wrong."""

from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from sufp_lab.model.errors import InputError

from . import tripwires, watchdog
from .error_messages import case_as_code, explain
from .lending import earlier_functions, lent, stand_in
from .registry import Exercise, find
from .tools.answers import describe
from .tools.findings import Findings, Printed, achieved
from .tools.functions import is_placeholder

RIGHT = "✓ Right."
WRONG = "✗ Not yet."
BLANK = "○ Not attempted yet."
LENT_FOR_A_BLANK = "You have not written `{}` yet, so the check lent you one."
LENT_FOR_A_FAULT = 'Your `{}` has a fault of its own: go back to "{}". Here, a right one stood in.'
RETURNS_A_VALUE = (
    "The judge of {} returns {!r}, and so judges nothing. To reject an answer it must call "
    "`need(condition, message)`. To accept one it returns nothing, or a remark."
)
LONG_CASE = 2000  # characters; a longer case is described, or folded away


class FaultyJudge(InputError):
    """The fault is the author's, and so is no verdict on the answer."""


@dataclass
class Verdict:
    """A `heading` (RIGHT, WRONG or BLANK), and whatever helps with it."""

    heading: str
    message: str = ""
    line: str = ""  # the student's own line, where an error arose
    printed: str = ""  # what their function printed on the failing case
    case_title: str = ""
    case: str = ""  # the failing case, as code
    picture: tuple[Callable[[], Figure], str] | None = None
    lent: dict[str, Exercise] = field(default_factory=dict)  # the functions that were stood in for

    def __str__(self) -> str:
        lines = [f"{self.heading} {self.message}".strip(), self.line]
        if self.printed:
            lines += ["It printed:", self.printed]
        lines += [self.case_title, self.case if len(self.case) <= LONG_CASE else ""]
        return "\n".join(line for line in lines if line)


def verdict(name: str, answer: Any, seed: int = 0, slack: float = 1) -> Verdict:
    """Judge an answer. `seed` chooses the random cases on which a function is tried.

    The limits on time are multiplied by `slack`.
    """
    exercise = find(name)
    if exercise.judge is None:
        raise InputError(f"Exercise {name} is written, not checked. Use review({name!r}).")
    if _is_blank(answer):
        return Verdict(BLANK)
    used = earlier_functions(exercise, answer)
    own = {helper: answer.__globals__.get(helper) for helper in used}

    def with_stand_ins(helpers: list[str]) -> Verdict:
        functions = {helper: used[helper] for helper in helpers}
        with lent(answer, functions):
            return replace(_judged(exercise, answer, seed, slack), lent=functions)

    def fails_its_own_check(helper: str) -> bool:
        is_ours = own[helper] is stand_in(used[helper].name)
        return not is_ours and verdict(used[helper].name, own[helper], seed, slack).heading == WRONG

    blank = [helper for helper in used if _is_blank(own[helper])]
    result = with_stand_ins(blank)
    faulty = []
    if result.heading == WRONG:
        faulty = [helper for helper in used if fails_its_own_check(helper)]
    if faulty:
        result = with_stand_ins(blank + faulty)
    notes = [LENT_FOR_A_BLANK.format(helper) for helper in blank]
    notes += [LENT_FOR_A_FAULT.format(helper, used[helper].title) for helper in faulty]
    result.message = "\n".join([result.message, *notes]).strip()
    return result


def _judged(exercise: Exercise, answer: Any, seed: int, slack: float) -> Verdict:
    def work() -> None:
        assert exercise.judge
        remark = exercise.judge(answer, np.random.default_rng(seed))
        if not isinstance(remark, str | None):
            raise FaultyJudge(RETURNS_A_VALUE.format(exercise.name, remark))
        if remark:
            achieved(remark)

    findings = Findings(exercise.piece)
    seconds = exercise.seconds or watchdog.CHECK_SECONDS
    limits = watchdog.Limits(slack * watchdog.CALL_SECONDS, slack * seconds)
    try:
        # A function is called on many cases. Its prints would bury the verdict, and nbgrader
        # would score a mere warning as a failure.
        with redirect_stdout(findings.printed), redirect_stderr(Printed()):
            watchdog.run_with_limits(work, findings, limits)
    except FaultyJudge:
        raise
    except (Exception, SystemExit) as error:
        return _failure(error, findings)
    finally:
        tripwires.unwire()
    count = [f"It passed all {findings.passed} cases."] if findings.passed > 1 else []
    return Verdict(RIGHT, " ".join(count + findings.achievements), picture=findings.picture)


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, tuple) and answer:
        return all(part is None for part in answer)
    return answer is None or is_placeholder(answer)


def _failure(error: BaseException, findings: Findings) -> Verdict:
    result = Verdict(WRONG, *explain(error, findings), picture=findings.picture)
    if findings.case:
        name, arguments = findings.case
        result.printed = findings.printed.getvalue().rstrip()
        result.case = case_as_code(name, arguments)
        result.case_title = "The smallest failing case:"
        if len(result.case) > LONG_CASE:
            summary = ", ".join(map(describe, arguments))
            result.case_title = f"It passed {findings.passed} cases, and failed on {summary}."
    return result
