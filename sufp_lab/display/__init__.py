"""Figures, drawing, quizzes, and the frame of an explorer. It is imported by itself."""

from typing import Any

from . import colours
from .controls import Stepper, slider
from .drawing import draw_bars, draw_policy, draw_run, draw_tasks, draw_tree, layout
from .explorer import Explorer
from .figures import figure, show
from .instances import show_instance
from .quizzes import quiz

_FORWARDED = ["explorers", "predict"]

__all__ = [
    "Explorer",
    "Stepper",
    "colours",
    "draw_bars",
    "draw_policy",
    "draw_run",
    "draw_tasks",
    "draw_tree",
    "figure",
    "layout",
    "quiz",
    "show",
    "show_instance",
    "slider",
]
__all__ += _FORWARDED


def __getattr__(name: str) -> Any:
    """Forwards two released imports to `sufp_course`, which is loaded only then."""
    if name not in _FORWARDED:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import sufp_course

    return getattr(sufp_course, name)
