"""A student's course folder, and its record of the files that it was given."""

import json
import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from sufp_lab.model.errors import InputError

from .. import storage
from .fingerprints import fingerprint

RECORD = ".sufp-lab.json"
STUDY = "study"


def is_clone(path: Path) -> bool:
    """Whether `path` holds the course's sources, with or without their history."""
    return (path / "run.py").is_file() and (path / "sufp_lab").is_dir()


def study_folder(path: Path) -> Path:
    """Where a student works: in `path`, or if that is a clone, in a folder that git ignores."""
    return path / STUDY if is_clone(path) else path


class Folder:
    """Files are known by their paths from the top of the folder, written with slashes.

    `given[name]` maps the fingerprint of each version handed out to the digest of its source.
    A file with any other fingerprint was edited.
    """

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file. Name a folder for the course.")
        self.path = path
        self.version = ""
        self.given: dict[str, dict[str, str]] = defaultdict(dict)
        # With no usable record, more files count as edited, and so are left alone.
        with suppress(FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
            record = json.loads((path / RECORD).read_bytes())
            self.given |= {name: dict(known) for name, known in record["given"].items()}
            self.version = str(record["version"])
        with suppress(FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
            for name, known in json.loads((path / storage.HANDOUT).read_bytes())["files"].items():
                self.given[name] |= known  # a handout may have been unzipped by hand

    def save(self) -> None:
        record = {"version": self.version, "given": self.given}
        self.write(RECORD, json.dumps(record, indent=1).encode())

    def has(self, name: str) -> bool:
        return os.path.lexists(self.path / name)

    def fingerprint(self, name: str) -> str | None:
        """None unless there is a plain file of this name. A link is the student's own doing."""
        path = self.path / name
        if path.is_symlink() or not path.is_file():
            return None
        return fingerprint(name, path.read_bytes())

    def write(self, name: str, content: bytes) -> None:
        storage.write(self.path / name, content)


def names_beside(name: str, label: str) -> Iterator[str]:
    """For a.ipynb and the label "new": a (new).ipynb, a (new 2).ipynb, and so on."""
    path = PurePosixPath(name)
    for number in count(1):
        note = label if number == 1 else f"{label} {number}"
        yield str(path.with_name(f"{path.stem} ({note}){path.suffix}"))
