"""Whose a file is. Only a platform's own field, or the whole name of a folder, can say."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from .roster import Roster, safe_name, words
from .uploads import Upload, upload_at

Parts = tuple[str, ...]

BY_HAND = "put it in submitted/ID/, where ID is the student's id on the list"
NOT_LISTED = (
    f"names nobody on the class list. Add the student to the list if need be, and {BY_HAND}"
)
NOT_ON_EXPORT = f"is from nobody on the class list. Export the list again from {{}}, or {BY_HAND}"
NO_FOLDER = "cannot be traced to a student. Put it in submitted/STUDENT/"
MAYBE_A_DOWNLOAD = 'is named as by Canvas. If "{}" is no student, rename it "submissions"'
CANVAS_DOWNLOAD = re.compile(r"submissions\b.*", re.IGNORECASE)  # as Canvas names it
DROPPED_BY_MOODLE = str.maketrans("_", " ", "&<>\"`|':\\/")
SAYS_NOTHING_OF_WHO = re.compile(
    r"\.ipynb|copy[ _]of|copy\d*|final|draft|(?<![a-z])v\d+|\((new ?)?\d*\)"
    r"|(exercise|sheet|week|hw|homework|assignment)s?[\W_]*(\d\d?[ab]?(?!\d))?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Owner:
    """With no `student`, `doubt` says why, and what to do."""

    student: str = ""
    place: Parts = ()  # the download, or the student's folder
    label: str = ""  # two notebooks in one place, labelled differently, may be two people's
    upload: Upload | None = None
    doubt: str = ""


class ByList:
    """Placing files by the ids and names of a class list."""

    def __init__(self, paths: list[Parts], roster: Roster) -> None:
        self.roster = roster
        self.by_id: dict[str, set[str]] = defaultdict(set)
        self.by_name: dict[str, set[str]] = defaultdict(set)
        self.by_moodle_name: dict[str, set[str]] = defaultdict(set)
        self.by_canvas_name: dict[str, set[str]] = defaultdict(set)
        for person in roster.people:
            for student_id in person.ids:
                self.by_id[_spelling(student_id)].add(person.student)
            family, given = person.family_and_given
            self.by_canvas_name["".join(words(family + given))].add(person.student)
            for name in (person.name, f"{given} {family}", f"{family}, {given}"):
                self.by_name[_spelling(name)].add(person.student)
            for name in (f"{given} {family}", f"{family} {given}"):  # a site may use either order
                self.by_moodle_name[_spelling(name.translate(DROPPED_BY_MOODLE))].add(
                    person.student
                )

        self.folders_in: dict[Parts, set[str]] = defaultdict(set)  # the students who have one there
        self.uploads_in: dict[Parts, set[str]] = defaultdict(set)
        for parts in paths:
            for depth in range(len(parts)):
                self.folders_in[parts[:depth]] |= self._named_by_folder(parts, depth)
                upload = upload_at(parts, depth)
                students = self._uploader(upload, is_download=False) if upload else set()
                if len(students) == 1:
                    self.uploads_in[parts[:depth]] |= students

    def whose(self, parts: Parts) -> Owner:
        """Read a path from the outside in, up to the first part that names a student."""
        for depth in range(len(parts)):
            place = parts[:depth]
            upload = upload_at(parts, depth)
            if upload and (upload.platform == "moodle" or self._is_canvas_download(place)):
                students = self._uploader(upload, is_download=True)
                if not students:
                    return Owner(doubt=NOT_ON_EXPORT.format(upload.platform.title()))
                return _one_of(students, Owner(min(students), place, upload.student, upload))
            students = self._named_by_folder(parts, depth)
            if students and (not place or len(self.folders_in[place]) > 1):
                home = parts[: depth + 1]
                inside = self.uploads_in[home] | self.folders_in[home]
                return _one_of(students | inside, Owner(min(students), home))
        return Owner(doubt=NOT_LISTED)

    def _is_canvas_download(self, place: Parts) -> bool:
        """A student's own file, such as hw_12_345_final.ipynb, may have the shape of Canvas's."""
        return bool(self.uploads_in[place] or (place and CANVAS_DOWNLOAD.fullmatch(place[-1])))

    def _named_by_folder(self, parts: Parts, depth: int) -> set[str]:
        name = _spelling(re.sub(r"(?i)\.zip$", "", parts[depth]))
        is_file = depth == len(parts) - 1 and not parts[depth].lower().endswith(".zip")
        may_be_a_week = depth > 0 and re.fullmatch(r"\d\d?", name)
        return set() if is_file or may_be_a_week else self.by_id[name] | self.by_name[name]

    def _uploader(self, upload: Upload, is_download: bool) -> set[str]:
        if upload.platform == "moodle":  # only a worksheet has its number. A gradebook has the name
            on_worksheet = self.by_id[f"participant {upload.user}"]
            return on_worksheet or self.by_moodle_name[_spelling(upload.name)]
        namesakes = self.by_canvas_name["".join(words(upload.name))]
        if not self.roster.is_from_canvas:  # its ids may be other ids than Canvas's
            return self.by_id[upload.user] & namesakes
        students = {person.student for person in self.roster.people} & {upload.user}
        return students if is_download else students & namesakes


def _one_of(students: set[str], owner: Owner) -> Owner:
    if len(students) > 1:
        return Owner(
            doubt=f"could be the work of {' or '.join(sorted(students))}. To say, {BY_HAND}"
        )
    return owner


def _spelling(name: str) -> str:
    """A name without its case and spacing, or a number without the zeros that spreadsheets drop."""
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return name.lstrip("0") if re.fullmatch(r"\d{3,}", name) else name


class ByLayout:
    """Placing files with no class list. `known` has the platform of each student so far."""

    def __init__(self, paths: list[Parts], sheets: Collection[str], known: dict[str, str]) -> None:
        self.sheets = sheets
        self.known = known
        # The id decides: a student whose name changes keeps their first spelling.
        self.spelling = {(known[s], s.split("_")[-1]): s for s in sorted(known, reverse=True)}
        names: dict[Parts, set[str]] = defaultdict(set)
        for parts in paths:
            for depth in range(len(parts)):
                if upload := upload_at(parts, depth):
                    names[parts[:depth]].add(upload.name or upload.user)
        self.downloads = {place for place in names if len(names[place]) > 1}

    def whose(self, parts: Parts) -> Owner:
        for depth in range(len(parts)):
            upload = upload_at(parts, depth)
            if upload is None:
                continue
            is_sure = upload.platform == "moodle" or self.known.get(upload.student) == "canvas"
            if is_sure or self._is_download(parts[:depth]):
                key = upload.platform, upload.student.split("_")[-1]
                student = self.spelling.setdefault(key, upload.student)
                return Owner(student, parts[:depth], upload.student, upload)
            if upload.original.startswith(tuple(self.sheets)) and parts[0] not in upload.name:
                return Owner(doubt=MAYBE_A_DOWNLOAD.format(parts[0]))
        holds_a_download = any(place[:1] == parts[:1] for place in self.downloads)
        if len(parts) == 1 or holds_a_download or self._is_download(parts[:1]):
            return Owner(doubt=NO_FOLDER)
        return Owner(safe_name(parts[0]), parts[:1], self._label(parts))

    def _label(self, parts: Parts) -> str:
        """What a path says beyond the student's folder, the sheet, and that it is a copy."""
        label = "/".join(parts[1:])
        for sheet in self.sheets:
            label = label.replace(sheet, "")
        label = SAYS_NOTHING_OF_WHO.sub("", label).replace(parts[0], "")
        numbers = {words(sheet)[0] for sheet in self.sheets}
        return "".join(word for word in words(label) if word not in numbers)

    def _is_download(self, place: Parts) -> bool:
        if not place or place in self.downloads or "submissions" in place[-1].lower():
            return True
        return len(place) == 1 and (place[0].lower().endswith(".zip") or place[0] in self.sheets)
