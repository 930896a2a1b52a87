"""Finding what was handed in, and running whatever has changed."""

import re
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event

from sufp_lab.evaluation.progress_bar import show_progress

from ..runner.execution import (
    CELL_SECONDS,
    CRASHED,
    TOO_SLOW,
    Run,
    Sandbox,
    Stopped,
    run_cells,
    unconfined,
)
from ..runner.sandbox import proved_sandbox
from ..storage import back_up, digest, write
from .archives import files_in
from .autograded import autograded, autograded_copy
from .class_edition import code_without_solutions
from .class_folder import given_files
from .collecting import Submission, collect
from .marking import keep_attachments, new_marks, reassign
from .nbgrader_adapter import Gradebook
from .owners import ByLayout, ByList
from .records import Key, Marks, Record
from .restoring import restore
from .roster import class_list, safe_name, words
from .scoring import score, work_behind
from .seeds import class_seed, with_seed
from .sheets import Sheet, load_sheets


@dataclass
class Options:
    """Those of `sufp-lab grade`."""

    seconds: int = CELL_SECONDS
    student: str | None = None
    sheet: str | None = None
    jobs: int | None = None
    force: bool = False
    roster: Path | None = None
    replace: bool = False
    unconfined: bool = False


class Grader:
    def __init__(self, folder: Path, gradebook: Gradebook, options: Options) -> None:
        self.folder = folder
        self.gradebook = gradebook
        self.options = options
        self.sheets = load_sheets(folder, gradebook.sheets())
        self.roster = class_list(folder, options.roster)
        self.people = {p.student: p for p in self.roster.people} if self.roster else {}
        self.files = list(files_in(folder / "submitted"))
        self.mishaps: dict[Key, str] = {}  # runs that failed on our side, to be tried again
        self.sheets_run: set[str] = set()

        given = given_files(folder)
        files = [f for f in self.files if not (f.is_clutter or f"/{f.path}".endswith(given))]
        owners = self._owners([file.parts for file in files])
        self.records = gradebook.records()
        self.marks = gradebook.marks()
        protected = {key: self.records.get(key, Record()) for key in self.marks}
        if options.replace:
            protected = {key: protected[key] for key in protected if not self.is_asked_for(*key)}
        self.submissions, self.held_back = collect(files, owners.whose, self.sheets, protected)

    def _owners(self, paths: list[tuple[str, ...]]) -> ByList | ByLayout:
        """The way to tell whose each file is. Marks follow their file, if we now know it better."""
        records = self.gradebook.records()
        known = {student: record.platform for (student, _), record in records.items()}
        owners = ByList(paths, self.roster) if self.roster else ByLayout(paths, self.sheets, known)
        students = {}
        for key, record in records.items():
            parts = tuple(record.file.split("/"))
            owner = owners.whose(parts)
            is_sure = owner.student and (self.roster or owner.upload or parts in paths)
            students[key] = owner.student if is_sure else safe_name(key[0])
        reassign(self.folder, self.gradebook, students)
        return owners

    def is_asked_for(self, student: str, sheet: str) -> bool:
        """A student may be named without the platform's number, and a sheet by its number."""
        names = [student, re.sub(r"_\d+$", "", student)]
        if student in self.people:
            names += [self.people[student].name, *self.people[student].ids]
        wanted = self.options.student
        is_student = wanted is None or words(wanted) in map(words, names)
        return is_student and self.options.sheet in (None, sheet, sheet.split("_")[0])

    def is_current(self, submission: Submission) -> bool:
        """Whether its marks, or its failure, are from the work and the sheet as they are now."""
        record = self.records.get(submission.key, Record())
        if record.inputs != inputs_of(submission, self.sheets[submission.sheet]):
            return False
        if 0 < record.limit < self.options.seconds:
            return False
        copy = autograded(self.folder, *submission.key)
        has_copy = copy.exists() and digest(copy.read_bytes()) == record.notebook
        return bool(record.failure) or (has_copy and submission.key in self.marks)

    def run_what_changed(self, stop: Event) -> None:
        """Run submissions side by side. Only this thread writes, and it saves each as it ends."""
        chosen = [s for s in self.submissions if s.cells and self.is_asked_for(*s.key)]
        due = [s for s in chosen if self.options.force or not self.is_current(s)]
        print(f"Files: {len(self.files)}.", end=" ")
        print(f"To grade: {len(due)}. Unchanged: {len(chosen) - len(due)}.", flush=True)
        if not due:
            return
        sandbox = self._sandbox()
        if any(submission.key in self.marks for submission in due):
            back_up(self.folder, self.folder / "gradebook.db")
        self.sheets_run = {submission.sheet for submission in due}
        seeds = {name: self._seeds(self.sheets[name]) for name in self.sheets_run}

        pool = ThreadPoolExecutor(self.options.jobs)
        with pool, show_progress("Grading", len(due)) as stage:
            runs = {pool.submit(self._run, s, seeds[s.sheet], sandbox, stop): s for s in due}
            try:
                for future in as_completed(runs):
                    submission = runs.pop(future)
                    self._save(submission, future, seeds[submission.sheet], stop)
                    stage.advance()
            except BaseException:
                stop.set()
                raise
        self.marks = self.gradebook.marks()

    def _sandbox(self) -> Sandbox:
        if self.options.unconfined:
            print("Sandbox: none, as you asked. Students' code can do all that you can.")
            return unconfined
        sandbox, name = proved_sandbox(self.folder)
        print(f"Sandbox: {name}. A trial inside it reached neither this class nor the network.")
        return sandbox

    def _seeds(self, sheet: Sheet) -> dict[str, int]:
        return {name: class_seed(self.folder, sheet.name, name) for name in sheet.checks}

    def _run(
        self, submission: Submission, seeds: dict[str, int], sandbox: Sandbox, stop: Event
    ) -> Run:
        sheet = self.sheets[submission.sheet]
        cells = restore(submission.cells, sheet).cells
        for cell in cells:
            if cell.name in seeds:
                cell.source = with_seed(cell.source, seeds[cell.name])
        files = sheet.with_files(submission.files)
        return run_cells(cells, files, sandbox, self.options.seconds, stop)

    def _save(
        self, submission: Submission, future: Future[Run], seeds: dict[str, int], stop: Event
    ) -> None:
        key = submission.key
        inputs = inputs_of(submission, self.sheets[submission.sheet])
        new = Record(inputs, writing_of(submission), file=submission.path)
        try:
            self._enter(submission, future.result(), seeds, new)
        except Stopped as reason:
            if stop.is_set():
                return
            new = replace(self.records.get(key, Record()), inputs=inputs, file=new.file)
            new.failure = str(reason)
            new.limit = self.options.seconds
            self.gradebook.save_record(key, new)
        except Exception as error:
            self.gradebook.db.rollback()
            self.mishaps[key] = f"Grading failed ({type(error).__name__}: {str(error)[:200]})."
            return
        self.records[key] = new

    def _enter(self, submission: Submission, run: Run, seeds: dict[str, int], new: Record) -> None:
        """Save the marks of a run and its autograded copy, and complete the record `new`."""
        key = submission.key
        old = self.records.get(key, Record())
        restored = restore(submission.cells, self.sheets[submission.sheet])
        result = score(restored, run, submission.doubts)
        errors = {error.ename for error in map(run.error, run.outputs) if error}
        if errors & {TOO_SLOW, CRASHED}:
            new.limit = self.options.seconds
        new.work = work_behind(restored)
        new.verdicts = result.verdicts
        new.remarks = result.remarks
        marks = new_marks(restored, result, self.marks.get(key, Marks()), old, new)

        content = autograded_copy(restored, run, new, submission.files)
        for seed in seeds.values():  # in case the student's code has printed one
            content = content.replace(str(seed).encode(), b"(a hidden seed)")
        new.notebook = digest(content)
        path = autograded(self.folder, *key)
        if path.exists() and old.writing != new.writing:
            back_up(self.folder, path)
        self.gradebook.save_marks(key, marks, submission.timestamp, new)
        write(path, content)
        keep_attachments(path.parent, submission.files)


def inputs_of(submission: Submission, sheet: Sheet) -> str:
    """A digest of what a mark rests on. The package is no part of it: an upgrade moves no mark."""
    code = [code_without_solutions(cell.source) for cell in sheet.cells if cell.kind == "code"]
    handed_in = writing_of(submission), submission.doubts, submission.timestamp
    return digest(repr((code, sheet.points, sheet.files, handed_in)).encode())


def writing_of(submission: Submission) -> str:
    """A digest of what was handed in."""
    files = sorted((name, digest(content)) for name, content in submission.files.items())
    return digest(repr(([(c.kind, c.name, c.writing) for c in submission.cells], files)).encode())
