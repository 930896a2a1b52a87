"""From a heap of files to one submission for each student and sheet, with each file explained."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations

from sufp_lab.model.errors import InputError

from ..runner.notebook_cells import CHECKED_NAME, Cell, read_cells
from .archives import File
from .owners import Owner, Parts
from .records import Key, Record
from .restoring import restore
from .scoring import work_behind
from .sheets import Sheet
from .uploads import Upload, upload_in

IGNORED = "ignored: it was made by a program, or came along with other work"
SEVERAL_PEOPLE = (
    "may not be one student's work: compare {}. Put each student's files in a folder of their own "
    "in submitted/, and give a class list with --roster"
)


@dataclass
class SubmittedFile:
    """A file, with what we could learn of it."""

    file: File
    owner: Owner
    cells: list[Cell] = field(default_factory=list)
    holds: list[str] = field(default_factory=list)  # the sheets in it, the likeliest first
    named_for: str = ""
    has_work: bool = False  # something is written in the first of `holds`


@dataclass
class Submission:
    """With no `cells`, `doubts` say why there is nothing to grade."""

    student: str
    sheet: str
    path: str = ""
    upload: Upload | None = None
    cells: list[Cell] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)  # whatever came with the notebook
    doubts: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    timestamp: str = ""  # from nbgrader's timestamp.txt
    outcomes: dict[str, str] = field(default_factory=dict)  # what became of each file

    @property
    def key(self) -> Key:
        return self.student, self.sheet


def collect(
    files: list[File],
    whose: Callable[[Parts], Owner],
    sheets: dict[str, Sheet],
    marked: dict[Key, Record],
) -> tuple[list[Submission], dict[Key, str]]:
    """The submissions, and the paths of files held back because they would replace a mark.

    `marked` has the records of the marks to protect. A file that has no owner is a submission of
    its own, with nothing to grade.
    """
    signs = _signs(sheets)
    items = []
    for file in files:
        item = _examine(SubmittedFile(file, whose(file.parts)), sheets, signs)
        if not file.is_spare or (item.holds and _attempted(item, sheets[item.holds[0]])):
            items.append(item)
    items = [item for item in items if not _is_a_sheet_to_come(item, items)]
    items, held_back = _without_replacements(items, sheets, marked)
    _disown_shared_places(items)

    submissions = []
    groups: dict[Key, list[SubmittedFile]] = defaultdict(list)
    for item in items:
        if item.owner.student:
            for sheet in _meant_for(item, items):
                groups[item.owner.student, sheet].append(item)
        elif not item.file.is_spare:
            is_unread = item.file.problem and not item.file.content
            submissions.append(Submission(item.file.path, "", item.file.path))
            _refuse(submissions[-1], [item], item.file.problem if is_unread else item.owner.doubt)
    for key, group in groups.items():
        submission = Submission(*key, group[0].file.path, group[0].owner.upload)
        copies = [item for item in group if item.holds and not item.file.is_spare]
        if copies:
            _assemble(submission, copies, group, sheets[submission.sheet])
        elif key in held_back:
            continue
        else:
            _refuse(submission, group)
        submissions.append(submission)
    for item in items:
        key = item.owner.student, item.named_for
        if all(key) and key not in groups and key not in marked:
            reason = f"{item.file.path} holds {item.holds[0]}, and was taken as that."
            submissions.append(Submission(*key, doubts=[reason]))
            groups[key] = []
    return submissions, held_back


def _marks_of(cells: list[Cell]) -> set[str]:
    """What may show which sheet these cells are from."""
    signs = {f"id {cell.id}" for cell in cells if cell.id}
    signs |= {cell.text for cell in cells if cell.kind == "markdown" and not cell.name}
    signs |= {f"check {n}" for cell in cells for n in CHECKED_NAME.findall(cell.source)}
    return signs - {""}


def _signs(sheets: dict[str, Sheet]) -> dict[str, str]:
    """The signs that only one sheet has, with that sheet."""
    found = [(sign, name) for name, sheet in sheets.items() for sign in _marks_of(sheet.cells)]
    times = Counter(sign for sign, _ in found)
    return {sign: name for sign, name in found if times[sign] == 1}


def _examine(item: SubmittedFile, sheets: dict[str, Sheet], signs: dict[str, str]) -> SubmittedFile:
    for part in item.file.parts:
        item.named_for = next((name for name in sheets if name in part), item.named_for)
    try:
        item.cells = read_cells(item.file.content)
    except InputError:
        return item
    marks = _marks_of(item.cells)
    votes = Counter(signs[sign] for sign in marks if sign in signs)
    for name, sheet in sheets.items():  # another edition has other exercises
        votes[name] += any(sign.startswith(f"check {sheet.number}.") for sign in marks)
    item.holds = [name for name, count in votes.most_common() if count > 1]
    if (
        item.named_for
        and not item.holds
        and len(marks & _marks_of(sheets[item.named_for].cells)) > 1
    ):
        item.holds = [item.named_for]  # its sheet was made from a copy of another
    item.has_work = bool(item.holds and _work(item, sheets[item.holds[0]]))
    return item


def _is_a_sheet_to_come(item: SubmittedFile, items: list[SubmittedFile]) -> bool:
    """A whole course folder has untouched sheets beside those that were worked on."""
    if not item.holds or item.has_work or item.file.parts[-3:-2] != ("exercises",):
        return False
    return any(other.has_work and other.file.parts[:-2] == item.file.parts[:-2] for other in items)


def _without_replacements(
    items: list[SubmittedFile], sheets: dict[str, Sheet], marked: dict[Key, Record]
) -> tuple[list[SubmittedFile], dict[Key, str]]:
    """A marked sheet is graded again only if it was handed in for its own assignment."""
    kept = []
    held_back = {}
    for item in items:
        key = item.owner.student, item.holds[0] if item.holds else ""
        if key not in marked or item.file.is_spare:
            kept.append(item)
            continue
        upload = item.owner.upload
        graded = upload_in(marked[key].file)
        if _is_in_turn(item, items, graded):
            kept.append(item)
        elif not _has_other_answers(item, sheets[key[1]], marked[key]):
            if not upload:  # it is what was marked
                kept.append(item)
        elif not (upload and graded and upload.number < graded.number):  # or it is an old version
            held_back[key] = item.file.path
    return kept, held_back


def _has_other_answers(item: SubmittedFile, sheet: Sheet, record: Record) -> bool:
    work = work_behind(restore(item.cells, sheet))
    return any(work[name] != record.work[name] for name in work.keys() & record.work.keys())


def _is_in_turn(item: SubmittedFile, items: list[SubmittedFile], graded: Upload | None) -> bool:
    """Whether the download or folder that a file is in is plainly for that file's sheet."""

    def is_graded(other: SubmittedFile) -> bool:
        return bool(graded and other.owner.upload and other.owner.upload.number == graded.number)

    if is_graded(item):
        return True
    beside = [other for other in items if other.holds and other.owner.place == item.owner.place]
    latest: dict[str, str] = {}  # by student
    for other in beside:
        if other.owner.student and (other.has_work or other is item):
            latest[other.owner.student] = max(latest.get(other.owner.student, ""), other.holds[0])
    votes = Counter(latest.values())
    if max(votes, key=lambda sheet: (votes[sheet], sheet)) != item.holds[0]:
        return False
    # One upload alone does not show which assignment it was downloaded from.
    return not item.owner.upload or len(latest) > 1 or any(map(is_graded, beside))


