"""Copy the sufp-lab course and open it, check your sheets, or set and grade them."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sufp_lab import SufpError, __version__

from . import grading
from .checker.output import escape_unprintable
from .grading.class_folder import has_nbgrader
from .migrations import migrate_class_folder, migrate_study_folder
from .runner.execution import CELL_SECONDS
from .workspace.folder import STUDY, Folder, study_folder
from .workspace.handout import read_handout
from .workspace.launch import launch
from .workspace.self_check import check_sheets
from .workspace.update import copy_course, update

FOR_JUPYTER = "Other options go to JupyterLab. Write them with =, as in --port=8890."


def start(options: argparse.Namespace) -> None:
    """Copy or update the course in DIR, and open it."""
    folder = study_folder(options.folder)
    migrate_study_folder(folder)
    if options.handout:
        update(Folder(folder), read_handout(options.handout.expanduser()))
    else:
        copy_course(folder, options.solutions)
    if folder != options.folder:
        os.chdir(folder)  # a notebook named on the command line is the working copy's
    if options.opens_jupyter:
        _launch(folder, options.for_jupyter)


def check(options: argparse.Namespace) -> None:
    """Run your sheets from the top, each in a fresh kernel, and say what is right."""
    wanted = " ".join(options.sheet).replace(",", " ").split()
    has_passed = check_sheets(study_folder(options.folder), wanted)
    sys.exit(0 if has_passed else 1)


def author(options: argparse.Namespace) -> None:
    """Open the files in DIR as they are, with Formgrader."""
    grading.prepare(options.folder)
    _launch(options.folder, options.for_jupyter)


def release(options: argparse.Namespace) -> None:
    """Check solutions/, and make exercises/, the handout and the gradebook from it."""
    _open_class(options.folder)
    grading.release(options.folder)


def grade(options: argparse.Namespace) -> None:
    """Grade submitted/, and write feedback/ and grades.csv."""
    _open_class(options.folder)
    is_all_graded = grading.grade(
        options.folder,
        seconds=options.timeout,
        student=options.student,
        sheet=options.sheet,
        jobs=options.jobs,
        force=options.force,
        roster=options.roster,
        replace=options.replace,
        unconfined=options.unconfined,
    )
    sys.exit(0 if is_all_graded else 1)


def _launch(folder: Path, arguments: list[str]) -> None:
    if (folder / "nbgrader_config.py").exists() and has_nbgrader():
        from .grading.nbgrader_adapter import set_up_formgrader

        migrate_class_folder(folder)
        os.chdir(folder)  # where Formgrader looks for the class
        arguments = set_up_formgrader() + arguments
    launch(folder, arguments)


def _open_class(folder: Path) -> None:
    grading.prepare(folder)
    migrate_class_folder(folder)


def _add_command(
    commands: Any, run: Callable[[argparse.Namespace], None], folder: str = "."
) -> argparse.ArgumentParser:
    """A command that takes a folder. Its name and summary are those of `run`."""
    summary = run.__doc__
    command = commands.add_parser(
        run.__name__, help=summary, description=summary, allow_abbrev=False
    )
    where = f"the course folder (default: {folder})"
    command.add_argument("folder", metavar="DIR", nargs="?", type=Path, default=folder, help=where)
    command.set_defaults(run=run, opens_jupyter=False)
    return command


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sufp-lab", description=__doc__)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    command = _add_command(commands, start, folder="sufp-course")
    command.epilog = f"If DIR is a clone of the course, the copy goes in DIR/{STUDY}. {FOR_JUPYTER}"
    command.set_defaults(opens_jupyter=True)
    command.add_argument(
        "--no-launch", dest="opens_jupyter", action="store_false", help="only copy"
    )
    command.add_argument("--solutions", action="store_true", help="copy the solutions too")
    command.add_argument(
        "--from", dest="handout", type=Path, help="copy your class's handout, a zip or a folder"
    )

    command = _add_command(commands, check)
    command.epilog = "It changes no file. It exits with 0 if each checked core exercise is right."
    command.add_argument(
        "--sheet", action="append", default=[], help="only this sheet, or these: 03, or 03,04a"
    )

    command = _add_command(commands, author)
    command.epilog = FOR_JUPYTER
    command.set_defaults(opens_jupyter=True)

    _add_command(commands, release)

    command = _add_command(commands, grade)
    command.add_argument(
        "--timeout", type=int, default=CELL_SECONDS, help="seconds per cell (default: %(default)s)"
    )
    command.add_argument(
        "--roster", type=Path, metavar="FILE", help="the class list, which is kept"
    )
    command.add_argument("--student", help="grade only this student")
    command.add_argument("--sheet", help="grade only this sheet, such as 04a")
    command.add_argument("--jobs", type=int, help="submissions to run at once (default: all cores)")
    command.add_argument("--force", action="store_true", help="run unchanged submissions too")
    command.add_argument(
        "--replace", action="store_true", help="let this --student's new --sheet replace its mark"
    )
    command.add_argument(
        "--unconfined", action="store_true", help="use no sandbox; only for a virtual machine"
    )
    return parser


def main() -> None:
    """The `sufp-lab` command."""
    escape_unprintable()
    parser = _parser()
    options, for_jupyter = parser.parse_known_args()
    if for_jupyter and not options.opens_jupyter:
        parser.error(f"unrecognized arguments: {' '.join(for_jupyter)}")
    options.for_jupyter = for_jupyter
    options.folder = options.folder.expanduser().resolve()
    try:
        options.run(options)
    except (SufpError, OSError) as error:
        sys.exit(f"sufp-lab: {error}")


if __name__ == "__main__":
    main()
