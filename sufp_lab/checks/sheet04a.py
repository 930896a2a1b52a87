"""Judges for sheet 04a: small tasks on equal capacities."""

from typing import Any

from numpy.random import Generator

import sufp_lab as sl

from .tools import (
    EPSILON,
    as_list,
    as_names,
    at_least,
    near,
    need,
    one_edge,
    small_instances,
    try_on,
)
from .verdicts import exercise


def _plan(instance: sl.Instance) -> sl.Plan:
    for task in sl.split(instance, 1 / 6)[1]:
        share = instance.mu[task.name] / instance.tree.c_min
        need(False, f"Task {task.name!r} is not small: its μ is {share:.4g} of the capacity.")
    return sl.small_equal(instance, delta=1 / 6, q=1 / 2)


@exercise("04a.1")
def three_gates(answer: Any, rng: Generator) -> None:
    heads, paid = as_list(answer, length=2)
    star = sl.Instance(sl.Tree([(0, 1, 1), (0, 2, 1)], 0), [sl.Task("t", (1, 2), 1, 0.1)])
    plan = sl.small_equal(star, delta=0.1, q=0.4)
    near(heads, 0.8 * plan.probabilities[0], "Did you use both k and x?", "The chance of heads")
    near(paid, 0.8 * plan.guarantee, "There are three gates.", "The chance of being paid")


@exercise("04a.2")
def who_has_headroom(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, sizes: dict[str, int], line: int) -> None:
        found = as_names(result, instance)
        for turn, t in enumerate(instance.top_down):
            earlier = [s for s in instance.top_down[:turn] if s in sizes]
            loads = (
                sum(sizes[s] for s in earlier if e in instance.edges(s)) for e in instance.edges(t)
            )
            z = t in sizes and max(loads) <= line
            need(z == (t in found), f"You {'left out' if z else 'included'} {t}.")

    def case(instance: sl.Instance) -> tuple:
        heads = [t for t in instance if rng.random() < 0.85]
        return instance, {t.name: int(t.size.maximum) for t in heads}, int(rng.integers(2, 8))

    try_on(answer, map(case, small_instances(rng, 8, "subtrees", sizes=(1, 6), outcomes=1)), judge)


@exercise("04a.3")
def markov_is_tight(answer: Any, rng: Generator) -> None:
    instance = one_edge(answer, 1)
    _plan(instance)  # refuses a task that is not small
    chance = 1 - instance.tasks[0].size.chance_at_most(instance.tree.c_min / 3)
    at_least(chance, 0.49, "The chance that the size exceeds the headroom")


@exercise("04a.4")
def close_to_the_floor(answer: Any, rng: Generator) -> None:
    instance = one_edge(answer, 30)
    plan = _plan(instance)
    at_least(plan.guarantee / sl.expected_payoff(instance, plan), 0.35, "Guarantee / payoff")


@exercise("04a.5")
def derandomise(answer: Any, rng: Generator) -> None:
    def judge(result: Any, instance: sl.Instance, order: list[str], chances: list[float]) -> None:
        kept = as_names(result, instance)
        need(kept == [t for t in order if t in kept], "The tasks that you keep must stay in order.")
        yours, coins = (
            sl.expected_payoff(instance, s) for s in (kept, sl.Plan(tuple(order), tuple(chances)))
        )
        need(yours >= coins - EPSILON, f"{kept} earns {yours:.4g}, and the coins earn {coins:.4g}.")

    def case(instance: sl.Instance) -> tuple:
        return instance, list(instance.names), rng.choice([0.25, 0.5, 0.75], len(instance)).tolist()

    def trap(*rows: tuple[int, int]) -> tuple:
        """Cases on which it matters that the other coins keep their true, current chances."""
        tasks = [sl.Task(f"t{i}", (0, 1), *row) for i, row in enumerate(rows)]
        return sl.Instance(sl.Tree.path([10]), tasks), [t.name for t in tasks], [0.25, 0.25, 0.75]

    cases = [*map(case, small_instances(rng, 7, sizes=(2, 12)))]
    cases += [trap((4, 2), (9, 10), (8, 3)), trap((2, 2), (2, 8), (8, 10))]
    try_on(answer, sorted(cases, key=lambda arguments: len(arguments[0])), judge)
