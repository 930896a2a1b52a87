"""Forwards the `sufp-lab` script of an older editable install to `sufp_course.__main__`."""

from sufp_course.__main__ import main as main
