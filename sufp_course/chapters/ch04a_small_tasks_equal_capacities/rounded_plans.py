"""Reading a plan that rounds the LP, for the judges of this sheet and the next."""

from itertools import pairwise

from ...checker.tools.prelude import *

TOLERANCE = 1e-5  # LP solvers are exact to about seven digits


def agree(number: float, other: float) -> bool:
    return math.isclose(number, other, rel_tol=TOLERANCE, abs_tol=1e-12)


def chances_of(plan: Any, instance: sl.Instance) -> dict[str, float]:
    """The chance of heads of each task that has one, in a plan that must go top-down."""
    need(isinstance(plan, sl.Plan), f"The result should be an sl.Plan, not {describe(plan)}.")
    coins = zip(plan.order, plan.probabilities, strict=True)
    chances = {instance[name].name: chance for name, chance in coins if chance > 0}
    depth = {name: instance.tree.depth[instance.top(name)] for name in chances}
    for first, second in pairwise(chances):
        need(
            depth[first] <= depth[second],
            f"The order is not top-down: {first} goes before {second}, whose top is shallower.",
        )
    return chances


def need_feasible(instance: sl.Instance, x: dict[str, float]) -> None:
    """Reject an x, read back from the coins, that L(c + c_min) does not allow."""
    advice = "Does each task have its own x, from `lp`, in the same order as its name?"
    load = lp_loads(instance, x)
    for name, share in x.items():
        need(share <= 1 + TOLERANCE, f"The coin of {name} stands for an x above 1. {advice}")
    for edge, capacity in instance.tree.capacity.items():
        limit = (capacity + instance.tree.c_min) * (1 + TOLERANCE)
        need(load[edge] <= limit, f"The x behind your coins overloads edge {edge}. {advice}")
