"""Forwards a released import to `sufp_course.checker.tools`."""

from sufp_course.checker.tools import *  # noqa: F403
from sufp_course.checker.tools import __all__ as __all__
