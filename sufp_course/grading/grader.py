"""One use of the `grade` command: collect, run what has changed, and export everything."""

import re
import threading
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sufp_lab.evaluation.progress_bar import REPAINT_SECONDS, show_progress
from sufp_lab.model.errors import InputError
from sufp_lab.model.numbers import whole

from ..runner.execution import (
    CELL_SECONDS,
    CRASHED,
    TOO_SLOW,
    Run,
    Stopped,
    cores,
    interruptible,
    run_cells,
)
from ..runner.sandbox import best_sandbox
from ..storage import back_up, digest, write
from .archives import files_in
from .autograded import autograded
from .class_folder import given_files, open_gradebook
from .collecting import IGNORED, Key, Submission, collect
from .csv_export import write_csv, write_import, write_tables
from .gradebook import enter, notebooks_of, pages_of, reassign
from .matching import ByList
from .records import Record, load_records, save_record
from .report import report
from .restoring import restore
from .results import NEEDS_MARKING, NOT_GRADED, NOT_HANDED_IN, StudentResult
from .returns import write_feedback
from .roster import class_list, safe_name, words
from .sheets import Sheet, is_as_released, load_sheet
from .submitters import ByLayout
from .uploads import upload_in

GONE = "It is from an earlier run: submitted/ has no such file of this student's now."


