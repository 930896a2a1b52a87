"""Making the students' edition of each sheet, and telling the gradebook what is scored."""

import copy
import json
import re
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import api, utils
from nbgrader.converters import GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import SaveCells
from traitlets.utils.importstring import import_item

from sufp_lab.model.errors import InputError

from ..runner.execution import CELL_SECONDS
from ..runner.notebook_cells import read_cells
from ..runner.sandbox import best_sandbox
from ..storage import COURSE, back_up, write
from ..workspace.folder import is_clone
from ..workspace.handout import ARCHIVE, write_handout
from ..workspace.update import course_files
from .class_folder import open_gradebook, settings
from .sheets import (
    Sheet,
    is_as_released,
    keep_handout,
    load_sheet,
    note_source,
    source_print,
    support_files,
)
from .vetting import check_model_answers, check_secrets


def release_sheets(folder: Path, names: list[str]) -> None:
    config = settings(folder)
    editions = {name: _convert(folder, name, config) for name in names}
    _vet(folder, editions)
    held_back, sheets = [], []
    with open_gradebook(folder) as gradebook:
        if gradebook.db.query(api.SubmittedNotebook).count():
            back_up(folder, folder / "gradebook.db")
        for name, (master, handout) in editions.items():
            notebook = _notebook(gradebook, name)
            if notebook.source_cells:
                load_sheet(folder, notebook)  # which keeps the edition that students may hold
            if lost := _marks_at_risk(notebook, master):
                held_back.append(f"{name} (without {', '.join(lost)})")
            else:
                _store_cells(gradebook, notebook, master)
                keep_handout(folder, name, handout)
                note_source(folder, name)
                files = support_files(folder / "solutions" / name) | {f"{name}.ipynb": handout}
                for file, content in files.items():
                    _hand_out(folder, folder / "exercises" / name / file, content)
            sheets.append(load_sheet(folder, notebook))
    print(f"Released {len(names) - len(held_back)} sheets in {folder / 'exercises'}.")
    if not is_clone(folder):  # a clone is itself what its students get
        _pack(folder, sheets)
    if held_back:
        print(
            "These would lose marks that you have given, so they are graded as before:",
            *held_back,
            sep="\n  ",
        )
        print(
            "Use the new editions in a new class folder. To withdraw an exercise from this class, "
            "leave it in the sheet with 0 points."
        )