def _disown_shared_places(items: list[SubmittedFile]) -> None:
    """Notebooks that are labelled differently may be several people's, so none is graded."""
    by_student = defaultdict(list)
    for item in items:
        if item.owner.student:
            by_student[item.owner.student, item.owner.place].append(item)
    for own in by_student.values():
        copies = [item for item in own if item.holds and not item.file.is_spare]
        for first, second in combinations(copies, 2):
            if _may_be_two_people(first, second):
                doubt = SEVERAL_PEOPLE.format(f"{first.file.path} with {second.file.path}")
                for item in own:
                    item.owner = Owner(doubt=doubt)
                break


def _may_be_two_people(first: SubmittedFile, second: SubmittedFile) -> bool:
    labels = {first.owner.label, second.owner.label}
    is_same_sheet = first.holds[0] == second.holds[0]
    if len(labels) == 1:
        return False
    if first.owner.upload:  # Moodle gives a student a new number for each assignment
        return is_same_sheet
    return "" not in labels or (is_same_sheet and first.has_work and second.has_work)


def _meant_for(item: SubmittedFile, items: list[SubmittedFile]) -> list[str]:
    """The sheets to which a file may belong: by its contents, its name, or its neighbours."""
    if item.holds or item.named_for:
        return item.holds or [item.named_for]
    nearby = [o for o in items if o.holds and o.owner.place == item.owner.place]
    own = {o.holds[0] for o in nearby if o.owner.student == item.owner.student}
    commonest = Counter(other.holds[0] for other in nearby).most_common(1)
    return sorted(own) or [sheet for sheet, _ in commonest] or [""]


