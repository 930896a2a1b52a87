"""The exact expected payoff of a given strategy."""

from typing import Any

import numpy as np

from ..model.instance import Instance, require_instance
from ..model.plan import Plan, as_plan
from .enumeration import MAX_STATES, Budget, budgeted, distinct, finite_size, shared_edges
from .rules import Policy, State, as_policy, ask, attempt


def expected_payoff(instance: Instance, strategy: Any, *, max_states: int = MAX_STATES) -> float:
    """The expected payoff of an order, a `Plan`, or a policy that tosses no coins of its own.

    Every outcome is accounted for, so sizes must have finitely many values.

    >>> from sufp_lab import examples
    >>> expected_payoff(examples.adaptivity_gap(), ["A", "B", "C"])
    1.5
    """
    require_instance(instance)
    with budgeted("expected_payoff", max_states) as budget:
        if policy := as_policy(strategy):
            return _of_policy(instance, policy, budget)
        paid = chances_paid(instance, as_plan(instance, strategy), budget)
        return float(sum(instance[name].value * chance for name, chance in paid.items()))


def chances_paid(instance: Instance, plan: Plan, budget: Budget) -> dict[str, float]:
    """Each attempted task's chance of being paid, from the distribution of what is left."""
    coins = {t: p for t, p in zip(plan.order, plan.probabilities, strict=True) if p > 0}
    sizes = {name: finite_size(instance[name]) for name in coins}
    capacities, runs = shared_edges(instance, coins, budget)
    last_use = np.full(len(capacities), -1)
    for turn, name in enumerate(coins):
        for run in runs[name]:
            last_use[run] = turn

    residual, paid = capacities[:, None].copy(), {}  # a column for each state
    chance: np.ndarray = np.ones(1)
    for turn, (name, heads) in enumerate(coins.items()):
        size, states = sizes[name], len(chance)
        budget.spend(states * (len(size.values) + (heads < 1)) * (1 + len(capacities) / 8))
        after = np.tile(residual, len(size.values))
        weight = heads * np.outer(size.probabilities, chance).ravel()
        pays = attempt(after, runs[name], np.repeat(instance.grid.outcomes(size), states))
        paid[name] = float(weight[pays].sum())
        if heads < 1:
            after, weight = np.hstack([after, residual]), np.r_[weight, (1 - heads) * chance]
        after = after.clip(0)
        after[last_use <= turn] = 0  # forget the edges that no later task uses
        varies = (after != after[:, :1]).any(axis=1)
        varies[0] = True
        chosen, group = distinct(after[varies])
        residual, chance = after[:, chosen], np.bincount(group, weight)
    return paid


def _of_policy(instance: Instance, policy: Policy, budget: Budget) -> float:
    """Walk the policy's whole decision tree."""
    total, stack = 0.0, [(State.start(instance), 1.0)]
    while stack:
        state, chance = stack.pop()
        if (name := ask(policy, state)) is None:
            total += chance * state.payoff
            continue
        outcomes = finite_size(instance[name]).outcomes
        budget.spend(len(outcomes) * (100 + 5 * len(instance) + len(instance.tree.edges)))
        stack += [(state.after(name, size), chance * p) for size, p in outcomes]
    return total
