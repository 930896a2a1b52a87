"""The instructor's folder: its settings and its gradebook."""

import importlib.util
import sqlite3
from contextlib import closing
from pathlib import Path

from sufp_lab.model.errors import InputError

from ..storage import COURSE, HANDOUT, visible_files
from ..workspace.update import FOR_TESTING

FORMAT = 1  # of the gradebook and all beside it; migrations.py brings earlier ones up to this
STORE = ".grading"  # the sheets as handed out, the class list, the secret, and what was exported
UNREADABLE = (
    "gradebook.db cannot be read ({}). Close whatever is using it, or put back a copy from "
    ".backup/."
)

CONFIG = """\
c = get_config()
c.CourseDirectory.source_directory = "solutions"
c.CourseDirectory.release_directory = "exercises"
c.ClearSolutions.code_stub = {"python": "# YOUR ANSWER HERE"}
c.ClearSolutions.text_stub = "*Double-click here, and write your answer.*"
c.ClearMarkScheme.enforce_metadata = False  # worked explanations are cells of their own
"""


def has_nbgrader() -> bool:
    return importlib.util.find_spec("nbgrader") is not None


def prepare(folder: Path) -> list[str]:
    """Check that we can work in `folder`, and return the names of its sheets."""
    if not has_nbgrader():
        raise InputError("This needs nbgrader. Install sufp-lab with its [instructor] extra.")
    sheets = sorted(path.name for path in folder.glob("solutions/[!.]*") if path.is_dir())
    if not sheets:
        raise InputError(
            f"{folder} has no solutions/. Run: sufp-lab start DIR --solutions --no-launch"
        )
    if not (folder / "nbgrader_config.py").exists():
        (folder / "nbgrader_config.py").write_text(CONFIG)
    return sheets


def format_of(folder: Path) -> int:
    """The gradebook itself holds it, so a copy that is put back from .backup/ has its own."""
    try:
        with closing(sqlite3.connect(folder / "gradebook.db")) as database:
            (found,) = database.execute("PRAGMA user_version").fetchone()
    except sqlite3.DatabaseError as error:
        raise InputError(UNREADABLE.format(error)) from None
    if found > FORMAT:
        raise InputError("gradebook.db is from a newer sufp-lab. Upgrade this one.")
    return found


def set_format(folder: Path) -> None:
    with closing(sqlite3.connect(folder / "gradebook.db")) as database:
        database.execute(f"PRAGMA user_version = {FORMAT}")


def given_files(folder: Path) -> tuple[str, ...]:
    """How the paths end of what comes with the course, in a whole folder that is handed in."""
    tops = [(top, part) for top in (folder, COURSE) for part in ("notebooks", "docs")]
    names = [name for top, part in tops for name, _ in visible_files(top, part)]
    names += [*FOR_TESTING, HANDOUT, "README.md", "LICENSE", "requirements.txt"]
    return (*(f"/{name}" for name in names), "-py3-none-any.whl")