def _refuse(submission: Submission, items: list[SubmittedFile], reason: str = "") -> None:
    for item in items:
        problem = reason or _problem(item)
        submission.doubts.append(f"{item.file.path} {problem}.")
        submission.outcomes[item.file.path] = f"not graded: it {problem}"


def _problem(item: SubmittedFile) -> str:
    """Why a file is not one of the copies that can be graded."""
    if item.holds:
        return "is a hidden copy, with answers that were not otherwise handed in"
    if item.cells:
        return "is not a copy of any sheet that this class was given"
    return item.file.problem or "cannot be read as a notebook"


def _assemble(
    submission: Submission, copies: list[SubmittedFile], group: list[SubmittedFile], sheet: Sheet
) -> None:
    chosen = _choose(copies, sheet)
    submission.path, submission.upload = chosen.file.path, chosen.owner.upload
    submission.cells = chosen.cells
    if chosen.named_for not in ("", sheet.name):
        submission.remarks.append(f"It was handed in under the name {chosen.named_for}.")
    if not _work(chosen, sheet):
        submission.remarks.append("Nothing is written in it. It may be the wrong copy.")
    if len(chosen.holds) > 1:
        submission.doubts.append(f"The notebook has cells of {' and '.join(chosen.holds)}.")

    unread = []
    for item in group:
        file, outcome = item.file, IGNORED
        if item is chosen:
            outcome = "taken as the submission"
        elif file.parts[-1] == "timestamp.txt" and not item.owner.upload:
            submission.timestamp = file.content.decode(errors="replace").strip()
            outcome = "read as the time of handing in"
        elif _adds_nothing(item, chosen, sheet):
            if item in copies:
                outcome = "passed over: it has no work that the graded copy lacks"
                submission.remarks.append(f"{file.path} was {outcome}.")
        else:
            problem = "is another copy" if item in copies else _problem(item)
            unread.append(f"{file.path} (which {problem})")
            outcome = f"left to the marker: it {problem}"
            if file.content and not file.path.endswith(".ipynb"):
                submission.files[_path_from(chosen, item)] = file.content
        submission.outcomes[file.path] = outcome
    if unread:
        submission.doubts.append(f"Also handed in, and not graded: {_listed(unread)}.")


def _adds_nothing(item: SubmittedFile, chosen: SubmittedFile, sheet: Sheet) -> bool:
    if item.file.is_spare:  # an old draft, unless it fills a blank
        return _attempted(item, sheet) <= _attempted(chosen, sheet)
    if item.holds:
        return _work(item, sheet) <= _work(chosen, sheet)
    return item.file.parts[-1] in sheet.files


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - 3} more in files.csv" if len(names) > 3 else ""
    return ", ".join(names[:3]) + more


def _path_from(notebook: SubmittedFile, item: SubmittedFile) -> str:
    """Where the notebook expects to find a file that came with it."""
    home, parts, upload = notebook.file.parts[:-1], item.file.parts, item.owner.upload
    if upload and upload.whole == parts[-1]:
        return upload.original
    return "/".join(parts[len(home) :]) if parts[: len(home)] == home else parts[-1]


def _attempted(item: SubmittedFile, sheet: Sheet) -> set[str]:
    """The answers that are filled in."""
    restored = restore(item.cells, sheet)
    return {answer for answer in sheet.answers if not restored.is_blank(answer)}


def _work(item: SubmittedFile, sheet: Sheet) -> set[str]:
    return {c.writing for c in item.cells if c.text not in sheet.printed or c.pictures}


def _choose(copies: list[SubmittedFile], sheet: Sheet) -> SubmittedFile:
    """A copy with the work of all the others. Failing that, the latest upload, or the fullest."""

    def merit(item: SubmittedFile) -> tuple:
        work, upload = _work(item, sheet), item.owner.upload
        has_all = all(_work(other, sheet) <= work for other in copies)
        is_in_time = has_all and not (upload and upload.is_late)
        number = upload.number if upload else 0
        return is_in_time, has_all, bool(work), number, len(_attempted(item, sheet)), len(work)

    return max(copies, key=merit)
