"""The explorers of the lessons. Each function returns an `Explorer`."""

from .bins import bins_and_colours
from .case_study import budget
from .linear_programs import extra_capacity, price
from .outcomes import half_full, outcome_line
from .playing import game
from .potentials import bend
from .results import eight_problems, landscape
from .ruin import fortune
from .small_equal import claims, coins
from .small_unequal import alpha_region
from .splitting import delta_split
from .subtree_table import dp_table
from .tails import tail_bounds

__all__ = [
    "alpha_region",
    "bend",
    "bins_and_colours",
    "budget",
    "claims",
    "coins",
    "delta_split",
    "dp_table",
    "eight_problems",
    "extra_capacity",
    "fortune",
    "game",
    "half_full",
    "landscape",
    "outcome_line",
    "price",
    "tail_bounds",
]
