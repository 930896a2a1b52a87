"""The building blocks of chapters 2 to 5, each against brute force or a certificate."""

import math

import numpy as np
import pytest
from pytest import approx
from reference import Reference, awkward, one_edge
from scipy import stats

import sufp_lab as sl
from sufp_lab import Instance, Task, Tree, factors

SEEDS = range(40)


@pytest.mark.parametrize("seed", SEEDS)
def test_lps_match_the_plain_matrix_and_their_duals_certify_them(seed):
    instance = awkward(seed, tasks=14)
    reference, tree = Reference(instance), instance.tree
    for solution, weight, limit, value in (
        (sl.solve_lp(instance), reference.mu, lambda c: c + 1, reference.lp()),
        (sl.solve_unit_lp(instance), lambda t: 1, math.floor, reference.lp(unit=True)),
    ):
        assert solution.value == approx(value)
        dual = sum(limit(c) * solution.prices[e] for e, c in tree.capacity.items())
        for t in instance.names:
            cost = weight(t) * sum(solution.prices[e] for e in instance.edges(t))
            dual += max(0, reference.effective(t) - cost)
        assert dual == approx(value)
        for e, c in tree.capacity.items():
            load = sum(weight(t) * x for t, x in solution.x.items() if e in instance.edges(t))
            assert load <= limit(c) + 1e-9


def test_prices_are_in_the_users_units():
    assert sl.solve_lp(one_edge(40, 30, 30, 30)).prices == approx({(0, 1): 1 / 30})


def test_a_task_on_the_boundary_is_small():
    assert sl.split(one_edge(0.3, {0.1: 0.5, 0.2: 0.5}), 0.5)[0].names == ("t0",)


@pytest.mark.parametrize("seed", SEEDS)
def test_lemmas_5_1_and_5_4(seed):
    large = sl.split(awkward(seed, tasks=12, equal=seed % 2, nba=True), 0.2)[1]
    left, right = sl.unit_lp_bound(large, 0.2)
    assert left == approx(Reference(large).lp(unit=True))
    assert right == approx(Reference(large).lp() * 0.2 / (2 if large.tree.c_max == 1 else 3))
    assert left >= right


@pytest.mark.parametrize("seed", SEEDS)
def test_theorems_5_2_and_5_5_reach_the_lp(seed):
    equal = seed % 2
    large = sl.split(awkward(seed, 12, "path", equal, nba=not equal), 0.05)[1]
    plan = (sl.large_equal_path if equal else sl.large_unequal_path)(large, 0.05)
    assert plan.guarantee == approx(Reference(large).lp(unit=True))
    assert sl.expected_payoff(large, plan) == approx(plan.guarantee)


@pytest.mark.parametrize("h", [2, 7, 60, None])
@pytest.mark.parametrize("seed", range(25))
def test_every_colour_class_is_feasible(seed, h):
    instance = sl.examples.random_instance(seed, tasks=25, edges=10, shape="spiders")
    reference, rng = Reference(instance), np.random.default_rng(seed)
    x = {t: rng.integers(h + 1) / h if h else rng.random() ** 3 for t in instance.names}
    result = sl.colour(instance, x, h) if h else sl.colour(instance, x)
    loads = [sum(x[t] for t in x if e in reference.uses[t]) for e in range(10)]
    for members in result.classes:
        assert (reference.counts(members) <= np.ceil(np.round(loads, 9))).all()
    for t, ranges in result.colours.items():
        assert sum(b - a for a, b in ranges) / result.h == approx(x[t], abs=1e-11)
        assert ranges[-1][1] <= 2 * instance.k * result.h
    assert len(result.classes) <= len(instance) + 1
    worth = sum(instance[t].value * x[t] for t in x)
    assert sum(instance[t].value for t in result.best) >= worth / (2 * instance.k) - 1e-9


def test_solver_noise_opens_no_extra_bin():
    result = sl.colour(one_edge(1, 1, 1, 1), {"t0": 0.5 + 1e-9, "t1": 0.5, "t2": 1e-9})
    assert max(map(len, result.classes)) == 1


def test_claim_5_7_keeps_tasks_that_pass_through():
    tree = Tree([("r", "v", 1), ("v", "a", 1), ("v", "b", 1)], root="r")
    instance = Instance(tree, [Task(leaf, ("r", leaf), 1, 1) for leaf in "ab"])
    assert sl.colour(instance, {"a": 0.5, "b": 0.5}, h=2).classes == [("a",), ("b",)]


