"""A class's own edition of the course, which its students get in place of the package's.

`exercises/handout.json` lists its files and sheets. A folder that has this list is a handout.
"""

import io
import json
import zipfile
from pathlib import Path, PurePosixPath
from typing import Any

from sufp_lab.model.errors import InputError

from ..storage import HANDOUT, digest, write, zipped
from .fingerprints import fingerprint

FORMAT = 1
ARCHIVE = "handout.zip"


def write_handout(
    folder: Path, files: dict[str, bytes], sheets: dict[str, Any], unlisted: dict[str, bytes]
) -> None:
    """List `files` and `sheets`, and zip it all. The `unlisted` go into no course folder."""
    known = {name: {fingerprint(name, content): digest(content)} for name, content in files.items()}
    listing = json.dumps({"format": FORMAT, "sheets": sheets, "files": known}, indent=1).encode()
    write(folder / HANDOUT, listing)
    write(folder / ARCHIVE, zipped(files | unlisted | {HANDOUT: listing}))


def read_handout(source: Path) -> dict[str, bytes]:
    """The content of each file of a handout, zipped or not, by name."""
    if (source / "gradebook.db").exists():  # a class folder, whose own docs are the teacher's
        source = source / ARCHIVE
    try:
        top = source if source.is_dir() else zipfile.Path(io.BytesIO(source.read_bytes()))
        names = [*json.loads((top / HANDOUT).read_bytes())["files"], HANDOUT]
        if not all(map(_stays_inside, names)):
            raise ValueError("it lists a file outside itself")
        return {name: (top / name).read_bytes() for name in names}
    except (OSError, ValueError, LookupError, TypeError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{source} is not a whole handout ({error}). Name the {ARCHIVE} that "
            "`sufp-lab release` made, or the folder that it unpacks to."
        ) from None


def _stays_inside(name: str) -> bool:
    path = PurePosixPath(name.replace("\\", "/"))
    return not (path.is_absolute() or ".." in path.parts or ":" in path.parts[0])
