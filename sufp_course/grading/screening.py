"""Which files must not be graded: sheets to come, old ones again, and several people's."""

from collections import Counter, defaultdict
from itertools import combinations

from .owners import Owner
from .records import Key, Record
from .restoring import restore
from .scoring import work_behind
from .sheets import Sheet
from .submitted_files import SubmittedFile
from .uploads import Upload, upload_in

SEVERAL_PEOPLE = (
    "may not be one student's work: compare {}. Put each student's files in a folder of their own "
    "in submitted/, and give a class list with --roster"
)


def is_a_sheet_to_come(item: SubmittedFile, items: list[SubmittedFile]) -> bool:
    """A whole course folder has untouched sheets beside those that were worked on."""
    if not item.holds or item.has_work or not item.is_in_a_course_folder:
        return False
    return any(other.has_work and other.file.parts[:-2] == item.file.parts[:-2] for other in items)


def without_replacements(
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
        elif upload and graded and upload.number < graded.number:  # an old version
            continue
        elif _has_other_answers(item, sheets[key[1]], marked[key]):
            held_back[key] = item.file.path
        elif not upload:  # it is what was marked
            kept.append(item)
        elif sum(bool(other.holds) and other.owner == item.owner for other in items) == 1:
            held_back[key] = item.file.path  # it is all that they uploaded, and may be a mistake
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
    if _assignment_of(beside) != item.holds[0]:
        return False
    # One upload alone does not show which assignment it was downloaded from.
    students = {other.owner.student for other in beside}
    return not item.owner.upload or len(students) > 1 or any(map(is_graded, beside))


def _assignment_of(items: list[SubmittedFile]) -> str:
    """The latest sheet that most of these files' owners have handed in, if there is one."""
    handed_in = {(i.owner.student, i.holds[0]) for i in items if i.holds and i.owner.student}
    students = {student for student, _ in handed_in}
    counts = Counter(sheet for _, sheet in handed_in)
    return max((sheet for sheet in counts if 2 * counts[sheet] > len(students)), default="")


def may_be_a_draft(item: SubmittedFile, items: list[SubmittedFile]) -> bool:
    """Whether a sheet in a whole course folder is later than the one that the class handed in."""
    if not (item.holds and item.is_in_a_course_folder):
        return False
    if item.owner.upload:
        items = [other for other in items if other.owner.place == item.owner.place]
    return "" < _assignment_of(items) < item.holds[0]


def disown_shared_places(items: list[SubmittedFile]) -> None:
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
