"""Dropping edges and splitting into parts changes no run, by the plain rules on the whole."""

import io
import random

import pytest
from pytest import approx
from reference import Reference, awkward, scattered

import sufp_lab as sl
from sufp_lab.planning.reduction import binding_edges, reduce_instance


def outcomes(instance, order, sizes):
    own = [name for name in order if name in instance]
    run = sl.trace(instance, own, sizes={name: sizes[name] for name in own})
    return {step.task: step.outcome for step in run.history}


def test_every_task_meets_the_same_fate_in_its_part():
    rng, seen = random.Random(0), set()
    for seed in range(150):
        instance = scattered(seed, 4 + seed % 9) if seed % 3 else awkward(seed, tasks=6)
        parts, free = reduce_instance(instance)
        for _ in range(8):
            order = rng.sample(instance.names, len(instance))
            sizes = {task.name: rng.choice(task.size.values) for task in instance}
            apart = dict.fromkeys(free, "paid")
            for part in parts:
                apart |= outcomes(part.instance, order, sizes)
            assert apart == outcomes(instance, order, sizes)
            seen |= set(apart.values())
        seen |= {"free"} if free else set()
        seen |= {"several parts"} if len(parts) > 1 else set()
    assert seen == {"paid", "failed", "skipped", "free", "several parts"}


@pytest.mark.parametrize(
    ("capacities", "tasks", "kept"),
    [
        ([5, 5, 5], [(0, 2, 3), (1, 3, 3), (0, 3, 3)], [1]),
        ([4, 5, 5], [(0, 2, 3), (1, 3, 3), (0, 3, 3)], [0, 1]),  # narrower, so it may bind first
        ([5, 7, 4], [(0, 3, 4), (0, 3, 4)], [2]),  # across a wider edge
        ([5], [(0, 1, 2), (0, 1, 2)], []),
        ([4], [(0, 1, 2), (0, 1, 2), (0, 1, 0)], [0]),  # it can be exhausted, and skip the last
    ],
)
def test_which_edges_are_kept(capacities, tasks, kept):
    built = [sl.Task(f"t{i}", (a, b), 1, size) for i, (a, b, size) in enumerate(tasks)]
    assert binding_edges(sl.Instance(sl.Tree.path(capacities), built)) == kept


@pytest.mark.parametrize("seed", range(8))
def test_the_best_orders_of_the_parts_are_the_best_order(seed):
    instance = scattered(seed, tasks=5)
    reference, best = Reference(instance), sl.solve(instance)
    assert best.optimal and reference.payoff(best.order) == approx(reference.opt_n())
    assert best.best_bound == approx(reference.opt())


def test_days_that_are_timed_to_the_minute_are_proved_closely():
    rng, lines = random.Random(0), ["task,start,end,value,size"]
    for i in range(100):
        start, size = 1440 * (i % 2) + rng.randint(420, 900), rng.randint(5, 30) / 10
        booking = f"t{i},{start},{start + rng.randint(120, 500)},{rng.randint(2, 9)}"
        lines += [f"{booking},{size}", f"{booking},{2 * size}"]
    days = sl.read_bookings(io.StringIO("\n".join(lines)), 40)
    assert len(days.tree.edges) > 150 and len(reduce_instance(days).parts) == 2
    bound = sl.tight_bound(days)
    assert bound.remark == "" and sl.solve(days, effort=0.1).mean > 0.92 * bound.value
