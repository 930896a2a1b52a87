"""Large tasks: choose a set that is sure to fit, and attempt just that (thesis chapter 5)."""

from bisect import bisect_right
from collections.abc import Iterable

from ..model.errors import SufpError
from ..model.hierarchy import require
from ..model.instance import Instance, require_instance
from ..model.plan import Plan
from . import factors
from .colouring import colour
from .combining import require_side
from .disjoint import best_disjoint
from .lp import solve_lp, solve_unit_lp
from .small import from_one_end, legs
from .stack_disjoint import stack_disjoint


def _sure_plan(
    instance: Instance, chosen: Iterable[str], factor: float, theorem: str, **used: float
) -> Plan:
    """No chosen task is in another's way, so the expected payoff is exactly Σ ṽ_t."""
    order = tuple(sorted(chosen, key=instance.index))
    worth = sum((instance.effective_value[t] for t in order), 0.0)
    return Plan(order, (), worth, factor, theorem, used)


def unit_lp_bound(instance: Instance, delta: float) -> tuple[float, float]:
    """Both sides of Lemma 5.1 (equal capacities) or Lemma 5.4, for δ-large tasks.

    Returns φ′(⌊c⌋), and the (δ/2)·φ(c + 1) or (δ/3)·φ(c + 1) that it is proved to reach.
    """
    require_instance(instance)
    if instance.tree.has_equal_capacities:
        theorem, loss = "5.1", 2
    else:
        theorem, loss = "5.4", 3
    require_side(instance, delta, "large", theorem)
    return solve_unit_lp(instance).value, delta / loss * solve_lp(instance).value


def large_equal_path(instance: Instance, delta: float) -> Plan:
    """Theorem 5.2: on a path with equal capacities, the best set of disjoint intervals."""
    require_instance(instance)
    require(instance, "sRapPath", "5.2")
    require_side(instance, delta, "large", "5.2")
    instance = from_one_end(instance)
    span = {t: route.runs[0] for t, route in instance.routes.items()}
    names = sorted(span, key=lambda t: span[t].stop)
    stops = [span[t].stop for t in names]
    before = [bisect_right(stops, span[t].start) for t in names]  # how many end by t's start

    best = [0.0]  # best[i]: the most that the first i intervals can give
    for i, t in enumerate(names):
        best.append(max(best[i], instance.effective_value[t] + best[before[i]]))
    chosen, i = [], len(names)
    while i > 0:
        if best[i] > best[i - 1]:
            chosen.append(names[i - 1])
            i = before[i - 1]
        else:
            i -= 1
    return _sure_plan(instance, chosen, factors.large_disjoint(delta, 1), "5.2", delta=delta)


def large_equal_spiders(instance: Instance, delta: float, k: int | None = None) -> Plan:
    """Theorem 5.3: spiders on equal capacities. Colour L′(1) and keep the best colour."""
    require_instance(instance)
    require(instance, "sRapTree-kSpider", "5.3")
    require_side(instance, delta, "large", "5.3")
    k = legs(instance, k)
    factor = factors.large_equal_spiders(delta, k)
    return _sure_plan(instance, colour(instance).best, factor, "5.3", delta=delta, k=k)


def whole_vertex(instance: Instance) -> tuple[str, ...]:
    """On a path every vertex of L′(⌊c⌋) is whole. These are the tasks of an optimal one."""
    x = solve_unit_lp(instance).x
    if any(1e-6 < share < 1 - 1e-6 for share in x.values()):
        raise SufpError("HiGHS returned a fractional point of L′, which cannot be a vertex.")
    return tuple(t for t in x if x[t] > 0.5)


def large_unequal_path(instance: Instance, delta: float) -> Plan:
    """Theorem 5.5: on a path under the Nba, an optimal vertex of L′(⌊c⌋) is already integral."""
    require_instance(instance)
    require(instance, "sUfpPath", "5.5", nba=True)
    require_side(instance, delta, "large", "5.5")
    chosen = whole_vertex(instance)
    return _sure_plan(instance, chosen, factors.large_unequal_path(delta, 1), "5.5", delta=delta)


def large_unequal_spiders(instance: Instance, delta: float, k: int | None = None) -> Plan:
    """Theorem 5.8: spiders under the Nba. Colour L′(⌊c⌋) and keep the best colour."""
    require_instance(instance)
    require(instance, "sUfpTree-kSpider", "5.8", nba=True)
    require_side(instance, delta, "large", "5.8")
    k = legs(instance, k)
    factor = factors.large_unequal_spiders(delta, k)
    return _sure_plan(instance, colour(instance).best, factor, "5.8", delta=delta, k=k)


def large_equal_subtrees(instance: Instance, delta: float = 0.6) -> Plan:
    """Theorem 5.11: any subtrees of a k-ary tree with equal capacities, by the DP of Theorem 5.9.

    The factor holds against OPT, by the stack algorithm's certificate (lesson 07).
    """
    require_instance(instance)
    require(instance, "sRapkTree-Subtree", "5.11")
    require_side(instance, delta, "large", "5.11")
    k, chosen = instance.tree.arity, best_disjoint(instance).order
    factor = factors.large_equal_subtrees(delta, k)
    return _sure_plan(instance, chosen, factor, "5.11", delta=delta, k=k)


def large_by_stack(instance: Instance, delta: float, k: int | None = None) -> Plan:
    """Any subtrees on equal capacities, with factor 2k/δ: Lemma 5.1 and the stack algorithm."""
    require_instance(instance)
    require(instance, "sRapTree-kSubtree", "A")
    require_side(instance, delta, "large", "A")
    k = legs(instance, k)
    factor = factors.large_disjoint(delta, k)
    return _sure_plan(instance, stack_disjoint(instance).order, factor, "A", delta=delta, k=k)
