"""Feedback on the exercises. Each `sheet` module holds the judges of one exercise sheet."""

from . import (  # noqa: F401 - importing a sheet registers its judges
    sheet01,
    sheet02,
    sheet03,
    sheet04a,
    sheet04b,
    sheet05a,
    sheet05b,
    sheet06,
    sheet07,
    sheet08,
)
from .verdicts import check, require

__all__ = ["check", "require"]
