"""All that we ask of nbgrader: students' editions, the gradebook, and Formgrader.

No other module imports it. We rely on some of its internals, so pyproject.toml pins its version.
"""

import copy
import json
import os
import sysconfig
from contextlib import chdir, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

from nbformat.v4 import new_notebook
from nbgrader import api, utils
from nbgrader.converters import GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import AssignLatePenalties, SaveCells
from sqlalchemy import URL, text
from sqlalchemy.exc import DatabaseError
from traitlets.config.loader import PyFileConfigLoader
from traitlets.utils.importstring import import_item

from sufp_lab.model.errors import InputError

from .class_folder import UNREADABLE, set_format
from .records import GradedCell, Key, Mark, Marks, Record
from .roster import safe_name

COMMANDS_OF_FORMGRADER = (
    r"/formgrader/api/(?:assignment|submission)/.+/"
    r"(?:assign|release|unrelease|collect|autograde|generate_feedback|release_feedback)"
)


def settings(folder: Path) -> Any:
    """What nbgrader_config.py says."""
    try:
        return PyFileConfigLoader("nbgrader_config.py", str(folder)).load_config()
    except Exception as error:
        raise InputError(f"Correct {folder / 'nbgrader_config.py'}: it raises {error!r}") from None


def editions(folder: Path, name: str, solution: Any, config: Any) -> tuple[Any, Any]:
    """A sheet without its answers: first with its hidden tests, and then without.

    These are nbgrader's own steps. Its command would read a folder's name as a pattern.
    """
    course = CourseDirectory(config=config, root=str(folder))
    about = {"assignment": name, "notebook": name}
    resources = {"metadata": {"path": str(folder / "solutions" / name)}, "nbgrader": about}
    master = notebook = copy.deepcopy(solution)
    with chdir(folder):
        for step in GenerateAssignment(course, config=config).preprocessors:
            step = import_item(step) if isinstance(step, str) else step
            if issubclass(step, SaveCells):
                master = copy.deepcopy(notebook)
            else:
                notebook, resources = step(config=config)(notebook, resources)
    return master, notebook


def set_up_formgrader() -> list[str]:
    """Fit Formgrader to our class folders, and return the arguments for JupyterLab."""
    from nbgrader.server_extensions.formgrader import apihandlers, base, handlers
    from tornado.web import authenticated

    class OpensOnManualGrading(handlers.FormgraderHandler):
        def redirect(self, url: str) -> None:
            super().redirect(url.replace("manage_assignments", "gradebook"))

    class RefusesCommands(base.BaseApiHandler):
        """Its own would run students' code outside the sandbox, and overwrite our records."""

        @authenticated
        def post(self) -> None:
            advice = "Use `sufp-lab release` and `sufp-lab grade` in a terminal."
            self.write(json.dumps({"success": False, "error": advice, "log": ""}))

    handlers.default_handlers.insert(0, (r"/formgrader/?", OpensOnManualGrading))
    apihandlers.default_handlers.insert(0, (COMMANDS_OF_FORMGRADER, RefusesCommands))
    # It would put the name of any folder in submitted/ into a page, as markup.
    # feedback/ has the same students, under safe names.
    return ["--CourseDirectory.submitted_directory=feedback"]


