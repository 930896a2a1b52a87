"""The approximation algorithms of thesis chapter 6: a small side, a large side, Theorem 3.1."""

from dataclasses import dataclass, replace

from ..model.errors import InputError, NotApplicableError
from ..model.hierarchy import require, why_not
from ..model.instance import Instance, require_instance
from ..model.numbers import proportion, whole
from ..model.plan import Plan
from . import factors
from .combining import combine, split
from .grouping import group_and_round
from .small import from_one_end
from .subroutines import (
    EQUAL_COLOURS,
    INTERVALS,
    LP_VERTEX,
    STACK,
    SUBTREE_DP,
    UNEQUAL_COLOURS,
    LargeSubroutine,
    SmallEqual,
    SmallUnequal,
)

Chosen = dict[str, float]  # the parameters that the caller has fixed


@dataclass(frozen=True)
class SplitAlgorithm:
    """A row of the thesis's results table: split at δ, plan both sides, and keep the better."""

    problem: str
    delta: float
    small: SmallEqual | SmallUnequal
    large: LargeSubroutine
    tuned_large: LargeSubroutine | None = None  # a better large side than the thesis's
    k: int | None = None  # the k that the problem fixes, if it does
    nba: bool = False

    @property
    def takes(self) -> set[str]:
        return {"delta", self.small.parameter}

    def large_side(self, tuned: bool) -> LargeSubroutine:
        return self.tuned_large if tuned and self.tuned_large else self.large

    def k_of(self, instance: Instance, tuned: bool) -> int:
        if self.large_side(tuned).k_counts_children:
            return instance.tree.arity
        return self.k or instance.k

    def settings(self, k: int, tuned: bool, chosen: Chosen) -> tuple[float, float]:
        """δ, and then q or α."""
        if tuned:
            return self.small.tune(self.large_side(tuned), k, **chosen)
        delta = chosen.get("delta", self.delta)
        return delta, chosen.get(self.small.parameter, self.small.thesis_setting(k))

    def factor(self, k: int, tuned: bool, chosen: Chosen) -> float:
        delta, parameter = self.settings(k, tuned, chosen)
        total = self.small.factor(delta, parameter, k) + self.large_side(tuned).factor(delta, k)
        return round(total, 9)

    def plan(self, instance: Instance, k: int, tuned: bool, chosen: Chosen) -> Plan:
        delta, parameter = self.settings(k, tuned, chosen)
        smalls, larges = split(from_one_end(instance) if self.k == 1 else instance, delta)
        small_plan = self.small.plan(smalls, delta, parameter, k)
        large_plan = self.large_side(tuned).plan(larges, delta, k)
        return combine(small_plan, large_plan)


class GroupingAlgorithm:
    """The last row of the table, which groups the sizes and has no parameters."""

    problem, k, nba = "UfpTree-kSpider", None, True
    takes: set[str] = set()

    def k_of(self, instance: Instance, tuned: bool) -> int:
        return instance.k

    def factor(self, k: int, tuned: bool, chosen: Chosen) -> float:
        return factors.published_grouping(k)

    def plan(self, instance: Instance, k: int, tuned: bool, chosen: Chosen) -> Plan:
        return group_and_round(instance)


TINY = factors.THESIS_DELTA

THEOREMS: dict[str, SplitAlgorithm | GroupingAlgorithm] = {
    "6.1": SplitAlgorithm("sRapPath", 1 / 6, SmallEqual(), INTERVALS, k=1),
    "6.2": SplitAlgorithm("sUfpPath", TINY, SmallUnequal("4.7"), LP_VERTEX, k=1, nba=True),
    "6.3": SplitAlgorithm("sUfpTree", TINY, SmallUnequal("4.8"), UNEQUAL_COLOURS, k=2, nba=True),
    "6.4": SplitAlgorithm(
        "sRapTree-kSpider", 1 / 4, SmallEqual(), EQUAL_COLOURS, tuned_large=STACK
    ),
    "6.5": SplitAlgorithm("sRapTree", 1 / 4, SmallEqual(), EQUAL_COLOURS, tuned_large=STACK, k=2),
    "6.6": SplitAlgorithm("sUfpTree-kSpider", TINY, SmallUnequal("4.4"), UNEQUAL_COLOURS, nba=True),
    "6.7": SplitAlgorithm("sRapkTree-Subtree", 1 / 4, SmallEqual(), SUBTREE_DP, tuned_large=STACK),
    "6.8": GroupingAlgorithm(),
}