@pytest.mark.parametrize("seed", range(60))
def test_dp_stack_and_partition(seed):
    shape = ["subtrees", "spiders", "tree"][seed % 3]
    instance = sl.examples.random_instance(seed, tasks=9, edges=12, shape=shape, sizes=(0.1, 1.3))
    reference = Reference(instance)
    best, stack = sl.best_disjoint(instance), sl.stack_disjoint(instance)
    assert best.value == approx(reference.best_disjoint())
    for result in (best, stack):
        assert max(reference.counts(result.order)) <= 1
        assert result.value == approx(sum(map(reference.effective, result.order)))
    for t in instance.names:
        assert sum(stack.prices[e] for e in instance.edges(t)) >= reference.effective(t) - 1e-9
    assert sum(stack.prices.values()) <= instance.k * stack.value + 1e-9

    parts = sl.disjoint_partition(instance)
    assert sorted(t for part in parts for t in part) == sorted(instance.names)
    assert all(max(reference.counts(part)) == 1 for part in parts)
    assert len(parts) <= instance.k * (max(reference.counts(instance.names)) - 1) + 1


def test_dp_on_a_path_of_ten_thousand_edges():
    instance = sl.examples.random_instance(0, tasks=300, edges=10_000)
    assert sl.best_disjoint(instance).value == approx(sl.large_equal_path(instance, 0.01).guarantee)


def test_dp_refuses_a_vertex_with_too_many_children():
    tree = Tree([("hub", i, 1) for i in range(70)])
    instance = Instance(tree, [Task(f"t{i}", (i, i + 1), 1, 1) for i in range(69)])
    with pytest.raises(sl.LimitError, match="'hub' has 70 children.*tuned=True"):
        sl.best_disjoint(instance)
    assert sl.approximate(instance, "6.7", tuned=True).guarantee == 35


@pytest.mark.parametrize("seed", range(20))
def test_halving_edges_cover_every_edge_of_a_leg(seed):
    instance = sl.examples.random_instance(seed, tasks=1, edges=30, capacities=(1, 40))
    (watched,) = sl.halving_edges(instance, "t0")
    c, leg = instance.tree.capacity, instance.edges("t0")
    assert watched[0] == leg[0]
    assert all(c[b] < c[a] / 2 for a, b in zip(watched, watched[1:], strict=False))
    assert all(c[e] >= c[max(w for w in watched if w <= e)] / 2 for e in leg)


@pytest.mark.parametrize("capacity", [1, 2, 5, 20])
@pytest.mark.parametrize("alpha", [0.01, 0.1, 0.3])
def test_chernoff_bounds_a_binomial_tail(alpha, capacity):
    tail = stats.binom(1000, alpha * capacity / 1000).sf(0.48 * capacity)
    assert tail <= factors.chernoff_base(alpha, 0.01) ** capacity < 1


def test_coins_are_the_thesis_s():
    instance = one_edge(1, 0.0004, 0.0004)
    assert sl.small_equal(instance, 1 / 6).probabilities == approx([1 / 6] * 2)
    assert sl.small_unequal(instance, theorem="4.7").probabilities == approx([0.016] * 2)
    assert sl.small_unequal(instance, theorem="4.8").probabilities == approx([0.008] * 2)


def test_small_plans_go_top_down():
    instance = Instance(Tree.path([1, 1]), [Task("b", (1, 2), 1, 0.1), Task("a", (2, 0), 1, 0.1)])
    assert sl.small_equal(instance, 0.2).order == ("a", "b")


def test_a_side_refuses_tasks_of_the_other():
    with pytest.raises(sl.NotApplicableError, match="δ-small.*'t1'"):
        sl.small_equal(one_edge(1, 0.1, 0.5), 0.2)
    with pytest.raises(sl.NotApplicableError, match="δ-large.*'t0'"):
        sl.large_equal_path(one_edge(1, 0.1, 0.5), 0.2)


def test_optimal_orders_are_not_subadditive():
    instance = sl.examples.worthless_switch()
    sides = [Reference(side).opt_n() for side in sl.split(instance, 0.3)]
    assert (sides, Reference(instance).opt_n()) == ([0, 5], 5.5)
