"""Copy the sufp-lab course and open it, or set and grade its exercises."""

import argparse
import sys
from pathlib import Path

from ..model.errors import SufpError
from .copying import copy_course
from .grading import CELL_SECONDS, grade, release
from .launch import launch


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sufp-lab", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)

    def add(name: str, summary: str, default: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        where = f"the course folder (default: {default})"
        command.add_argument(
            "folder", metavar="DIR", nargs="?", type=Path, default=default, help=where
        )
        return command

    start = add("start", "Copy the course to DIR, and open it in JupyterLab.", "sufp-course")
    start.epilog = "Other options go to JupyterLab. Write them with =, as in --port=8890."
    start.add_argument("--no-launch", action="store_true", help="only copy")
    start.add_argument("--solutions", action="store_true", help="copy the solutions too")
    add("release", "Make exercises/ from solutions/, and prepare the gradebook.", ".")
    marking = add("grade", "Grade submitted/, and write feedback/ and grades.csv.", ".")
    marking.add_argument(
        "--timeout", type=int, default=CELL_SECONDS, help="seconds per cell (default: %(default)s)"
    )
    return parser


def main() -> None:
    """The entry point of `sufp-lab`."""
    parser = _parser()
    options, for_jupyter = parser.parse_known_args()
    if for_jupyter and (options.command != "start" or options.no_launch):
        parser.error(f"unrecognized arguments: {' '.join(for_jupyter)}")
    folder = options.folder.expanduser().resolve()
    try:
        if options.command == "release":
            release(folder)
        elif options.command == "grade":
            sys.exit(0 if grade(folder, options.timeout) else 1)
        else:
            copy_course(folder, options.solutions)
            if not options.no_launch:
                launch(folder, for_jupyter)
    except (SufpError, OSError) as error:
        sys.exit(f"sufp-lab: {error}")
