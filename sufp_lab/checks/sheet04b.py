"""Judges for sheet 04b: small tasks on unequal capacities."""

import math
from itertools import combinations
from typing import Any

import numpy as np
from numpy.random import Generator

import sufp_lab as sl

from .tools import (
    EPSILON,
    as_list,
    as_number,
    at_least,
    built,
    near,
    need,
    small_instances,
    try_on,
)
from .verdicts import exercise


@exercise("04b.1")
def halving_by_hand(answer: Any, rng: Generator) -> None:
    tree = sl.Tree.path([18, 20, 9, 8, 30, 4, 3.5, 2, 1])
    (leg,) = sl.halving_edges(sl.Instance(tree, [sl.Task("t", (0, 9), 1, 1)]), "t")
    found = sorted(as_number(c, "Each capacity") for c in as_list(answer))
    hint = "Give capacities, not positions. Each is strictly below half of the last one chosen."
    need(found == sorted(tree.capacity[e] for e in leg), hint)


@exercise("04b.2")
def constants(answer: Any, rng: Generator) -> None:
    z, factor = as_list(answer, length=2)
    near(z, sl.factors.chernoff_base(0.02, 0.01), "Work out τ first.", "z")
    truth = sl.factors.small_unequal(0.02, 0.01)
    hint = "The exponents in the crowding bound double from term to term."
    need(abs(as_number(factor, "The factor") / truth - 1) < 0.005, f"The factor is off. {hint}")


@exercise("04b.3")
def own_crowding(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, name: str, z: float) -> None:
        tree, legs = instance.tree, sl.halving_edges(instance, name)
        truth = sum(z ** (tree.capacity[e] / tree.c_min) for leg in legs for e in leg)
        value = as_number(result, "The result")
        hint = "Did you take every leg, and measure capacities as the proof does?"
        need(math.isclose(value, truth, rel_tol=1e-6), f"The bound is not {value:.6g}. {hint}")

    instances = small_instances(rng, 6, "spiders", capacities=(2, 3, 5, 8, 17), sizes=(0, 2))
    try_on(
        answer, ((i.only(["t0"]), "t0", float(rng.choice([0.25, 0.5]))) for i in instances), judge
    )


@exercise("04b.4")
def top_edge_misleads(answer: Any, rng: Generator) -> None:
    instance = built(answer, 8, "sUfpPath", nba=True)
    tree, last = instance.tree, instance.tasks[-1]
    need(
        all(instance.top_edges(t) == tree.edges[:1] for t in instance.names),
        "Every task should start at the first vertex, and that should be the root.",
    )
    need(not sl.split(instance, 0.25)[1], "Every task should be 1/4-small.")
    most = sum(t.size.maximum for t in instance)
    need(most <= tree.capacities[0] / 10 * (1 + EPSILON), "The top edge can be over a tenth full.")
    tasks = [sl.Task(t.name, t.terminals, int(t is last), t.size) for t in instance]
    paid = sl.expected_payoff(sl.Instance(tree, tasks), instance.names)
    at_least(1 - paid, 0.9, "The chance that the last task goes unpaid")


@exercise("04b.5")
def watch_list(answer: Any, rng: Generator) -> None:
    def unwatched(capacities: list[int], ratio: float, watched: Any) -> list[int]:
        def vouches(e: int, f: int) -> bool:
            return e <= f and capacities[e] <= ratio * capacities[f]

        return [f for f in range(len(capacities)) if not any(vouches(e, f) for e in watched)]

    def judge(result: Any, capacities: list[int], ratio: float, metered: list[int]) -> None:
        watched = as_list(result, "The result")
        need(all(e in metered for e in watched), "It should return positions of metered edges.")
        watched = [int(e) for e in watched]
        if missed := unwatched(capacities, ratio, watched):
            need(False, f"Nothing in {watched} vouches for edge {missed[0]}.")
        fewer = combinations(metered, len(watched) - 1)
        need(all(unwatched(capacities, ratio, c) for c in fewer), f"{watched} is not the fewest.")

    def case(length: int) -> tuple:
        falling = np.sort(rng.integers(1, 7, length) ** 2)[::-1] + rng.integers(0, 4, length)
        capacities, ratio = falling.tolist(), float(rng.choice([1.5, 2, 3]))
        metered = [e for e in range(length) if rng.random() < 0.6]
        return capacities, ratio, sorted(metered + unwatched(capacities, ratio, metered))

    try_on(answer, (case(length) for length in range(1, 9) for _ in range(80)), judge)
