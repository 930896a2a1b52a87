"""The approximation algorithms of thesis chapter 6: a small side, a large side, Theorem 3.1."""

from dataclasses import replace
from typing import NamedTuple

from ..model.errors import InputError, NotApplicableError
from ..model.hierarchy import require, why_not
from ..model.instance import Instance
from ..model.numbers import proportion, whole
from ..model.plan import Plan
from . import factors, large, small
from .combining import combine, split
from .grouping import group_and_round


class Row(NamedTuple):
    """A row of the thesis's results table."""

    problem: str
    nba: bool
    k: int | None  # the k that the problem fixes, if it does
    small: str | None  # the theorem for the small tasks
    delta: float | None


THEOREMS = {
    "6.1": Row("sRapPath", False, 1, "4.1", 1 / 6),
    "6.2": Row("sUfpPath", True, 1, "4.7", factors.THESIS_DELTA),
    "6.3": Row("sUfpTree", True, 2, "4.8", factors.THESIS_DELTA),
    "6.4": Row("sRapTree-kSpider", False, None, "4.1", 1 / 4),
    "6.5": Row("sRapTree", False, 2, "4.1", 1 / 4),
    "6.6": Row("sUfpTree-kSpider", True, None, "4.4", factors.THESIS_DELTA),
    "6.7": Row("sRapkTree-Subtree", False, None, "4.1", 1 / 4),
    "6.8": Row("UfpTree-kSpider", True, None, None, None),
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
    given = {"delta": delta, "q": q, "alpha": alpha}
    chosen = {name: proportion(value, name) for name, value in given.items() if value is not None}
    theorem = _least_factor(instance, tuned, chosen) if theorem is None else theorem
    row = _row(theorem, chosen)
    require(instance, row.problem, theorem, row.nba)
    if row.small is None:
        return group_and_round(instance)

    k = _k(instance, theorem, tuned)
    delta, second = _parameters(theorem, k, tuned, chosen)
    factor = theorem_factor(theorem, k, tuned, **chosen)
    smalls, larges = split(small.from_one_end(instance) if row.k == 1 else instance, delta)
    if row.small == "4.1":
        first = small.small_equal(smalls, delta, second, k)
    else:
        first = small.small_unequal(smalls, delta, second, row.small, k)
    plan = combine(first, _large_side(larges, theorem, tuned, delta, k))
    return replace(plan, theorem=theorem, factor=factor)


def theorem_factor(theorem: str, k: int = 1, tuned: bool = False, **parameters: float) -> float:
    """The factor of Theorem "6.1" to "6.8", perhaps at another `delta`, `q` or `alpha`.

    >>> theorem_factor("6.2"), theorem_factor("6.7", k=3)
    (6310.18, 797.0)
    """
    row = _row(theorem, parameters)
    k = row.k or whole(k, "k", 1)
    if row.small is None:
        return factors.published_grouping(k)
    delta, second = _parameters(theorem, k, tuned, parameters)
    if row.small != "4.1":
        total = small.unequal_factor(row.small, delta, second, k) + _loss(theorem, k) / delta
    elif theorem == "6.7" and not tuned:
        total = factors.small_equal(delta, second, k) + large.subtree_factor(delta, k)
    else:
        loss = 2 * k if tuned or theorem == "6.1" else 4 * k
        total = factors.small_equal(delta, second, k) + loss / delta
    return round(total, 9)


def _large_side(larges: Instance, theorem: str, tuned: bool, delta: float, k: int) -> Plan:
    if theorem == "6.1":
        return large.large_equal_path(larges, delta)
    if theorem == "6.2":
        return large.large_unequal_path(larges, delta)
    if theorem in ("6.3", "6.6"):
        return large.large_unequal_spiders(larges, delta, k)
    if tuned:
        return large.large_by_stack(larges, delta, k)
    if theorem == "6.7":
        return large.large_equal_subtrees(larges, delta)
    return large.large_equal_spiders(larges, delta, k)


def _loss(theorem: str, k: int) -> int:
    """With unequal capacities, the large side's factor is this over δ."""
    return 3 if theorem == "6.2" else 6 * k


def _k(instance: Instance, theorem: str, tuned: bool) -> int:
    if theorem == "6.7" and not tuned:
        return instance.tree.arity  # the thesis states 6.7 for k-ary trees
    return THEOREMS[theorem].k or instance.k


def _takes(row: Row) -> tuple[str, ...]:
    return () if row.small is None else ("delta", "q" if row.small == "4.1" else "alpha")


def _row(theorem: str, chosen: dict[str, float]) -> Row:
    if not isinstance(theorem, str) or theorem not in THEOREMS:
        raise InputError(f"theorem is {theorem!r}; give one of the strings '6.1' to '6.8'.")
    for name in chosen:
        if name not in _takes(THEOREMS[theorem]):
            raise InputError(f"Theorem {theorem} has no parameter {name}; leave it out.")
    return THEOREMS[theorem]


def _parameters(theorem: str, k: int, tuned: bool, chosen: dict[str, float]) -> tuple[float, float]:
    """δ, and then q or α."""
    row = THEOREMS[theorem]
    assert row.small and row.delta
    if tuned and row.small == "4.1":
        return factors.best_equal(**chosen)
    if tuned:
        return factors.best_unequal(k, _loss(theorem, k), **chosen)
    second = 1 / 2 if row.small == "4.1" else factors.thesis_alpha(row.small, k)
    return chosen.get("delta", row.delta), chosen.get(_takes(row)[1], second)


def _least_factor(instance: Instance, tuned: bool, chosen: dict[str, float]) -> str:
    reasons = {t: why_not(instance, row.problem, row.nba) for t, row in THEOREMS.items()}
    applicable = [t for t in THEOREMS if reasons[t] is None]
    if not applicable:
        raise NotApplicableError(
            f"No theorem applies: {reasons['6.7']}, and {reasons['6.6']}. "
            "solve(instance) plans any instance, without a guarantee."
        )
    takers = [t for t in applicable if set(chosen) <= set(_takes(THEOREMS[t]))]
    if not takers:
        raise InputError(
            f"Of the theorems that apply ({', '.join(applicable)}), none takes "
            f"{' and '.join(chosen)}. q is for equal capacities, and alpha needs the Nba."
        )
    takers.sort(key=lambda t: THEOREMS[t].k is None)  # a tie goes to the more special problem
    return min(takers, key=lambda t: theorem_factor(t, _k(instance, t, tuned), tuned))
