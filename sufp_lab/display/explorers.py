"""Forwards a released import to `sufp_course.explorers`."""

from sufp_course.explorers import *  # noqa: F403
from sufp_course.explorers import __all__ as __all__
