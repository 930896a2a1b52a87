"""One use of the `grade` command: collect, run what has changed, and export everything."""

import re
import threading
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sufp_lab import __version__
from sufp_lab.evaluation.progress import REPAINT_SECONDS, show_progress
from sufp_lab.model.errors import InputError
from sufp_lab.model.numbers import whole

from ..storage import PACKAGE, write
from ..workspace.fingerprints import digest
from .class_folder import STORE, back_up, open_gradebook
from .collecting import Submission, collect
from .csv_export import write_tables
from .execution import CRASHED, TOO_SLOW, Run, Stopped, cores, interruptible, run_cells
from .feedback import write_feedback, write_returns
from .gradebook import autograded, enter
from .records import Record, load_records, save_record
from .report import report
from .restoring import RestoredNotebook, restore
from .results import (
    COMPLETE,
    NEEDS_MARKING,
    NOT_GRADED,
    StudentResult,
    graded_result,
    ungraded_result,
)
from .sheets import is_out_of_date, load_sheet
from .submitters import plain

Key = tuple[str, str]  # student and sheet


@dataclass
class Options:
    seconds: int
    student: str | None
    sheet: str | None
    jobs: int | None
    force: bool

    def cover(self, student: str, sheet: str) -> bool:
        """A student may be named without the platform's number, and a sheet by its number."""
        names = plain(student), re.sub(r"_\d+$", "", plain(student))
        is_student = self.student is None or plain(self.student) in names
        return is_student and self.sheet in (None, sheet, sheet.split("_")[0])


def grade_class(folder: Path, options: Options) -> bool:
    options.seconds = whole(options.seconds, "--timeout", least=1)
    options.jobs = cores() if options.jobs is None else whole(options.jobs, "--jobs", least=1)
    if not (folder / "gradebook.db").exists():
        raise InputError("There is no gradebook yet. Run the release command first.")
    with open_gradebook(folder) as gradebook, suppress(KeyboardInterrupt):
        grader = Grader(folder, gradebook, options)
        with interruptible() as stop:
            grader.run_what_changed(stop)
        is_all_graded = grader.export(is_interrupted=stop.is_set())
        if not stop.is_set():
            return is_all_graded
    print("Interrupted. Every mark so far is saved. Run the same command to carry on.")
    return False


