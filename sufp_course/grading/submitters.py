"""Whose a file is, from the name that Canvas or Moodle gave it, or from its folder."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

# Canvas: NAME[_LATE]_USER_FILE_ORIGINAL, with text.html or link.html for work that is not a file.
CANVAS = re.compile(
    r"(?:(?P<name>\w*?)_)??(?:(?P<late>LATE|late)_)?(?P<user>anon_[^\W_]+|\d+)_"
    r"(?:(?P<file>\d+)_(?P<rest>.+)|(?:text|link)\.html)"
)
# Moodle: a folder, or the start of a file's name. The number changes with each assignment.
MOODLE = re.compile(r"(?P<name>.+)_(?P<number>\d+)_assignsubmission_[a-z]+_?(?P<rest>.*)")

Parts = tuple[str, ...]


@dataclass(frozen=True)
class Submitter:
    student: str
    place: Parts  # the download, or the student's folder
    own_path: Parts  # the part of the path that the student chose
    platform: str = ""
    prefix: str = ""  # by which the platform knows a file of feedback
    is_late: bool = False
    upload: int = 0  # Canvas counts upwards


def submitters(paths: list[Parts], sheets: Collection[str]) -> dict[Parts, Submitter | None]:
    """The submitter of each path. None means that we cannot tell."""
    users = defaultdict(set)
    for parts in paths:
        for depth, part in enumerate(parts):
            if found := CANVAS.fullmatch(plain(part)):
                users[parts[:depth]].add(found["user"])
    # A student's own file may be called notes_2026_03_final, so one such name proves nothing.
    downloads = {place for place in users if len(users[place]) > 1 or _is_download(place, sheets)}
    known = {parts: _on_platform(parts, downloads, sheets) for parts in paths}
    shared = {submitter.place[0] for submitter in known.values() if submitter and submitter.place}
    for parts, submitter in known.items():
        top = parts[0]
        is_a_students = top not in shared and top not in sheets and not _is_zip(top)
        if submitter is None and len(parts) > 1 and is_a_students:
            known[parts] = Submitter(top, parts[:2] if len(parts) > 2 else parts[:1], parts[1:])
    return known


def _on_platform(parts: Parts, downloads: set[Parts], sheets: Collection[str]) -> Submitter | None:
    for depth, part in enumerate(map(plain, parts)):
        place, below = parts[:depth], parts[depth + 1 :]
        if found := MOODLE.fullmatch(part):
            student = f"{found['name']}_{found['number']}"
            prefix = f"{student}_assignsubmission_file_/"
            return Submitter(student, place, (found["rest"], *below), "moodle", prefix)
        found = CANVAS.fullmatch(part)
        is_file = not below or _is_zip(part)
        if found and is_file and not _is_own_folder(place, sheets, downloads):
            rest = found["rest"] or part
            if place in downloads or rest.startswith(tuple(sheets)):
                student = "_".join(filter(None, (found["name"], found["user"])))
                prefix = part[: found.start("rest")] if found["rest"] else ""
                late, upload = bool(found["late"]), int(found["file"] or 0)
                return Submitter(student, place, (rest, *below), "canvas", prefix, late, upload)
    return None


def _is_download(place: Parts, sheets: Collection[str]) -> bool:
    if not place or place[-1].lower().startswith("submissions"):
        return True
    return len(place) == 1 and (_is_zip(place[0]) or place[0] in sheets)


def _is_own_folder(place: Parts, sheets: Collection[str], downloads: set[Parts]) -> bool:
    """Whether this is submitted/STUDENT/SHEET/."""
    return len(place) == 2 and place[1] in sheets and place not in downloads


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def plain(name: str) -> str:
    """An accent is one character on most systems, and two on a Mac."""
    return unicodedata.normalize("NFC", name)
