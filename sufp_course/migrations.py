"""Bringing what earlier versions stored up to date. No other module knows what they stored.

A file is copied to .backup/ before it is changed, and no student's notebook is ever changed.
tests/stored/ has the folders of each version. A student needs no nbgrader, so whatever imports
it is imported late.
"""

import csv
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat

from .chapters import CHAPTERS
from .checker.registry import on_sheet
from .grading.class_folder import FORMAT, STORE, format_of, open_gradebook, set_format
from .runner.notebook_cells import Cell, read_cells, squeezed
from .storage import back_up, digest, write

MOVED_MODULES = {  # in version 0.3
    "sufp_lab.checks.tools": "sufp_course.checker.tools",
    "sufp_lab.checks": "sufp_course",
    "sufp_lab.commands.preprocessors": "sufp_course.grading.preprocessors",
}
CALL_BY_NUMBER = re.compile(r'\b(check|require|review)\("((\w+)\.\d+)"')


def migrate_study_folder(folder: Path) -> None:
    """A piece of the planner that 0.2 saved imports the checker from where it then was."""
    for piece in folder.glob(".progress/*.py"):
        _update_imports(folder, piece)


def migrate_class_folder(folder: Path) -> None:
    """Every step may be repeated, and the format is noted last, so an interruption is harmless."""
    _update_imports(folder, folder / "nbgrader_config.py")
    if not (folder / "gradebook.db").exists() or format_of(folder) == FORMAT:
        return
    backup = back_up(folder, folder / "gradebook.db")
    with open_gradebook(folder) as gradebook:
        _keep_support_files(folder, gradebook)
        _complete_records(folder, gradebook)
        _update_checks(folder, gradebook)
        _accept_marks(folder, gradebook)
    set_format(folder)
    print(f"The gradebook was brought up to date. The old one is kept as {backup}")


def _with_new_imports(source: str) -> str:
    for old, new in MOVED_MODULES.items():
        source = source.replace(f"from {old} import", f"from {new} import")
    return source


def _with_names(source: str) -> str:
    """Sheets of 0.1 and 0.2 called an exercise by the number that is now its storage key."""

    def by_name(call: re.Match[str]) -> str:
        function, key, sheet = call.groups()
        exercises = on_sheet(sheet) if sheet in CHAPTERS else []
        names = {exercise.storage_key: exercise.name for exercise in exercises}
        return f'{function}("{names.get(key, key)}"'

    return CALL_BY_NUMBER.sub(by_name, source)


def _updated(source: str) -> str:
    return _with_names(_with_new_imports(source))


def _update_imports(folder: Path, path: Path) -> None:
    old = path.read_bytes()
    new = _with_new_imports(old.decode(errors="surrogateescape")).encode(errors="surrogateescape")
    if new != old:
        back_up(folder, path)
        write(path, new)


def _keep_support_files(folder: Path, gradebook: Any) -> None:
    """0.1 and 0.2 kept no copy of the files that were handed out beside a sheet."""
    from .grading.sheets import support_files

    for assignment in gradebook.assignments:
        kept = folder / STORE / assignment.name / "files"
        if not kept.exists():
            for name, content in support_files(folder / "solutions" / assignment.name).items():
                write(kept / name, content)


def _complete_records(folder: Path, gradebook: Any) -> None:
    """0.1 kept no record of a submission, and 0.2 noted its file only in grades.csv."""
    from .grading.gradebook import notebooks_of, pages_of
    from .grading.records import Record, load_records, save_record
    from .grading.sheets import load_sheet

    sheets = {notebook.name: load_sheet(folder, notebook) for notebook in notebooks_of(gradebook)}
    records = {key: Record() for key in pages_of(gradebook)} | load_records(gradebook)
    files = _files_in_grades_csv(folder)
    for (student, sheet), record in records.items():
        if record.file:
            continue
        record.file = files.get((student, sheet)) or f"{student}/{sheet}"
        with suppress(FileNotFoundError, ValueError):  # grading makes the copy again
            _clean_autograded_copy(folder, student, sheets[sheet], record)
        save_record(gradebook, student, sheet, record)


