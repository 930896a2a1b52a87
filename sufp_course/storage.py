"""Where the course's own files are, and how any folder is read and written."""

import hashlib
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

from sufp_lab.files.file_io import replace_file

PACKAGE = Path(__file__).parent
# The lessons, sheets and notes are inside an installed package, and beside a clone's.
COURSE = PACKAGE / "content" if (PACKAGE / "content").is_dir() else PACKAGE.parent
HANDOUT = "exercises/handout.json"  # a folder that has this holds a class's own edition
JUDGES = "judges.py"  # beside a sheet, for the exercises that its instructor has added


def visible_files(root: Path, part: str = ".") -> Iterator[tuple[str, Path]]:
    """Each file at or below `root / part` that is not hidden, with its path from `root`."""
    for path in [root / part, *sorted((root / part).rglob("*"))]:
        name = path.relative_to(root)
        is_hidden = any(step.startswith((".", "__pycache__")) for step in name.parts)
        if path.is_file() and not is_hidden:
            yield name.as_posix(), path


def write(path: Path, content: bytes) -> None:
    """Write a file whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.is_file() and not path.is_symlink():
        path.chmod(0o644)  # nbgrader leaves its files read-only, which stops Windows
    replace_file(path, content)


def digest(content: bytes) -> str:
    """A short name for exactly these bytes, whichever way their lines end."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def back_up(folder: Path, path: Path) -> Path:
    """Copy a file into the folder's .backup/, and say where."""
    content = path.read_bytes()
    copy = folder / ".backup" / digest(content) / path.name
    write(copy, content)
    return copy


def zipped(files: dict[str, bytes]) -> bytes:
    """A zip of these contents, by name."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()
