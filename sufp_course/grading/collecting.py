"""From a heap of files to one submission for each student and sheet, with each file explained."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from sufp_lab.model.errors import InputError

from .archives import SPARES, File, files_in
from .cells import CHECKED_NUMBER, Cell, read_cells
from .restoring import restore
from .sheets import Sheet
from .submitters import Submitter, plain, submitters

NO_SUBMITTER = (
    "cannot be traced to a student. Put it in submitted/STUDENT/, or keep the name that Canvas or "
    "Moodle gave it"
)
IGNORED = "ignored: made by the system"


@dataclass
class SubmittedFile:
    """A file, with what we could learn of it."""

    file: File
    submitter: Submitter
    cells: list[Cell] = field(default_factory=list)
    holds: list[str] = field(default_factory=list)  # the sheets in it, the likeliest first
    named_for: str = ""


@dataclass
class Submission:
    """With no `notebook`, `doubts` say why there is nothing to grade."""

    student: str
    sheet: str
    notebook: SubmittedFile | None = None
    files: dict[str, bytes] = field(default_factory=dict)  # whatever came with the notebook
    doubts: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    timestamp: str = ""  # from nbgrader's timestamp.txt
    platform: str = ""


FileLog = list[tuple[str, str, str, str]]  # file, student, sheet, and what became of it


def collect(
    folder: Path, sheets: dict[str, Sheet], students: Iterable[str]
) -> tuple[list[Submission], FileLog]:
    items, submissions, account = _sort_out(folder, sheets)
    spares = [item for item in items if item.file.is_spare]
    items = [item for item in items if not item.file.is_spare]
    spelling, groups = {plain(student): student for student in students}, defaultdict(list)
    for item in items:
        student = spelling.setdefault(plain(item.submitter.student), item.submitter.student)
        for sheet in _meant_for(item, items):
            groups[student, sheet].append(item)
    for (student, sheet), group in groups.items():
        submissions.append(_assemble(Submission(student, sheet), group, sheets, account))
    for item in items:
        key = spelling[plain(item.submitter.student)], item.named_for
        if item.holds and item.named_for and key not in groups:
            reason = f"{item.file.path} holds {item.holds[0]}, and was taken as that."
            submissions.append(Submission(*key, doubts=[reason]))
            groups[key] = []
    for spare in spares:
        student = spelling.get(plain(spare.submitter.student), spare.submitter.student)
        account.append(_weigh_spare(spare, student, submissions, sheets[spare.holds[0]]))
    return submissions, sorted(account)


def _sort_out(
    folder: Path, sheets: dict[str, Sheet]
) -> tuple[list[SubmittedFile], list[Submission], FileLog]:
    """The files that have a submitter, and a row to show for each one that has none."""
    files = list(files_in(folder)) if folder.is_dir() else []
    real = [file for file in files if not file.is_clutter]
    account = [(file.path, "", "", IGNORED) for file in files if file.is_clutter]
    whose, signs = submitters([file.parts for file in real], sheets), _signs(sheets)
    items, strays = [], []
    for file in real:
        submitter = whose[file.parts]
        found = _examine(SubmittedFile(file, submitter), sheets, signs) if submitter else []
        is_a_students_sheet = any(i.holds and i.submitter.student not in SPARES for i in found)
        if file.is_spare and not is_a_students_sheet:
            account.append((file.path, "", "", IGNORED))
        elif found:
            items += found
        else:
            reason = f"{file.path} {file.problem or NO_SUBMITTER}."
            strays.append(Submission(file.path, "", doubts=[reason]))
            account.append((file.path, "", "", f"not graded: it {file.problem or NO_SUBMITTER}"))
    homes = {file.parts[0] for file in files if len(file.parts) > 1} - set(SPARES)
    for home in homes - {file.parts[0] for file in real if not file.is_spare}:
        strays.append(Submission(home, "", doubts=[f"{home} has no work in it."]))
    return items, strays, account


def _marks_of(cells: list[Cell]) -> set[str]:
    """What may show which sheet these cells are from."""
    signs = {f"id {cell.id}" for cell in cells if cell.id}
    signs |= {cell.text for cell in cells if cell.kind == "markdown" and not cell.name}
    for cell in cells:
        signs |= {f"check {number}" for number in CHECKED_NUMBER.findall(cell.source)}
    return signs - {""}


def _signs(sheets: dict[str, Sheet]) -> dict[str, str]:
    """The signs that only one sheet has, with that sheet."""
    found = [(sign, name) for name, sheet in sheets.items() for sign in _marks_of(sheet.cells)]
    times = Counter(sign for sign, _ in found)
    return {sign: name for sign, name in found if times[sign] == 1}


def _examine(
    item: SubmittedFile, sheets: dict[str, Sheet], signs: dict[str, str]
) -> list[SubmittedFile]:
    """The file as an item, or as one for each sheet that was pasted into it."""
    for part in (*item.submitter.place, *item.submitter.own_path):
        item.named_for = next((name for name in sheets if name in part), item.named_for)
    file = item.file
    if file.problem:
        return [item]
    try:
        cells = read_cells(file.content)
    except InputError as error:
        if file.path.lower().endswith(".ipynb"):
            file.problem = str(error)
        return [item]
    file.content = b""
    pieces = _cut_at_titles(cells, sheets)
    found = [replace(item, cells=piece, holds=_held(piece, sheets, signs)) for piece in pieces]
    if all(piece.holds for piece in found):
        return found
    item.cells, item.holds = cells, _held(cells, sheets, signs)
    if not item.holds:
        file.problem = "is not a copy of any sheet that this class was given"
    return [item]


def _cut_at_titles(cells: list[Cell], sheets: dict[str, Sheet]) -> list[list[Cell]]:
    """Start a piece wherever another sheet begins, since sheets use the same names for cells."""
    titles = {sheet.cells[0].text for sheet in sheets.values() if sheet.is_whole}
    pieces: list[list[Cell]] = [[]]
    title = ""
    for cell in cells:
        if cell.text in titles:
            if title and cell.text != title:
                pieces.append([])
            title = cell.text
        pieces[-1].append(cell)
    return pieces


def _held(cells: list[Cell], sheets: dict[str, Sheet], signs: dict[str, str]) -> list[str]:
    """The sheets that these cells are from, the likeliest first."""
    marks = _marks_of(cells)
    votes = Counter(signs[sign] for sign in marks if sign in signs)
    for name, sheet in sheets.items():  # another edition has other exercises
        votes[name] += any(sign.startswith(f"check {sheet.number}.") for sign in marks)
    return [name for name, count in votes.most_common() if count > 1]


def _meant_for(item: SubmittedFile, items: list[SubmittedFile]) -> list[str]:
    """The sheets to which a file may belong: by its contents, its name, or its neighbours."""
    if item.holds or item.named_for:
        return item.holds[:1] or [item.named_for]
    nearby = [
        other for other in items if other.holds and other.submitter.place == item.submitter.place
    ]
    own = [
        other
        for other in items
        if other.holds and other.submitter.student == item.submitter.student
    ]
    beside = [other for other in own if other.submitter.place == item.submitter.place]
    if not beside and item.submitter.platform and nearby:
        return [Counter(other.holds[0] for other in nearby).most_common(1)[0][0]]
    return sorted({other.holds[0] for other in beside or own}) or [""]


def _assemble(
    submission: Submission, group: list[SubmittedFile], sheets: dict[str, Sheet], account: FileLog
) -> Submission:
    def tell(item: SubmittedFile, fate: str) -> None:
        account.append((item.file.path, submission.student, submission.sheet, fate))

    submission.platform = group[0].submitter.platform
    copies = [item for item in group if item.holds]
    others = [item for item in group if not item.holds]
    if not copies:
        for item in others:
            problem = item.file.problem or "is not a notebook"
            submission.doubts.append(f"{item.file.path} {problem}.")
            tell(item, f"not graded: it {problem}")
        return submission

    sheet = sheets[submission.sheet]
    chosen = submission.notebook = _choose(copies, sheet)
    tell(chosen, "taken as the submission")
    if chosen.named_for not in ("", sheet.name):
        submission.remarks.append(f"It was handed in under the name {chosen.named_for}.")
    if not _work(chosen, sheet):
        submission.remarks.append("Nothing is written in it. It may be the wrong copy.")
    for second in chosen.holds[1:]:
        submission.doubts.append(f"The notebook also has cells of {second}, which are not graded.")
    for item in copies:
        if item is not chosen:
            fate, is_sure = _why_passed_over(item, chosen, sheet)
            notes = submission.remarks if is_sure else submission.doubts
            notes.append(f"{item.file.path} was passed over: {fate}.")
            tell(item, f"passed over: {fate}")

    unread = []
    for item in others:
        name, content = item.file.parts[-1], item.file.content
        if name == "timestamp.txt" and not item.submitter.platform:
            submission.timestamp = content.decode(errors="replace").strip()
            tell(item, "read as the time of handing in")
        elif content in sheet.files.values():
            tell(item, "ignored: it came with the sheet")
        else:
            problem = item.file.problem
            unread.append(item.file.path + (f" (which {problem})" if problem else ""))
            tell(item, f"left to the marker: it {problem or 'is not a notebook'}")
            if not problem:
                submission.files[_path_from(chosen, item)] = content
    if unread:
        more = f" and {len(unread) - 3} more in files.csv" if len(unread) > 3 else ""
        submission.doubts.append(f"Also handed in, and not graded: {', '.join(unread[:3])}{more}.")
    return submission


def _weigh_spare(
    spare: SubmittedFile, student: str, submissions: list[Submission], sheet: Sheet
) -> tuple[str, str, str, str]:
    """A checkpoint or a backup is usually an old draft. It matters if it fills a blank."""
    path = spare.file.path
    submission = next(
        (s for s in submissions if (s.student, s.sheet) == (student, sheet.name)), None
    )
    graded = submission.notebook if submission else None
    if not _attempted(spare, sheet) - (_attempted(graded, sheet) if graded else set()):
        return path, "", "", IGNORED
    if submission is None:
        submission = Submission(student, sheet.name)
        submissions.append(submission)
    submission.doubts.append(
        f"{path} has answers that were not otherwise handed in. To grade it, copy it out of its "
        "hidden folder."
    )
    return path, student, sheet.name, "left to the marker: it has answers that no other copy has"


def _attempted(item: SubmittedFile, sheet: Sheet) -> set[str]:
    """The answers that are filled in."""
    restored = restore(item.cells, sheet)
    return {answer for answer in sheet.answers if not restored.is_blank(answer)}


def _path_from(notebook: SubmittedFile, item: SubmittedFile) -> str:
    """Where the notebook expects to find a file that came with it."""
    home, path = Path(*notebook.submitter.own_path).parent, Path(*item.submitter.own_path)
    if home in path.parents and ".." not in path.parts:
        return path.relative_to(home).as_posix()
    return item.file.parts[-1]


def _work(item: SubmittedFile, sheet: Sheet) -> set[str]:
    return {c.writing for c in item.cells if c.text not in sheet.printed or c.pictures}


def _choose(copies: list[SubmittedFile], sheet: Sheet) -> SubmittedFile:
    """A copy with the work of all the others. Failing that, the latest upload, or the fullest."""

    def merit(item: SubmittedFile) -> tuple:
        answers, work = _attempted(item, sheet), _work(item, sheet)
        return bool(work), item.submitter.upload, len(answers), len(work), item.file.saved

    covering = [c for c in copies if all(_work(o, sheet) <= _work(c, sheet) for o in copies)]
    on_time = [item for item in covering if not item.submitter.is_late]
    return max(on_time or covering or copies, key=merit)


def _why_passed_over(item: SubmittedFile, chosen: SubmittedFile, sheet: Sheet) -> tuple[str, bool]:
    """The reason, and whether we are sure of it."""
    if _work(item, sheet) <= _work(chosen, sheet):
        return "it has no work that the graded copy lacks", True
    return f"it differs from {chosen.file.path}, which was graded. Compare the two", False
