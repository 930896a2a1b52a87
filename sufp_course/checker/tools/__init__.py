"""What the judges are written with. docs/exercises.md shows how."""

from ..registry import exercise, written
from .answers import EPSILON, as_list, as_names, as_number, as_parts
from .by_hand import Judged, Members, Number, compare, false_step, near
from .findings import Wrong, achieved, at_least, illustrate, need, show_bars
from .functions import guarded, try_on
from .instances import built, is_disjoint, one_edge, small_instances
from .own_work import own_work

__all__ = [
    "EPSILON",
    "Judged",
    "Members",
    "Number",
    "Wrong",
    "achieved",
    "as_list",
    "as_names",
    "as_number",
    "as_parts",
    "at_least",
    "built",
    "compare",
    "exercise",
    "false_step",
    "guarded",
    "illustrate",
    "is_disjoint",
    "near",
    "need",
    "one_edge",
    "own_work",
    "show_bars",
    "small_instances",
    "try_on",
    "written",
]