class Grader:
    def __init__(self, folder: Path, gradebook: Any, options: Options) -> None:
        self.folder, self.gradebook, self.options = folder, gradebook, options
        released = [n for a in gradebook.assignments for n in a.notebooks if n.name == a.name]
        self.sheets = {n.name: load_sheet(folder, n) for n in released if n.source_cells}
        self.records = load_records(gradebook)
        self.mishaps: dict[Key, str] = {}  # runs that failed on our side, to be tried again
        self.judges = _judges()
        students = [student.id for student in gradebook.students]
        self.submissions, self.account = collect(folder / "submitted", self.sheets, students)

        keys = [(s.student, s.sheet) for s in self.submissions] + list(self._pages())
        if not keys:
            raise InputError(
                "Nothing to grade. Put a download from Canvas or Moodle in submitted/, or each "
                "notebook in submitted/STUDENT/."
            )
        if not any(options.cover(*key) for key in keys):
            raise InputError("No submission matches --student and --sheet. grades.csv lists them.")

    def run_what_changed(self, stop: threading.Event) -> None:
        """Run submissions side by side. Only this thread writes, and it saves each as it ends."""
        options, scratch = self.options, self.folder / STORE
        chosen = [s for s in self.submissions if s.notebook and options.cover(s.student, s.sheet)]
        known = self._pages()
        due = [s for s in chosen if options.force or not self._is_current(s, known)]
        print(f"Files: {len({line[0] for line in self.account})}.", end=" ")
        print(f"To grade: {len(due)}. Unchanged: {len(chosen) - len(due)}.", flush=True)
        if any((s.student, s.sheet) in known for s in due):
            back_up(self.folder, self.folder / "gradebook.db")
        scratch.mkdir(exist_ok=True)

        def run(submission: Submission) -> Run:
            files = submission.files | self.sheets[submission.sheet].files
            return run_cells(
                self._restored(submission).cells, files, scratch, options.seconds, stop
            )

        with ThreadPoolExecutor(options.jobs) as pool, show_progress("Grading", len(due)) as stage:
            waiting = {pool.submit(run, submission): submission for submission in due}
            try:
                while waiting:
                    done, _ = wait(waiting, REPAINT_SECONDS, FIRST_COMPLETED)
                    for future in done:
                        self._save(waiting.pop(future), future, stop)
                    stage.advance(len(done))
            except BaseException:
                stop.set()
                raise

    def _save(self, submission: Submission, future: Future[Run], stop: threading.Event) -> None:
        key = submission.student, submission.sheet
        old = self.records.get(key, Record())
        new = Record(self._inputs(submission), _writing(submission), platform=submission.platform)
        try:
            run = future.result()
            errors = [error.ename for error in map(run.error, run.outputs) if error]
            new.limit = self.options.seconds if {TOO_SLOW, CRASHED} & set(errors) else 0
            restored = self._restored(submission)
            enter(self.folder, self.gradebook, submission, restored, run, old, new)
        except Stopped as reason:
            if stop.is_set():
                return
            new = replace(old, inputs=new.inputs, failure=str(reason), limit=self.options.seconds)
            save_record(self.gradebook, *key, new)
        except Exception as error:
            self.gradebook.db.rollback()
            self.mishaps[key] = f"Grading failed ({type(error).__name__}: {str(error)[:200]})."
            return
        self.records[key] = new

    def export(self, is_interrupted: bool) -> bool:
        """Write every table, say how things stand, and return whether all asked for was graded."""
        rows = self._rows()
        asked = [row for row in rows if self.options.cover(row.student, row.sheet)]
        try:
            if not is_interrupted:
                write_feedback(self.folder, rows, self.sheets)
        finally:
            joined = write_tables(self.folder, rows, self.account)
        returns = [] if is_interrupted else write_returns(self.folder, rows)
        reports = {}
        for name, sheet in sorted(self.sheets.items()):
            if graded := [row for row in rows if row.sheet == name and row.record.verdicts]:
                reports[name] = report(sheet, graded)
        write(
            self.folder / "report.txt",
            "\n\n".join([*reports.values(), ""]).encode(errors="replace"),
        )

        for row in asked:
            if row.status == NOT_GRADED and not is_interrupted:
                print(f"{row.student}, {row.sheet or 'no sheet'}: not graded.", *row.reasons[:3])
        counts = Counter(row.status for row in rows)
        print(", ".join(f"{s}: {counts[s]}" for s in (COMPLETE, NEEDS_MARKING, NOT_GRADED)) + ".")
        written = ["grades.csv", "marks.csv", "files.csv", "report.txt"]
        written += [f"returns/{path.name}" for path in returns]
        print(f"Wrote {', '.join(written)} in {self.folder}.")
        if joined:
            print(
                f"Rows of marks.csv joined by name alone: {joined}. Moodle's numbers do not tell "
                "namesakes apart, so if your roll has any, take their marks from grades.csv."
            )
        self._warn({row.sheet for row in asked}, counts[NEEDS_MARKING])
        return all(row.status != NOT_GRADED for row in asked)

    def _warn(self, names: set[str], to_mark: int) -> None:
        for name in sorted(names & set(self.sheets)):
            if is_out_of_date(self.folder, self.sheets[name]):
                print(
                    f"solutions/{name} has changed since its release, and the released edition "
                    "was used. To use the changes, run `sufp-lab release`, and grade again."
                )
        if to_mark and "[" in str(self.folder):
            print("Formgrader lists no sheets in a folder with [ in its path. Rename it to mark.")

    def _rows(self) -> list[StudentResult]:
        rows, pages = [], self._pages()
        for submission in self.submissions:
            key = submission.student, submission.sheet
            page, record = pages.get(key), self.records.get(key, Record())
            if submission.notebook is None:
                reasons = submission.doubts
            elif key in self.mishaps:
                reasons = [self.mishaps[key]]
            elif not self._is_current(submission, pages):
                reasons = ["It has not been run since it arrived or changed. Run grade again."]
            elif record.failure:
                reasons = [record.failure]
            else:
                rows.append(graded_result(submission, self.sheets[submission.sheet], page, record))
                continue
            rows.append(ungraded_result(submission, reasons, page))
        for key in set(pages) - {(row.student, row.sheet) for row in rows}:
            gone = Submission(*key, remarks=["Its file is no longer in submitted/."])
            record = self.records.get(key, Record())
            if record.failure:
                rows.append(ungraded_result(gone, [record.failure], pages[key]))
            else:
                rows.append(graded_result(gone, self.sheets[key[1]], pages[key], record))
        return sorted(rows, key=lambda row: (row.student, row.sheet))

    def _pages(self) -> dict[Key, Any]:
        notebooks = [self.gradebook.find_notebook(name, name) for name in self.sheets]
        return {(p.assignment.student_id, n.name): p for n in notebooks for p in n.submissions}

    def _restored(self, submission: Submission) -> RestoredNotebook:
        assert submission.notebook
        return restore(submission.notebook.cells, self.sheets[submission.sheet])

    def _inputs(self, submission: Submission) -> str:
        sheet = self.sheets[submission.sheet]
        exercises = [cell.source for cell in sheet.cells], sheet.points, sheet.files
        handed_in = _writing(submission), submission.doubts, submission.timestamp
        return digest(repr((self.judges, exercises, handed_in)).encode())

    def _is_current(self, submission: Submission, pages: dict[Key, Any]) -> bool:
        key = submission.student, submission.sheet
        record, copy = self.records.get(key, Record()), autograded(self.folder, *key)
        if record.inputs != self._inputs(submission) or 0 < record.limit < self.options.seconds:
            return False
        is_whole = key in pages and copy.exists() and digest(copy.read_bytes()) == record.notebook
        return is_whole or bool(record.failure)


def _writing(submission: Submission) -> str:
    cells = submission.notebook.cells if submission.notebook else []
    files = sorted((name, digest(content)) for name, content in submission.files.items())
    return digest(repr(([(c.kind, c.name, c.writing) for c in cells], files)).encode())


def _judges() -> str:
    """A digest that changes when the package is upgraded, or a judge is edited."""
    sources = [path for part in ("checker", "chapters") for path in (PACKAGE / part).rglob("*.py")]
    return digest(b"".join(path.read_bytes() for path in sorted(sources)) + __version__.encode())
