"""What the names in a download from Canvas or Moodle say. Their source code sets the patterns."""

import re
from typing import NamedTuple

from .roster import safe_name

DATE = r"20\d\d_\d\d?_\d\d?(?!\d)|\d\d?_\d\d?_20\d\d(?!\d)"
CANVAS = re.compile(
    r"(?!.*_attempt_\d{4}-)"  # another platform's names, which we do not read
    r"(?P<name>(?:(?!\d+_)[^\s_.]*_)*?)(?P<late>LATE_|late_)?"
    rf"(?!{DATE})(?P<user>anon_[^\W_]+|[1-9]\d*)_"
    rf"(?!{DATE})(?:(?P<file>[1-9]\d*)_(?P<rest>.+)|(?:text|link)\.html)"
)
# A folder, or the start of a file's name. The number changes with each assignment.
MOODLE = re.compile(r"(?P<name>.+)_(?P<user>\d+)_assignsubmission_[a-z]+_?(?P<rest>.*)")


class Upload(NamedTuple):
    platform: str
    name: str
    user: str
    original: str  # what the student called it
    whole: str  # what the platform called it
    is_late: bool = False
    number: int = 0  # of the file on Canvas, and of the participant on Moodle. Later is higher

    @property
    def student(self) -> str:
        return safe_name("_".join(filter(None, (self.name, self.user))))


def upload_at(parts: tuple[str, ...], depth: int) -> Upload | None:
    """What one part of a path says, if it has the shape of a platform's name."""
    part = parts[depth]
    if found := MOODLE.fullmatch(part):
        return Upload(
            "moodle", found["name"], found["user"], found["rest"], part, number=int(found["user"])
        )
    is_file = depth == len(parts) - 1 or part.lower().endswith(".zip")
    if is_file and (found := CANVAS.fullmatch(part)):
        name, original, late = found["name"].strip("_"), found["rest"] or part, bool(found["late"])
        return Upload("canvas", name, found["user"], original, part, late, int(found["file"] or 0))
    return None


def upload_in(path: str) -> Upload | None:
    """The outermost such name in a path."""
    parts = tuple(path.split("/"))
    return next(filter(None, (upload_at(parts, depth) for depth in range(len(parts)))), None)
