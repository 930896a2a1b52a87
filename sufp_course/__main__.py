"""Copy the sufp-lab course and open it, check your sheets, or set and grade them."""

import argparse
import sys

from sufp_lab import SufpError, __version__

from .checker.output import escape_unprintable
from .grading import cli as grading
from .workspace import cli as workspace


def main() -> None:
    """The `sufp-lab` command."""
    escape_unprintable()
    parser = argparse.ArgumentParser(prog="sufp-lab", description=__doc__)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    workspace.add_commands(commands)
    grading.add_commands(commands)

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
