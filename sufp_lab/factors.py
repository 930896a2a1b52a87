"""`sufp_lab.factors` is a shorter name for `sufp_lab.algorithms.factors`, as `os.path` is one."""

import sys

from .algorithms import factors
from .algorithms.factors import *  # noqa: F403 - for editors and type checkers

sys.modules[__name__] = factors