def _files_in_grades_csv(folder: Path) -> dict[tuple[str, str], str]:
    path = folder / "grades.csv"
    if not path.exists():
        return {}
    rows = csv.DictReader(path.read_text("utf-8-sig", "replace").splitlines())
    return {(row.get("student", ""), row.get("sheet", "")): row.get("file", "") for row in rows}


def _clean_autograded_copy(folder: Path, student: str, sheet: Any, record: Any) -> None:
    """0.1 and 0.2 left students' markup in the copy that Formgrader shows."""
    from .grading.autograded import as_notebook, autograded, inert_cell
    from .grading.restoring import restore
    from .grading.scoring import work_behind

    path = autograded(folder, student, sheet.name)
    cells = read_cells(path.read_bytes())
    if not record.work:
        record.work = work_behind(restore(cells, sheet))
    cleaned = [
        inert_cell(cell, stored.get("outputs", []), sheet, stored.metadata.get("tags", []))
        for cell, stored in zip(cells, nbformat.read(path, 4).cells, strict=True)
    ]
    back_up(folder, path)
    write(path, as_notebook(cleaned))


def _update_checks(folder: Path, gradebook: Any) -> None:
    """Let the sheets of 0.1 and 0.2 still be graded. Their old editions stay in .grading/."""
    from .grading.gradebook import notebooks_of
    from .grading.sheets import keep_handout, load_sheet

    for notebook in notebooks_of(gradebook):
        outdated = [c for c in notebook.source_cells if c.locked and _updated(c.source) != c.source]
        if not outdated:
            continue
        if handout := load_sheet(folder, notebook).handout:
            keep_handout(folder, notebook.name, _updated_edition(handout))
        # solutions/ still has the old checks. Without this note, `release` tries them, and refuses.
        (folder / STORE / notebook.name / "source").unlink(missing_ok=True)
        for cell in outdated:
            cell.source = _updated(cell.source)
        gradebook.db.commit()


def _updated_edition(handout: bytes) -> bytes:
    notebook = json.loads(handout)
    for cell in notebook["cells"]:
        is_answer = cell["metadata"].get("nbgrader", {}).get("solution")
        if cell["cell_type"] == "code" and not is_answer:
            cell["source"] = _updated("".join(cell["source"]))
    return json.dumps(notebook, indent=1).encode()


def _accept_marks(folder: Path, gradebook: Any) -> None:
    """Up to 0.3, a new version of the package made every mark stale. Declare the others current.

    A mark is current if the work and the checks are those in the copy that was marked.
    """
    from .grading.autograded import autograded
    from .grading.gradebook import pages_of
    from .grading.grader import Grader, Options, inputs_of, writing_of
    from .grading.records import save_record
    from .grading.restoring import restore
    from .grading.scoring import work_behind

    if not pages_of(gradebook):
        return
    grader = Grader(folder, gradebook, Options())
    for submission in grader.submissions:
        record = grader.records.get(submission.key)
        path = autograded(folder, *submission.key)
        if not (submission.cells and record and path.exists()) or record.failure:
            continue
        sheet = grader.sheets[submission.sheet]
        restored = restore(submission.cells, sheet)
        noted_doubts = {doubt for doubts in record.doubts.values() for doubt in doubts}
        try:
            marked_cells = read_cells(path.read_bytes())
        except ValueError:  # grading makes the copy again
            continue
        if (
            record.writing in ("", writing_of(submission))
            and record.work == work_behind(restored)
            and _lines_of_code(restored.cells) <= _lines_of_code(marked_cells)
            and set(submission.doubts) <= noted_doubts
        ):
            record.inputs = inputs_of(submission, sheet)
            record.writing = writing_of(submission)
            record.notebook = digest(path.read_bytes())
            save_record(gradebook, *submission.key, record)


def _lines_of_code(cells: list[Cell]) -> set[str]:
    code = "\n".join(cell.source for cell in cells if cell.kind == "code")
    return {squeezed(line) for line in _updated(code).splitlines()} - {""}