@contextmanager
def _blaming(folder: Path, name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        reason = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        path = folder / "solutions" / name / f"{name}.ipynb"
        raise InputError(f"Nothing was released. Correct {path}: {str(reason)[:800]}") from None


def _vet(folder: Path, editions: dict[str, tuple[Any, bytes]]) -> None:
    """Refuse a faulty sheet. One that is as the package or the last release had it is not run."""
    sandbox = cache(partial(best_sandbox, folder))  # tried once, and only if something is to be run
    for name, (master, handout) in editions.items():
        home, shipped = folder / "solutions" / name, COURSE / "solutions" / name
        is_shipped = home.resolve() != shipped and source_print(home) == source_print(shipped)
        with _blaming(folder, name):
            if sum(other.split("_")[0] == name.split("_")[0] for other in editions) > 1:
                raise InputError("Another sheet's name starts with the same number.")
            solution = read_cells((home / f"{name}.ipynb").read_bytes())
            check_secrets(solution, read_cells(handout))
            if not (is_shipped or is_as_released(folder, name)):
                print(f"Running the model answers of {name}.", flush=True)
                scored, files = set(_named(master, utils.is_grade)), support_files(home)
                check_model_answers(solution, scored, files, sandbox(), CELL_SECONDS)


def _pack(folder: Path, sheets: list[Sheet]) -> None:
    """Make the handout, from the lessons that the folder has and the sheets that were released."""
    files = {n: c for n, c in course_files(False, folder).items() if not n.startswith("exercises/")}
    listed = {}
    for sheet in sheets:
        own = sheet.files | {f"{sheet.name}.ipynb": sheet.handout}
        files |= {f"exercises/{sheet.name}/{name}": own[name] for name in own if own[name]}
        title = re.sub(r"^# *(Sheet \w+ · )?", "", sheet.cells[0].source.split("\n")[0])
        exercises = {
            sheet.exercise(name): {"label": sheet.label(name).split()[-1], "points": points}
            for name, points in sheet.points.items()
        }
        listed[sheet.number] = {"name": sheet.name, "title": title, "exercises": exercises}
    write_handout(folder, files, listed)
    print(f"Give your students {folder / ARCHIVE}.")


def _convert(folder: Path, name: str, config: Any) -> tuple[Any, bytes]:
    """The notebook with its hidden tests, and the file for students.

    These are nbgrader's own steps. Its command would read a folder's name as a pattern.
    """
    home = folder / "solutions" / name
    for other in home.glob("[!.]*.ipynb"):
        if other.stem != name:
            print(f"{other} is not released: a sheet's folder has one notebook, {name}.ipynb.")
    course = CourseDirectory(config=config, root=str(folder))
    about = {"assignment": name, "notebook": name}
    resources = {"metadata": {"path": str(home)}, "nbgrader": about}
    with _blaming(folder, name):
        solution = nbformat.read(home / f"{name}.ipynb", 4)
        master = notebook = copy.deepcopy(solution)
        with chdir(folder):
            for step in GenerateAssignment(course, config=config).preprocessors:
                step = import_item(step) if isinstance(step, str) else step
                if issubclass(step, SaveCells):
                    master = copy.deepcopy(notebook)
                else:
                    notebook, resources = step(config=config)(notebook, resources)

    # nbgrader clears all outputs. A cell tagged "picture" must show before anything is run, and
    # nbval refuses an output that has no count.
    as_run = {cell.get("id"): cell for cell in solution.cells}
    for cell in notebook.cells:
        if "picture" in cell.metadata.get("tags", ()) and cell.cell_type == "code":
            cell.outputs = as_run[cell.id].outputs
            cell.execution_count = as_run[cell.id].execution_count
    return master, (nbformat.writes(notebook) + "\n").encode()


def _hand_out(folder: Path, target: Path, content: bytes) -> None:
    if target.exists():
        if target.read_bytes() == content:
            return
        print(f"Updating {target.name}. The old file is kept as {back_up(folder, target)}")
    write(target, content)


def _notebook(gradebook: Any, name: str) -> Any:
    gradebook.update_or_create_assignment(name)
    return gradebook.update_or_create_notebook(name, name)


def _named(master: Any, test: Any) -> dict[str, Any]:
    return {cell.metadata.nbgrader.grade_id: cell for cell in master.cells if test(cell)}


def _marks_at_risk(notebook: Any, master: Any) -> list[str]:
    """The cells that have been scored for someone, and that the new edition lacks."""
    gone = {cell.name for cell in notebook.grade_cells} - set(_named(master, utils.is_grade))
    gone |= {cell.name for cell in notebook.task_cells} - set(_named(master, utils.is_task))
    return sorted(gone) if notebook.submissions else []


def _store_cells(gradebook: Any, notebook: Any, master: Any) -> None:
    """Bring the gradebook's cells up to date, in one transaction that keeps every mark.

    nbgrader itself refuses to add a cell once there are submissions.
    """
    db = gradebook.db
    notebook.kernelspec = json.dumps(master.metadata.get("kernelspec", {}))
    for kind, test, rows in (
        (api.GradeCell, utils.is_grade, [api.Grade]),
        (api.SolutionCell, utils.is_solution, [api.Comment]),
        (api.TaskCell, utils.is_task, [api.Grade, api.Comment]),
    ):
        old = {cell.name: cell for cell in db.query(kind).filter_by(notebook_id=notebook.id)}
        for name, cell in _named(master, test).items():
            entry = old.pop(name, None) or kind(name=name, notebook_id=notebook.id)
            if kind is not api.SolutionCell:
                entry.max_score, entry.cell_type = cell.metadata.nbgrader.points, cell.cell_type
                passed = db.query(api.Grade).filter(
                    api.Grade.auto_score > 0
                )  # its file may be gone
                for grade in passed.filter_by(cell_id=entry.id):
                    grade.auto_score = entry.max_score
            if entry.id is None:
                db.add(entry)
                db.flush()
                pages = notebook.submissions
                db.add_all(row(cell_id=entry.id, notebook_id=p.id) for row in rows for p in pages)
        if not notebook.submissions:
            for entry in old.values():
                db.delete(entry)

    db.query(api.SourceCell).filter_by(notebook_id=notebook.id).delete()
    for cell in master.cells:
        if (about := cell.metadata.get("nbgrader", {})).get("grade_id"):
            entry = api.SourceCell(name=about.grade_id, notebook_id=notebook.id)
            entry.source, entry.checksum = cell.source, about.get("checksum")
            entry.cell_type, entry.locked = cell.cell_type, utils.is_locked(cell)
            db.add(entry)
    db.commit()
