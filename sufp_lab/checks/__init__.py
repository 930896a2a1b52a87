"""Forwards a released import to `sufp_course`."""

from sufp_course import check, piece, progress, require, review

from . import tools as tools

__all__ = ["check", "piece", "progress", "require", "review"]
