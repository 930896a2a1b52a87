"""`solve` and its local search."""

import numpy as np
import pytest
from pytest import approx
from reference import Reference, awkward, one_edge, rescaled

import sufp_lab as sl
from sufp_lab.planning.local_search import Scenarios


@pytest.mark.parametrize("seed", range(10))
def test_small_instances_are_solved_exactly(seed):
    instance = awkward(seed)
    reference, best = Reference(instance), sl.solve(instance)
    assert best.optimal and reference.payoff(best.order) == approx(reference.opt_n())
    assert abs(best.mean - reference.opt_n()) <= 4.5 * best.std_error + 1e-9
    assert best.upper_bound == approx(reference.lp())


@pytest.mark.parametrize("seed", range(25))
def test_known_sizes_reach_the_optimum(seed):
    instance = rescaled(awkward(seed, tasks=7, outcomes=1), [1, 1e-6, 1e9][seed % 3])
    best = sl.solve(instance)
    assert (best.optimal, best.std_error) == (True, 0)
    assert best.mean == approx(Reference(awkward(seed, tasks=7, outcomes=1)).opt())


def test_a_tiny_overload_is_not_forgiven():
    best = sl.solve(one_edge(10**11, 5 * 10**10 + 1, 5 * 10**10, sl.Constant(6 * 10**10)))
    assert best.mean == 1


def test_a_spent_effort_limit_is_reported_and_the_solver_is_silent(capfd):
    rng = np.random.default_rng(0)
    tasks = [
        sl.Task(f"t{i}", (0, 1), size + 1000, size)
        for i, size in enumerate(rng.integers(10**5, 10**6, 60).tolist())
    ]
    best = sl.solve(sl.Instance(sl.Tree.path([10**7 + 1]), tasks), effort=0.002)
    assert not best.optimal and best.mean > 0.95 * 10**7
    assert capfd.readouterr().out == ""


def test_local_search_beats_greedy_and_repeats_itself():
    gains = []
    for seed in range(3):
        instance = sl.examples.random_instance(seed, tasks=60, edges=12, capacities=(1, 3.5))
        c = instance.tree.capacity
        cost = {
            t: instance.mu[t] * sum(1 / c[e] for e in instance.edges(t)) for t in instance.names
        }
        greedy = sorted(cost, key=lambda t: cost[t] / instance[t].value)
        best = sl.solve(instance, seed)
        assert sorted(best.order) == sorted(instance.names) and not best.optimal
        assert best.mean == approx(sl.simulate(instance, best.order).mean, rel=0.01)
        gains.append(best.mean / sl.simulate(instance, greedy).mean - 1)
    assert min(gains) > 0 and np.mean(gains) >= 0.04
    assert sl.solve(instance, seed) == best


def test_all_places_at_once_equal_one_at_a_time():
    instance = awkward(1, tasks=8)
    scenarios, (name, *others) = Scenarios(instance, 0), instance.names
    orders = [[*others[:i], name, *others[i:]] for i in (0, 3, 7)]
    expected = [sl.simulate(instance, order, scenarios.trials).mean for order in orders]
    assert scenarios.payoffs_at(others, name, [0, 3, 7]) / scenarios.trials == approx(expected)
    assert len(set(expected)) > 1


def test_solve_needs_neither_the_nba_nor_finite_sizes():
    tasks = [sl.Task("risky", (0, 2), 1, sl.Uniform(0, 30)), sl.Task("sure", (0, 1), 5, 2)]
    best = sl.solve(sl.Instance(sl.Tree.path([3, 1]), tasks))
    assert best.order == ("sure", "risky") and best.mean == approx(5 + 1 / 30, abs=0.01)
    assert sl.solve(one_edge(1)).order == ()