class Gradebook:
    """gradebook.db, with one more table for our records. A sheet is a one-notebook assignment."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.address = URL.create("sqlite", database=str(folder / "gradebook.db"))
        # nbgrader runs `alembic` to make a gradebook, and this environment may not be activated.
        paths = os.environ.get("PATH", "").split(os.pathsep)
        if sysconfig.get_path("scripts") not in paths:
            os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *paths])
        is_new = not (folder / "gradebook.db").exists()
        try:
            self.book = api.Gradebook(self.address)
        except DatabaseError as error:
            raise InputError(UNREADABLE.format(error.orig)) from None
        self.db = self.book.db
        columns = "student TEXT, sheet TEXT, record TEXT, PRIMARY KEY (student, sheet)"
        self._execute(f"CREATE TABLE IF NOT EXISTS sufp_record ({columns})")
        if is_new:
            set_format(folder)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.book.close()

    def _execute(self, statement: str, **values: str) -> None:
        self.db.execute(text(statement), values)
        self.db.commit()

    def _notebooks(self) -> list[Any]:
        assignments = self.book.assignments
        return [n for a in assignments for n in a.notebooks if n.name == a.name and n.source_cells]

    def sheets(self) -> dict[str, list[GradedCell]]:
        """The named cells of each sheet that was released."""
        sheets = {}
        for notebook in self._notebooks():
            points = {c.name: c.max_score for c in notebook.grade_cells + notebook.task_cells}
            answers = {cell.name for cell in notebook.solution_cells}
            sheets[notebook.name] = [
                GradedCell(c.name, c.cell_type, c.source, c.name in answers, points.get(c.name))
                for c in notebook.source_cells
            ]
        return sheets

    def set_source(self, sheet: str, name: str, source: str) -> None:
        self.book.find_source_cell(name, sheet, sheet).source = source
        self.db.commit()

    def store_sheet(self, sheet: str, master: Any) -> None:
        """Bring a sheet's cells up to date, and keep every mark.

        nbgrader itself refuses to add a cell once there are submissions.
        """
        self.book.update_or_create_assignment(sheet)
        notebook = self.book.update_or_create_notebook(sheet, sheet)
        notebook.kernelspec = json.dumps(master.metadata.get("kernelspec", {}))
        for kind, is_of_kind, rows in (
            (api.GradeCell, utils.is_grade, [api.Grade]),
            (api.SolutionCell, utils.is_solution, [api.Comment]),
            (api.TaskCell, utils.is_task, [api.Grade, api.Comment]),
        ):
            self._store_cells(notebook, kind, list(filter(is_of_kind, master.cells)), rows)
        self.db.query(api.SourceCell).filter_by(notebook_id=notebook.id).delete()
        for cell in master.cells:
            about = cell.metadata.get("nbgrader", {})
            if about.get("grade_id"):
                entry = api.SourceCell(name=about.grade_id, notebook_id=notebook.id)
                entry.source = cell.source
                entry.checksum = about.get("checksum")
                entry.cell_type = cell.cell_type
                entry.locked = utils.is_locked(cell)
                self.db.add(entry)
        self.db.commit()

    def _store_cells(self, notebook: Any, kind: Any, cells: list[Any], rows: list[Any]) -> None:
        """A new cell gets each of `rows` for everyone who has handed the sheet in."""
        old = {
            entry.name: entry for entry in self.db.query(kind).filter_by(notebook_id=notebook.id)
        }
        for cell in cells:
            name = cell.metadata.nbgrader.grade_id
            entry = old.pop(name, None) or kind(name=name, notebook_id=notebook.id)
            if kind is not api.SolutionCell:
                entry.max_score = cell.metadata.nbgrader.points
                entry.cell_type = cell.cell_type
                passed = self.db.query(api.Grade).filter(api.Grade.auto_score > 0)
                for grade in passed.filter_by(cell_id=entry.id):  # its file may be gone
                    grade.auto_score = entry.max_score
            if entry.id is None:
                self.db.add(entry)
                self.db.flush()
                for submitted in notebook.submissions:
                    self.db.add_all(row(cell_id=entry.id, notebook_id=submitted.id) for row in rows)
        if not notebook.submissions:
            for entry in old.values():
                self.db.delete(entry)

    def marks(self) -> dict[Key, Marks]:
        """The marks of everything that has been graded."""
        found = {}
        for notebook in self._notebooks():
            for submitted in notebook.submissions:
                found[submitted.assignment.student_id, notebook.name] = Marks(
                    by_cell={
                        g.name: Mark(g.auto_score, g.manual_score, g.needs_manual_grade, g.score)
                        for g in submitted.grades
                    },
                    comments={c.name: c.manual_comment or "" for c in submitted.comments},
                    is_late=submitted.assignment.total_seconds_late > 0,
                    late_penalty=submitted.late_submission_penalty or 0,
                )
        return found

    def save_marks(self, key: Key, marks: dict[str, Mark], timestamp: str, record: Record) -> None:
        """Save the automatic scores and the flags. Marks that a person gave are not touched."""
        student, sheet = key
        try:
            entry = self.book.find_submission(sheet, student)
        except api.MissingEntry:
            self.book.update_or_create_student(student)
            with self.db.no_autoflush:  # or SQLAlchemy warns of how nbgrader builds the entry
                entry = self.book.add_submission(sheet, student)
        with suppress(ValueError, OverflowError):
            entry.timestamp = utils.parse_utc(timestamp) if timestamp else None
        for grade in self.book.find_submission_notebook(sheet, sheet, student).grades:
            if grade.name in marks:
                grade.auto_score = marks[grade.name].auto
                grade.needs_manual_grade = marks[grade.name].is_flagged
        self.save_record(key, record)
        if entry.timestamp:
            about = {"notebook": sheet, "assignment": sheet, "student": student}
            resources = {"nbgrader": about | {"db_url": self.address}}
            AssignLatePenalties(config=settings(self.folder)).preprocess(new_notebook(), resources)

    def records(self) -> dict[Key, Record]:
        rows = self.db.execute(text("SELECT student, sheet, record FROM sufp_record")).all()
        return {(student, sheet): Record(**json.loads(record)) for student, sheet, record in rows}

    def save_record(self, key: Key, record: Record) -> None:
        """Commit the record, together with any marks that were changed."""
        statement = "INSERT OR REPLACE INTO sufp_record VALUES (:student, :sheet, :record)"
        self._execute(statement, student=key[0], sheet=key[1], record=json.dumps(asdict(record)))

    def move(self, sheet: str, old: str, new: str) -> None:
        """Give one student's marks and record for a sheet to another."""
        student = self.book.update_or_create_student(new)
        with suppress(api.MissingEntry):
            self.book.find_submission(sheet, old).student = student
        statement = "UPDATE sufp_record SET student = :new WHERE student = :old AND sheet = :sheet"
        self._execute(statement, new=new, old=old, sheet=sheet)
        with suppress(api.MissingEntry):
            if not self.book.find_student(old).submissions:
                self.book.remove_student(old)

    def name_students(self, names: dict[str, tuple[str, str]]) -> None:
        """`names` has the family and given names by student id. Anyone else goes by their id."""
        for student in self.book.students:
            if student.id in names or student.last_name is None:
                family, given = names.get(student.id, (student.id, ""))
                student.last_name = safe_name(family)
                student.first_name = safe_name(given)
        self.db.commit()
