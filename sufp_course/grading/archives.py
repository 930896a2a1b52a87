"""Every file in submitted/, those inside zips included. Zips are read, and never extracted.

nbgrader's `zip_collect` is not used: it unpacks without a limit, and knows a sheet only by name.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

MEGABYTE = 2**20
MOST_PER_FILE = 50 * MEGABYTE
MOST_PER_ZIP = 1000 * MEGABYTE  # unpacked, with the zips inside it
MOST_FILES_PER_ZIP = 20_000
DEEPEST = 3  # zips within zips

CLUTTER = re.compile(r"\..*|__MACOSX|Thumbs\.db|desktop\.ini|__pycache__")
SPARES = ".ipynb_checkpoints", ".backup"  # folders of copies that a program made


@dataclass
class File:
    parts: tuple[str, ...]  # its path from submitted/, in which a zip counts as a folder
    content: bytes = b""
    problem: str = ""  # why it was not read

    @property
    def path(self) -> str:
        return "/".join(self.parts)

    @property
    def is_clutter(self) -> bool:
        inner = [part for part in self.parts[1:] if part not in SPARES]
        return any(map(CLUTTER.fullmatch, [self.parts[0], *inner]))

    @property
    def is_spare(self) -> bool:
        return any(part in SPARES for part in self.parts)


@dataclass
class _Allowance:
    size: int
    files: int


def files_in(folder: Path, parts: tuple[str, ...] = ()) -> Iterator[File]:
    for path in sorted(folder.iterdir()) if folder.is_dir() else []:
        file = File((*parts, path.name.encode(errors="replace").decode()))
        try:
            yield from _on_disk(path, file)
        except OSError as error:
            yield File(file.parts, problem=f"cannot be read ({error.strerror})")


def _on_disk(path: Path, file: File) -> Iterator[File]:
    if file.is_clutter:
        yield file
    elif path.is_symlink() and path.is_dir() and len(file.parts) > 2:  # it might lead in a circle
        yield File(file.parts, problem="is a link to a folder")
    elif path.is_dir():
        if not any(path.iterdir()):
            yield File(file.parts, problem="is an empty folder")
        yield from files_in(path, file.parts)
    elif not path.is_file():
        yield File(file.parts, problem="is not an ordinary file")
    elif _is_zip(file):
        with path.open("rb") as stream:
            yield from _in_zip(stream, file.parts, _Allowance(MOST_PER_ZIP, MOST_FILES_PER_ZIP), 1)
    elif path.stat().st_size > MOST_PER_FILE:
        yield _too_large(file)
    else:
        yield File(file.parts, path.read_bytes())


def _in_zip(
    stream: IO[bytes], parts: tuple[str, ...], left: _Allowance, depth: int
) -> Iterator[File]:
    try:
        archive = zipfile.ZipFile(stream)
    except Exception:
        yield File(parts, problem="is a damaged zip")
        return
    members = [member for member in archive.infolist() if not member.filename.endswith(("/", "\\"))]
    size = sum(member.file_size for member in members)  # zipfile gives no more than is declared
    if size > left.size or len(members) > left.files or depth > DEEPEST:
        limits = f"{MOST_PER_ZIP // MEGABYTE} MB unpacked, {MOST_FILES_PER_ZIP} files"
        yield File(parts, problem=f"is past the limits of {limits} and {DEEPEST} zips deep")
        return
    left.size -= size
    left.files -= len(members)
    if not members:
        yield File(parts, problem="is an empty zip")
    for member in members:
        file = File(parts + _parts(member))
        if member.file_size > MOST_PER_FILE:
            file = _too_large(file)
        elif not file.is_clutter:
            try:
                with archive.open(member) as packed:
                    file.content = packed.read(member.file_size + 1)
            except Exception:  # each method of compression has errors of its own
                file.problem = "is damaged, or needs a password"
        if file.content and _is_zip(file):
            yield from _in_zip(io.BytesIO(file.content), file.parts, left, depth + 1)
        else:
            yield file


def _parts(member: zipfile.ZipInfo) -> tuple[str, ...]:
    """A member's path, with nothing in it that could lead out of a folder."""
    name = member.filename
    with suppress(UnicodeError):  # many programs write UTF-8, and do not say so
        name = name.encode("cp437").decode()
    parts = [re.sub(r'[\x00-\x1f:*?"<>|]', "_", part) for part in re.split(r"[/\\]", name)]
    return tuple(part for part in parts if part.strip(". ")) or ("unnamed",)


def _is_zip(file: File) -> bool:
    return file.parts[-1].lower().endswith(".zip")


def _too_large(file: File) -> File:
    return File(file.parts, problem=f"is larger than {MOST_PER_FILE // MEGABYTE} MB")
