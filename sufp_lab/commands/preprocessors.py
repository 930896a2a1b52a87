"""Forwards the import in older `nbgrader_config.py` files to `sufp_course.grading`."""

from sufp_course.grading.preprocessors import SANITIZE as SANITIZE
