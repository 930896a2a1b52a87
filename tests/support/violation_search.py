"""Hill climbing towards an instance that breaks Theorem B, C or D.

The suite runs a short search. For a longer one:

    python tests/support/violation_search.py CLIMBS STEPS
"""

import sys
from dataclasses import replace

import numpy as np

import sufp_lab as sl

THEOREMS = {"B": sl.outcome_split, "C": sl.stop_at_half, "D": sl.ruin_rounding}
SIZES = [0, 0.01, 0.1, 0.2, 0.25, 0.3, 0.4, 0.49, 0.5, 0.51, 0.6, 0.75, 0.99, 1]
CHANCES = [0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99]
CAPACITIES = [1, 1.01, 1.5, 1.99, 2, 2.99]
TREES = {
    "path": [(0, 1), (1, 2), (2, 3)],
    "tree": [(0, 1), (0, 2), (0, 3), (1, 4), (1, 5)],
}


def margins(theorem, instance):
    """Ratios that the theorem keeps at or below 1, by exact expectation, under their aims.

    "payoff" is the small side's guarantee over its payoff, and "played" the same for the side
    that is played. "proof" is OPT over the bound that the proof gives it from the two
    guarantees, and "factor" is OPT over the factor times the larger of them.
    """
    result, opt = THEOREMS[theorem](instance), sl.optimal_adaptive(instance).value
    if theorem == "C":
        k = (result.factor - 1) / 4
        small = replace(result, order=tuple(result.r), guarantee=result.R)
        bound = (3 * k + 1) * result.R + k * result.D
    else:
        small = result.sides[0]
        bound = sum(side.factor * side.guarantee for side in result.sides)
    pairs = {
        "payoff": (small.guarantee, sl.expected_payoff(instance, small)),
        "played": (result.guarantee, sl.expected_payoff(instance, result)),
        "proof": (opt, bound),
        "factor": (opt, result.factor * result.guarantee),
    }
    return {aim: low / high if low else 0.0 for aim, (low, high) in pairs.items()}


def random_task(rng, theorem, vertices, name):
    sizes = SIZES + [1.01, 2] * (theorem != "D")
    count = 2 if theorem == "D" else rng.integers(2, 4)
    terminals = rng.choice(vertices, count, replace=False).tolist()
    chance = rng.choice(CHANCES)
    size = sl.Discrete(rng.choice(sizes, 2), [chance, 1 - chance])
    return sl.Task(name, terminals, round(10 ** rng.uniform(-1, 1), 2), size)


def random_tree(rng, theorem, shape):
    edges = TREES[shape]
    capacities = rng.choice(CAPACITIES if theorem == "D" else [1], len(edges))
    capacities[rng.integers(len(edges))] = 1
    return sl.Tree([(*edge, c) for edge, c in zip(edges, capacities, strict=True)], root=0)


def nudged(rng, theorem, shape, instance):
    """The instance with new capacities, or with one thing changed about one task."""
    if theorem == "D" and rng.random() < 0.15:
        return sl.Instance(random_tree(rng, theorem, shape), instance.tasks)
    tasks = list(instance.tasks)
    i, j = rng.integers(len(tasks), size=2)
    old, fresh = tasks[i], random_task(rng, theorem, instance.tree.vertices, "fresh")
    options = [
        (fresh.terminals, old.value, old.size),
        (old.terminals, round(old.value * 2 ** rng.normal(), 3), old.size),
        (old.terminals, old.value, fresh.size),
        (old.terminals, tasks[j].value, tasks[j].size),
    ]
    tasks[i] = sl.Task(old.name, *options[rng.integers(len(options))])
    return sl.Instance(instance.tree, tasks)


def climb(theorem, shape, aim, seed, steps, tasks=5):
    """Raise one of the ratios. An instance on the way that passes 1 in any of them is reported."""
    rng = np.random.default_rng(seed)
    tree = random_tree(rng, theorem, shape)
    best = sl.Instance(
        tree, [random_task(rng, theorem, tree.vertices, f"t{i}") for i in range(tasks)]
    )
    record = 0.0
    for _ in range(steps):
        instance = nudged(rng, theorem, shape, best)
        ratios = margins(theorem, instance)
        assert max(ratios.values()) <= 1 + 1e-9, f"Theorem {theorem} fails on\n{instance}"
        if ratios[aim] >= record:
            record, best = ratios[aim], instance
    return record, best


if __name__ == "__main__":
    climbs, steps = map(int, sys.argv[1:])
    for theorem in THEOREMS:
        for shape in TREES:
            for aim in ("payoff", "proof", "factor"):
                results = [climb(theorem, shape, aim, seed, steps) for seed in range(climbs)]
                record, best = max(results, key=lambda result: result[0])
                print(f"Theorem {theorem}, {shape}, aiming at {aim}: {record:.4f}")
                print(best.tree.capacity, best, sep="\n", end="\n\n", flush=True)
