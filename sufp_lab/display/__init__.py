"""Figures, explorers and quizzes for notebooks."""

from . import colours, explorers
from .controls import slider
from .drawing import draw_bars, draw_policy, draw_run, draw_tasks, draw_tree
from .explorer import Explorer
from .figures import figure, show
from .overview import show_instance
from .quizzes import predict, quiz

__all__ = [
    "Explorer",
    "colours",
    "draw_bars",
    "draw_policy",
    "draw_run",
    "draw_tasks",
    "draw_tree",
    "explorers",
    "figure",
    "predict",
    "quiz",
    "show",
    "show_instance",
    "slider",
]
