"""The chapters of the course. Each is a folder here, and nothing else lists them.

The folder `ch03_combining` belongs to the lesson and the sheet called `03_combining`. It holds:

- `__init__.py`, whose docstring is the title;
- `judges.py`, for the exercises on the sheet, and any modules with their cases or pictures;
- `questions.toml`, for `predict`. Notebooks ask by name, so a question's name never changes;
- a module for each explorer, named after it.
"""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import NamedTuple


class Chapter(NamedTuple):
    """A lesson and its sheet, whose notebooks are called `name`."""

    name: str
    title: str
    package: str
    folder: Path


def _chapters() -> dict[str, Chapter]:
    found = {}
    for module in pkgutil.iter_modules(__path__):
        package = import_module(f"{__name__}.{module.name}")
        name = module.name.removeprefix("ch")
        number = name.split("_")[0]
        found[number] = Chapter(
            name, str(package.__doc__), package.__name__, Path(*package.__path__)
        )
    return found


CHAPTERS = _chapters()  # by number, in order
