"""After grading: a row for each student and sheet, every output, and a word on how things stand."""

from collections import Counter
from dataclasses import replace

from sufp_lab.model.errors import InputError

from ..storage import write
from .collecting import IGNORED, Submission
from .csv_export import write_csv, write_tables
from .grader import Grader
from .import_files import sheet_of_worksheet, write_import_file
from .records import Record
from .report import report
from .results import NEEDS_MARKING, NOT_GRADED, NOT_HANDED_IN, StudentResult
from .returns import write_feedback
from .sheets import is_as_released
from .uploads import upload_in

GONE = "It is from an earlier run: submitted/ has no such file of this student's now."
HELD_BACK = (
    "{path} may have been handed in for another assignment, so this sheet's mark stands. "
    'To grade it instead: sufp-lab grade --replace --student "{student}" --sheet {sheet}'
)


def export(grader: Grader, is_interrupted: bool) -> bool:
    """Write every output. Returns whether all that was asked for is graded, and can be imported."""
    folder = grader.folder
    rows = _rows(grader)
    names = {student: person.family_and_given for student, person in grader.people.items()}
    grader.gradebook.name_students(names)
    write_tables(folder, rows, grader.sheets)
    write_csv(folder / "files.csv", [("file", "student", "sheet", "outcome"), *_outcomes(grader)])
    write(folder / "report.txt", report(grader.sheets, rows).encode(errors="replace"))
    if is_interrupted:
        return False
    written = ["grades.csv", "marks.csv", "marks_by_exercise.csv", "files.csv", "report.txt"]
    written += [f"returns/{path.name}" for path in write_feedback(folder, rows, grader.sheets)]

    # A file with no owner may be the very one that was asked for.
    asked = [row for row in rows if not row.sheet or grader.is_asked_for(row.student, row.sheet)]
    ungraded = [row for row in asked if row.status == NOT_GRADED and GONE not in row.remarks]
    for row in ungraded:
        print(f"{row.student}, {row.sheet or 'no sheet'}: not graded.", *row.reasons[:3])
    for (student, sheet), path in grader.held_back.items():
        if grader.is_asked_for(student, sheet):
            print(f"{student}, {sheet}:", HELD_BACK.format(path=path, student=student, sheet=sheet))
    counts = Counter(row.status for row in rows)
    print(", ".join(f"{status}: {counts[status]}" for status in sorted(counts)) + ".")
    print(f"Wrote {', '.join(written)} in {folder}.")
    can_import = _write_import_files(grader, rows, {row.sheet for row in asked})
    for name in sorted({row.sheet for row in asked} & set(grader.sheets)):
        if not is_as_released(folder, name):
            print(f"If solutions/{name} has changed, run `sufp-lab release` to grade by it.")
    if counts[NEEDS_MARKING] and "[" in str(folder):
        print("Formgrader lists no sheets in a folder with [ in its path. Rename it to mark.")
    return can_import and not ungraded


def _write_import_files(grader: Grader, rows: list[StudentResult], names: set[str]) -> bool:
    if grader.roster is None:
        if any(row.upload and row.upload.platform == "moodle" for row in rows):
            print("Moodle renumbers students for each assignment. To join them, use --roster.")
        return True
    are_all_written = True
    if grader.roster.is_worksheet:
        own_sheet = sheet_of_worksheet(grader.roster, rows)
        for name in sorted(names - {own_sheet, ""}):
            print(f"To import {name}, pass its own assignment's worksheet with --roster.")
        names = names & {own_sheet}
    for name in sorted(names & set(grader.sheets)):
        own = [row for row in rows if row.sheet == name]
        was_run = name in grader.sheets_run
        try:
            write_import_file(grader.folder, grader.roster, grader.sheets[name], own, was_run)
        except InputError as question:
            (grader.folder / "returns" / f"{name}.csv").unlink(missing_ok=True)
            print(f"There is no file to import for {name}. {question}")
            are_all_written = False
    return are_all_written


def _outcomes(grader: Grader) -> list[tuple[str, ...]]:
    """What became of each file."""
    lines: list[tuple[str, ...]] = []
    for submission in grader.submissions:
        lines += [(path, *submission.key, said) for path, said in submission.outcomes.items()]
    for key, path in grader.held_back.items():
        lines.append((path, *key, "not graded: it would replace a mark"))
    explained = {line[0] for line in lines}
    lines += [(file.path, "", "", IGNORED) for file in grader.files if file.path not in explained]
    return sorted(lines)


def _rows(grader: Grader) -> list[StudentResult]:
    """A row for all that is handed in or ever was, and for each listed student and sheet."""
    rows = {submission.key: _row(grader, submission) for submission in grader.submissions}
    for key in grader.records.keys() - rows.keys():
        record = grader.records[key]
        upload = upload_in(record.file) if record.platform else None
        rows[key] = StudentResult(*key, NOT_GRADED, record.file, upload, [record.failure], [GONE])
        if not record.failure and key in grader.marks:
            rows[key].read(grader.marks[key], grader.sheets[key[1]], record)
    for (student, sheet), path in grader.held_back.items():
        remark = HELD_BACK.format(path=path, student=student, sheet=sheet)
        row = rows[student, sheet]
        row.remarks = [other for other in row.remarks if other != GONE] + [remark]
    for sheet in {sheet for _, sheet in rows if sheet}:
        for student in grader.people:
            rows.setdefault((student, sheet), StudentResult(student, sheet, NOT_HANDED_IN))
    for row in rows.values():
        if row.student in grader.people:
            row.name = grader.people[row.student].name
        elif grader.roster and row.sheet:
            row.remarks.append("This student is not on the class list.")
    return [rows[key] for key in sorted(rows)]


def _row(grader: Grader, submission: Submission) -> StudentResult:
    key = submission.key
    upload = submission.upload
    row = StudentResult(*key, NOT_GRADED, submission.path, upload, [], submission.remarks)
    record = grader.records.get(key, Record())
    if not submission.cells:
        row.reasons = submission.doubts
    elif not grader.is_current(submission):
        row.reasons = [grader.mishaps.get(key, "It has not been run yet. Run grade again.")]
    elif record.failure:
        row.reasons = [record.failure]
    else:
        row.read(grader.marks[key], grader.sheets[submission.sheet], record)

    if row.status == NOT_GRADED and key in grader.marks:
        total = sum(mark.score for mark in grader.marks[key].by_cell.values())
        row.remarks.append(f"The gradebook still has {total:g} for an earlier version.")
    elif row.sheet and (upload or key in grader.marks):  # next week's download may take its place
        noted = replace(record, file=row.file, platform=upload.platform if upload else "")
        if key not in grader.marks:
            noted.failure = " ".join(row.reasons)
        if noted != record:
            grader.gradebook.save_record(key, noted)
    return row