@dataclass
class Options:
    seconds: int = CELL_SECONDS
    student: str | None = None
    sheet: str | None = None
    jobs: int | None = None
    force: bool = False
    roster: Path | None = None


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
        released = notebooks_of(gradebook)
        self.sheets = {n.name: load_sheet(folder, n) for n in released if n.source_cells}
        self.roster = class_list(folder, options.roster)
        self.people = {p.student: p for p in self.roster.people} if self.roster else {}
        self.records = load_records(gradebook)
        self.mishaps: dict[Key, str] = {}  # runs that failed on our side, to be tried again
        self.files = list(files_in(folder / "submitted"))
        self.submissions = self._collect()

        keys = [submission.key for submission in self.submissions] + list(self.records)
        if not keys:
            raise InputError(
                "Nothing to grade. Put a download, or students' folders, in submitted/."
            )
        if not any(self._is_asked_for(*key) for key in keys):
            raise InputError("No submission matches --student and --sheet. grades.csv lists them.")

    def _collect(self) -> list[Submission]:
        """Find whose each file is. Marks follow their file, if we now know its owner better."""
        given = given_files(self.folder)
        files = [f for f in self.files if not (f.is_clutter or f"/{f.path}".endswith(given))]
        paths = [file.parts for file in files]
        known = {student: record.platform for (student, _), record in self.records.items()}
        finder = ByList(paths, self.roster) if self.roster else ByLayout(paths, self.sheets, known)
        heirs = {}
        for key, record in self.records.items():
            parts = tuple(record.file.split("/"))
            owner = finder.whose(parts)
            is_sure = owner.student and (parts in paths or not owner.is_guess)
            heirs[key] = owner.student if is_sure else safe_name(key[0])
        reassign(self.folder, self.gradebook, heirs)
        self.records = load_records(self.gradebook)
        graded = {key: self.records[key].file for key in pages_of(self.gradebook)}
        return collect(files, finder.whose, self.sheets, graded)

    def _is_asked_for(self, student: str, sheet: str) -> bool:
        """A student may be named without the platform's number, and a sheet by its number."""
        names = [student, re.sub(r"_\d+$", "", student)]
        names += [person.name, *person.ids] if (person := self.people.get(student)) else []
        wanted = self.options.student
        is_student = wanted is None or words(wanted) in map(words, names)
        return is_student and self.options.sheet in (None, sheet, sheet.split("_")[0])

    def run_what_changed(self, stop: threading.Event) -> None:
        """Run submissions side by side. Only this thread writes, and it saves each as it ends."""
        options, pages, sandbox = self.options, pages_of(self.gradebook), best_sandbox(self.folder)
        chosen = [s for s in self.submissions if s.cells and self._is_asked_for(*s.key)]
        due = [s for s in chosen if options.force or not self._is_current(s, pages)]
        print(sandbox)
        print(f"Files: {len(self.files)}.", end=" ")
        print(f"To grade: {len(due)}. Unchanged: {len(chosen) - len(due)}.", flush=True)
        if any(submission.key in pages for submission in due):
            back_up(self.folder, self.folder / "gradebook.db")

        def run(submission: Submission) -> Run:
            sheet = self.sheets[submission.sheet]
            cells = restore(submission.cells, sheet).cells
            return run_cells(
                cells, sheet.with_files(submission.files), sandbox, options.seconds, stop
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
        sheet = self.sheets[submission.sheet]
        old = self.records.get(submission.key, Record())
        new = Record(inputs_of(submission, sheet), writing_of(submission), file=submission.path)
        try:
            run = future.result()
            errors = [error.ename for error in map(run.error, run.outputs) if error]
            new.limit = self.options.seconds if {TOO_SLOW, CRASHED} & set(errors) else 0
            restored = restore(submission.cells, sheet)
            enter(self.folder, self.gradebook, submission, restored, run, old, new)
        except Stopped as reason:
            if stop.is_set():
                return
            new = replace(old, inputs=new.inputs, file=new.file, failure=str(reason))
            new.limit = self.options.seconds
            save_record(self.gradebook, *submission.key, new)
        except Exception as error:
            self.gradebook.db.rollback()
            cause = f"{type(error).__name__}: {str(error)[:200]}"
            self.mishaps[submission.key] = f"Grading failed ({cause})."
            return
        self.records[submission.key] = new

    def export(self, is_interrupted: bool) -> bool:
        """Write every table, say how things stand, and return whether all asked for was graded."""
        folder, rows = self.folder, self._rows()
        asked = [row for row in rows if self._is_asked_for(row.student, row.sheet)]
        write_tables(folder, rows, self.sheets)
        fates = [(p, *s.key, fate) for s in self.submissions for p, fate in s.fates.items()]
        explained = {line[0] for line in fates}
        fates += [(f.path, "", "", IGNORED) for f in self.files if f.path not in explained]
        write_csv(folder / "files.csv", [("file", "student", "sheet", "outcome"), *sorted(fates)])
        write(folder / "report.txt", report(self.sheets, rows).encode(errors="replace"))
        if is_interrupted:
            return False
        written = ["grades.csv", "marks.csv", "marks_by_exercise.csv", "files.csv", "report.txt"]
        written += [f"returns/{path.name}" for path in write_feedback(folder, rows, self.sheets)]

        ungraded = [row for row in asked if row.status == NOT_GRADED and GONE not in row.remarks]
        for row in ungraded:
            print(f"{row.student}, {row.sheet or 'no sheet'}: not graded.", *row.reasons[:3])
        counts = Counter(row.status for row in rows)
        print(", ".join(f"{status}: {counts[status]}" for status in sorted(counts)) + ".")
        print(f"Wrote {', '.join(written)} in {folder}.")
        if self.roster:
            where = write_import(
                folder / "returns" / "gradebook.csv", self.roster, asked, self.sheets
            )
            print(f"To import: returns/gradebook.csv, with {where}.")
        elif any(row.upload and row.upload.platform == "moodle" for row in rows):
            print(
                "Moodle renumbers students for each assignment. To join their rows, use --roster."
            )
        for name in sorted({row.sheet for row in asked} & set(self.sheets)):
            if not is_as_released(folder, name):
                print(f"If solutions/{name} has changed, run `sufp-lab release` to grade by it.")
        if counts[NEEDS_MARKING] and "[" in str(folder):
            print("Formgrader lists no sheets in a folder with [ in its path. Rename it to mark.")
        return not ungraded

    def _rows(self) -> list[StudentResult]:
        """A row for all that is handed in or ever was, and for each listed student and sheet."""
        pages = pages_of(self.gradebook)
        rows = {s.key: self._row(s, pages) for s in self.submissions}
        for key in self.records.keys() - rows.keys():
            record = self.records[key]
            upload = upload_in(record.file) if record.platform else None
            rows[key] = StudentResult(
                *key, NOT_GRADED, record.file, upload, [record.failure], [GONE]
            )
            if not record.failure and key in pages:
                rows[key].read(pages[key], self.sheets[key[1]], record)
        for sheet in {sheet for _, sheet in rows if sheet}:
            for student in self.people:
                rows.setdefault((student, sheet), StudentResult(student, sheet, NOT_HANDED_IN))
        for row in rows.values():
            if row.student in self.people:
                row.name = self.people[row.student].name
            elif self.roster and row.sheet:
                row.remarks.append("This student is not on the class list.")
        return [rows[key] for key in sorted(rows)]

    def _row(self, submission: Submission, pages: dict[Key, Any]) -> StudentResult:
        key, upload = submission.key, submission.upload
        row = StudentResult(*key, NOT_GRADED, submission.path, upload, [], submission.remarks)
        record = old = self.records.get(key, Record())
        if not submission.cells:
            row.reasons = submission.doubts
        elif not self._is_current(submission, pages):
            row.reasons = [self.mishaps.get(key, "It has not been run yet. Run grade again.")]
        elif record.failure:
            row.reasons = [record.failure]
        else:
            row.read(pages[key], self.sheets[submission.sheet], record)
        if row.status == NOT_GRADED and key in pages:
            row.remarks.append(
                f"The gradebook still has {pages[key].score:g} for an earlier version."
            )
        elif row.sheet and (upload or key in pages):  # next week's download may take its place
            record = replace(record, file=row.file, platform=upload.platform if upload else "")
            record.failure = " ".join(row.reasons) if key not in pages else record.failure
            if record != old:
                save_record(self.gradebook, *key, record)
        return row

    def _is_current(self, submission: Submission, pages: dict[Key, Any]) -> bool:
        key = submission.key
        record, copy = self.records.get(key, Record()), autograded(self.folder, *key)
        inputs = inputs_of(submission, self.sheets[submission.sheet])
        if record.inputs != inputs or 0 < record.limit < self.options.seconds:
            return False
        is_whole = key in pages and copy.exists() and digest(copy.read_bytes()) == record.notebook
        return is_whole or bool(record.failure)


def inputs_of(submission: Submission, sheet: Sheet) -> str:
    """A digest of what a mark rests on. The package is no part of it: an upgrade moves no mark."""
    exercises = [cell.source for cell in sheet.cells], sheet.points, sheet.files
    handed_in = writing_of(submission), submission.doubts, submission.timestamp
    return digest(repr((exercises, handed_in)).encode())


def writing_of(submission: Submission) -> str:
    """A digest of what was handed in."""
    files = sorted((name, digest(content)) for name, content in submission.files.items())
    return digest(repr(([(c.kind, c.name, c.writing) for c in submission.cells], files)).encode())
