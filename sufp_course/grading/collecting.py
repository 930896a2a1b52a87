"""From a heap of files to one submission for each student and sheet, with each file explained."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from sufp_lab.model.errors import InputError

from ..runner.notebook_cells import CHECKED_NAME, Cell, read_cells
from .archives import File
from .restoring import restore
from .sheets import Sheet
from .submitters import Parts, Submitter
from .uploads import Upload

Key = tuple[str, str]  # student and sheet
IGNORED = "ignored: it was made by a program, or came along in a course folder"
SEVERAL_PEOPLE = "These may be different people's: {}. Use --roster, or a folder for each student."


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
    fates: dict[str, str] = field(default_factory=dict)  # what became of each file

    @property
    def key(self) -> Key:
        return self.student, self.sheet


def collect(
    files: list[File],
    whose: Callable[[Parts], Submitter],
    sheets: dict[str, Sheet],
    graded: dict[Key, str],
) -> list[Submission]:
    """A file that has no owner is a submission of its own. One that is in none is ignored.

    `graded` has the path of each file that has marks.
    """
    items, submissions, signs = [], [], _signs(sheets)
    for file in files:
        item = _examine(SubmittedFile(file, whose(file.parts)), sheets, signs)
        if file.is_spare and not (item.holds and _attempted(item, sheets[item.holds[0]])):
            continue
        if item.submitter.student:
            items.append(item)
        elif not file.is_spare:
            reason = file.problem if file.problem and not file.content else item.submitter.doubt
            submissions.append(Submission(file.path, "", file.path))
            _refuse(submissions[-1], [item], reason)

    items = [item for item in items if not _rides_along(item, items, sheets, graded)]
    groups: dict[Key, list[SubmittedFile]] = defaultdict(list)
    for item in items:
        for sheet in _meant_for(item, items):
            groups[item.submitter.student, sheet].append(item)
    for key, group in groups.items():
        submission = Submission(*key, group[0].file.path, group[0].submitter.upload)
        submissions.append(submission)
        copies = [item for item in group if item.holds and not item.file.is_spare]
        if copies and _may_be_several_people(copies, sheets[submission.sheet]):
            submission.doubts.append(SEVERAL_PEOPLE.format(_listed([c.file.path for c in copies])))
            if key not in graded:  # or its marks would be gone from the tables
                submission.fates = {i.file.path: "not graded: its owner is in doubt" for i in group}
                continue
        if copies:
            _assemble(submission, copies, group, sheets[submission.sheet])
        else:
            _refuse(submission, group)
    for item in items:
        if item.named_for and (key := (item.submitter.student, item.named_for)) not in groups:
            reason = f"{item.file.path} holds {item.holds[0]}, and was taken as that."
            submissions.append(Submission(*key, doubts=[reason]))
            groups[key] = []
    return submissions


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
    return item


def _rides_along(
    item: SubmittedFile,
    items: list[SubmittedFile],
    sheets: dict[str, Sheet],
    graded: dict[Key, str],
) -> bool:
    """A whole course folder also has the sheets to come, and those that are already marked."""
    if not item.holds or item.file.parts[-3:-2] != ("exercises",):
        return False
    beside = [o for o in items if o.holds and o.file.parts[:-2] == item.file.parts[:-2]]
    worked = [other.holds[0] for other in beside if _work(other, sheets[other.holds[0]])]
    if item.holds[0] not in worked:
        return bool(worked)
    marked_from = graded.get((item.submitter.student, item.holds[0]), item.file.path)
    return marked_from != item.file.path and item.holds[0] < max(worked)


def _meant_for(item: SubmittedFile, items: list[SubmittedFile]) -> list[str]:
    """The sheets to which a file may belong: by its contents, its name, or its neighbours."""
    if item.holds or item.named_for:
        return item.holds or [item.named_for]
    nearby = [o for o in items if o.holds and o.submitter.place == item.submitter.place]
    own = {o.holds[0] for o in nearby if o.submitter.student == item.submitter.student}
    commonest = Counter(other.holds[0] for other in nearby).most_common(1)
    return sorted(own) or [sheet for sheet, _ in commonest] or [""]


def _may_be_several_people(copies: list[SubmittedFile], sheet: Sheet) -> bool:
    """Whether copies in one place are labelled differently. A leftover blank does not count."""
    labels = defaultdict(set)
    for copy in copies:
        parts, others = copy.file.parts, [other.file.parts for other in copies]
        has_twin = any(len(o) == len(parts) and o[:-1] != parts[:-1] for o in others)
        is_leftover = parts[-1] == f"{sheet.name}.ipynb" and not has_twin
        if _work(copy, sheet) or (copy.submitter.is_guess and not is_leftover):
            labels[copy.submitter.place].add(copy.submitter.label)
    return any(len(found) > 1 for found in labels.values())


def _refuse(submission: Submission, items: list[SubmittedFile], reason: str = "") -> None:
    for item in items:
        problem = reason or _problem(item)
        submission.doubts.append(f"{item.file.path} {problem}.")
        submission.fates[item.file.path] = f"not graded: it {problem}"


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
    submission.path, submission.upload = chosen.file.path, chosen.submitter.upload
    submission.cells = chosen.cells
    submission.doubts += filter(None, [chosen.submitter.doubt])
    if chosen.named_for not in ("", sheet.name):
        submission.remarks.append(f"It was handed in under the name {chosen.named_for}.")
    if not _work(chosen, sheet):
        submission.remarks.append("Nothing is written in it. It may be the wrong copy.")
    if len(chosen.holds) > 1:
        submission.doubts.append(f"The notebook has cells of {' and '.join(chosen.holds)}.")

    unread = []
    for item in group:
        file, fate = item.file, IGNORED
        if item is chosen:
            fate = "taken as the submission"
        elif file.parts[-1] == "timestamp.txt" and not item.submitter.upload:
            submission.timestamp = file.content.decode(errors="replace").strip()
            fate = "read as the time of handing in"
        elif _adds_nothing(item, chosen, sheet):
            if item in copies:
                fate = "passed over: it has no work that the graded copy lacks"
                submission.remarks.append(f"{file.path} was {fate}.")
        else:
            problem = "is another copy" if item in copies else _problem(item)
            unread.append(f"{file.path} (which {problem})")
            fate = f"left to the marker: it {problem}"
            if file.content and not file.path.endswith(".ipynb"):
                submission.files[_path_from(chosen, item)] = file.content
        submission.fates[file.path] = fate
    if unread:
        submission.doubts.append(f"Also handed in, and not graded: {_listed(unread)}.")


def _adds_nothing(item: SubmittedFile, chosen: SubmittedFile, sheet: Sheet) -> bool:
    if item.file.is_spare:  # an old draft, unless it fills a blank
        return _attempted(item, sheet) <= _attempted(chosen, sheet)
    if item.holds:
        return _work(item, sheet) <= _work(chosen, sheet)
    stem = item.file.path.removesuffix(".txt")
    is_receipt = "_attempt_" in stem and chosen.file.path.startswith(f"{stem}_")  # Blackboard's
    return is_receipt or item.file.parts[-1] in sheet.files


def _listed(names: list[str]) -> str:
    return ", ".join(names[:3]) + f" and {len(names) - 3} more in files.csv" * (len(names) > 3)


def _path_from(notebook: SubmittedFile, item: SubmittedFile) -> str:
    """Where the notebook expects to find a file that came with it."""
    home, parts, upload = notebook.file.parts[:-1], item.file.parts, item.submitter.upload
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
        work, upload = _work(item, sheet), item.submitter.upload
        has_all = all(_work(other, sheet) <= work for other in copies)
        is_in_time = has_all and not (upload and upload.is_late)
        number = upload.number if upload else 0
        return is_in_time, has_all, bool(work), number, len(_attempted(item, sheet)), len(work)

    return max(copies, key=merit)
