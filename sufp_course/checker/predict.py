"""The questions that the lessons ask before a cell is run."""

import tomllib
from typing import Any

from sufp_lab import InputError
from sufp_lab.display import quiz

from ..chapters import CHAPTERS


def questions() -> dict[str, dict[str, Any]]:
    """The arguments of `quiz` for every question, by name."""
    found: dict[str, dict[str, Any]] = {}
    for chapter in CHAPTERS.values():
        for path in chapter.folder.glob("questions.toml"):
            found |= tomllib.loads(path.read_text("utf-8"))
    return found


def predict(name: str) -> None:
    """Ask one of the course's questions by name, so that its cell does not give it away.

    Args:
        name: The question's name in its chapter's `questions.toml`.

    Example:
        >>> predict("the best price")  # doctest: +SKIP
    """
    known = questions()
    if name not in known:
        raise InputError(f"The course has no question {name!r}. To ask your own, use quiz.")
    quiz(**known[name])
