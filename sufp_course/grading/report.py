"""Which exercises the class got wrong, and how."""

import re
from collections import defaultdict
from textwrap import shorten

from ..checker.verdict import BLANK, RIGHT, WRONG
from .results import StudentResult
from .sheets import Sheet

MISTAKES_SHOWN = 3
DETAILS = re.compile(r"\n(?:In \w+, |It printed:|It passed |The smallest failing)")


def report(sheets: dict[str, Sheet], rows: list[StudentResult]) -> str:
    """A few lines on each exercise, from the rows that have been run."""
    run = {name: [r for r in rows if r.sheet == name and r.verdicts] for name in sorted(sheets)}
    return "".join(f"{_on_sheet(sheets[name], run[name])}\n\n" for name in run if run[name])


def _on_sheet(sheet: Sheet, rows: list[StudentResult]) -> str:
    lines = [f"{sheet.name}: {len(rows)} graded"]
    for name, points in sheet.points.items():
        verdicts = [row.verdicts.get(name, "") for row in rows]
        blank = sum(verdict.startswith(BLANK) for verdict in verdicts)
        if name in sheet.answers:
            given = [row.marks.by_cell[name].manual for row in rows]
            marks = [mark for mark in given if mark is not None]
            mean = f" (mean {sum(marks) / len(marks):.1f} of {points:g})" if marks else ""
            lines.append(f"  {sheet.label(name)}: {len(marks)} marked{mean}, {blank} blank")
            continue
        wrong = [v.removeprefix(WRONG).strip() for v in verdicts if v.startswith(WRONG)]
        counts = f"{verdicts.count(RIGHT)} right, {len(wrong)} wrong, {blank} blank"
        lines.append(f"  {sheet.label(name)}: {counts}")
        lines += [f"    {count:3} × {example}" for count, example in _commonest(wrong)]
    return "\n".join(lines)


def _commonest(messages: list[str]) -> list[tuple[int, str]]:
    """Messages that differ only in their numbers count as one mistake."""
    alike = defaultdict(list)
    for message in messages:
        opening = DETAILS.split(message)[0]
        alike[re.sub(r"-?\d[\d.]*", "", opening)].append(opening)
    groups = sorted(alike.values(), key=len, reverse=True)[:MISTAKES_SHOWN]
    printable = [(len(group), re.sub(r"[\x00-\x1f]", " ", group[0])) for group in groups]
    return [(count, shorten(text, 160, placeholder=" …")) for count, text in printable]