def approximate(
    instance: Instance,
    theorem: str | None = None,
    tuned: bool = False,
    delta: float | None = None,
    q: float | None = None,
    alpha: float | None = None,
) -> Plan:
    """The plan of Theorem "6.1" to "6.8", with its guarantee and its factor.

    The default theorem has the least factor of those that apply and take the parameters given.
    Parameters left out are the thesis's. With `tuned=True` they minimise the factor instead, and
    large tasks on a tree with equal capacities are chosen by the stack algorithm.

    >>> from sufp_lab import examples
    >>> plan = approximate(examples.adaptivity_gap())
    >>> plan.theorem, plan.factor, plan.guarantee
    ('6.1', 36.0, 1.0)
    """
    require_instance(instance)
    given = {"delta": delta, "q": q, "alpha": alpha}
    chosen = {name: proportion(value, name) for name, value in given.items() if value is not None}
    if theorem is None:
        theorem = _least_factor(instance, tuned, chosen)
    row = algorithm_of(theorem, *chosen)
    require(instance, row.problem, theorem, row.nba)

    k = row.k_of(instance, tuned)
    factor = row.factor(k, tuned, chosen)
    return replace(row.plan(instance, k, tuned, chosen), theorem=theorem, factor=factor)


def theorem_factor(theorem: str, k: int = 1, tuned: bool = False, **parameters: float) -> float:
    """The factor of Theorem "6.1" to "6.8", perhaps at another `delta`, `q` or `alpha`.

    >>> theorem_factor("6.2"), theorem_factor("6.7", k=3)
    (6310.18, 797.0)
    """
    row = algorithm_of(theorem, *parameters)
    return row.factor(row.k or whole(k, "k", 1), tuned, parameters)


def algorithm_of(theorem: str, *parameters: str) -> SplitAlgorithm | GroupingAlgorithm:
    """A theorem's row, provided that it takes these parameters."""
    if not isinstance(theorem, str) or theorem not in THEOREMS:
        raise InputError(f"theorem is {theorem!r}; give one of the strings '6.1' to '6.8'.")
    for name in parameters:
        if name not in THEOREMS[theorem].takes:
            raise InputError(f"Theorem {theorem} has no parameter {name}; leave it out.")
    return THEOREMS[theorem]


def _least_factor(instance: Instance, tuned: bool, chosen: Chosen) -> str:
    reasons = {t: why_not(instance, row.problem, row.nba) for t, row in THEOREMS.items()}
    applicable = [t for t in THEOREMS if reasons[t] is None]
    if not applicable:
        raise NotApplicableError(
            f"No theorem applies: {reasons['6.7']}, and {reasons['6.6']}. "
            "solve(instance) plans any instance, without a guarantee."
        )
    takers = [t for t in applicable if set(chosen) <= THEOREMS[t].takes]
    if not takers:
        raise InputError(
            f"Of the theorems that apply ({', '.join(applicable)}), none takes "
            f"{' and '.join(chosen)}. q is for equal capacities, and alpha needs the Nba."
        )

    def rank(theorem: str) -> tuple[float, bool]:
        row = THEOREMS[theorem]
        is_general = row.k is None  # a tie goes to the more special problem
        return row.factor(row.k_of(instance, tuned), tuned, {}), is_general

    return min(takers, key=rank)
