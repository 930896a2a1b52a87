"""What a class has made of the course: its own list of sheets, their points, and its own judges."""

import json
import sys
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from sufp_lab.model.errors import InputError

from ..storage import HANDOUT, JUDGES
from .progress_store import course_folder

OWN_JUDGES = "sufp_course.own_judges"  # their modules are named from this


def handed_out() -> dict[str, dict[str, Any]] | None:
    """By number, the `name`, `title` and `exercises` of each sheet, if this folder is a handout."""
    folder = course_folder()
    if folder is None or not (folder / HANDOUT).exists():
        return None
    try:
        return dict(json.loads((folder / HANDOUT).read_bytes())["sheets"])
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{folder / HANDOUT} is damaged. Copy it from your handout.") from None


def load_own_judges(sheet: str) -> None:
    """Run the judges that lie beside this sheet, if it has any."""
    if folder := course_folder():
        homes = [home for home in folder.glob("exercises/*") if _number(home) == sheet]
    else:
        homes = [Path.cwd()]
    for home in homes:
        if (home / JUDGES).is_file() and not (home / "__init__.py").exists():
            _run(home / JUDGES, (home / JUDGES).read_bytes())


def _number(home: Path) -> str:
    return home.name.split("_")[0]


@cache
def _run(path: Path, source: bytes) -> None:
    module = ModuleType(f"{OWN_JUDGES}_{_number(path.parent)}")
    sys.modules[module.__name__] = module
    exec(compile(source, path, "exec"), vars(module))
