"""Theorems A to C as plain loops over pairs of tasks, and instances on their boundaries."""

from fractions import Fraction

import numpy as np
from reference import Reference, awkward

import sufp_lab as sl

HALF = Fraction(1, 2)


def later_total(ref, weights, t):
    return sum(weight for s, weight in weights.items() if ref.uses[s] & ref.uses[t])


def small_worth(ref, t):
    return ref.value[t] * sum(p for s, p in ref.sizes[t] if s <= HALF)


def plain_b(instance):
    """Theorem B's order and G on unit capacities, in fractions, with a loop over pairs."""
    ref, accepted, gains = Reference(instance), {}, 0
    for t in reversed(instance.top_down):
        w = ref.value[t] * sum(p * max(0, 1 - 2 * s) for s, p in ref.sizes[t])
        gain = w - 2 * ref.mu(t) * later_total(ref, accepted, t)
        if gain > 0:
            accepted[t] = small_worth(ref, t)
            gains += gain
    return tuple(reversed(accepted)), (sum(accepted.values()) + gains) / 2


def plain_c(instance):
    """Theorem C's positive r_t, top-down."""
    ref, r = Reference(instance), {}
    for t in reversed(instance.top_down):
        nu = sum(p * min(2 * s, 1) for s, p in ref.sizes[t])
        if (gain := small_worth(ref, t) - nu * later_total(ref, r, t)) > 0:
            r[t] = gain
    return dict(reversed(r.items()))


def plain_stack(instance):
    ref, gains, kept = Reference(instance), {}, {}
    for t in reversed(instance.top_down):
        if (gain := ref.effective(t) - later_total(ref, gains, t)) > 0:
            gains[t] = gain
    for t in reversed(gains):
        if not later_total(ref, kept, t):
            kept[t] = ref.effective(t)
    return tuple(kept), sum(kept.values())


def half_full_payoff(ref, order, residual):
    if not order:
        return 0
    t, rest = order[0], order[1:]
    if min(residual[e] for e in ref.uses[t]) < HALF:
        return half_full_payoff(ref, rest, residual)
    results = [(p, *ref.step(residual, t, s)) for s, p in ref.sizes[t]]
    return sum(p * (pay + half_full_payoff(ref, rest, after)) for p, pay, after in results)


def edgy(seed, shape, tasks=5):
    """Unit capacities, and sizes on every boundary: 0, exact halves, exact fits, too big."""
    base, rng = awkward(seed, tasks, shape, equal=True), np.random.default_rng([seed, 9])
    sizes = [0, 0, 0.1, 0.2, 0.25, 0.3, 0.5, 0.5, 0.6, 0.7, 1, 1.5]
    made = [
        sl.Task(t.name, t.terminals, t.value, sl.Discrete(rng.choice(sizes, 2), [0.75, 0.25]))
        for t in base
    ]
    instance = sl.Instance(base.tree, made)
    return instance.rerooted() if instance.tree.is_path else instance
