"""The simulator and the exact methods, against the table of cases and against brute force."""

import math
import random
import tracemalloc
from fractions import Fraction as F

import numpy as np
import pytest
from folders import ROOT
from pytest import approx
from reference import Reference, awkward, one_edge, rescaled
from scipy import stats

import sufp_lab as sl

CASES = {  # payoff in file order, OPT_N, OPT, φ(c + c_min), best edge-disjoint ṽ
    "adaptivity_gap": (3 / 2, 3 / 2, 7 / 4, 3, 1),
    "exact_fit": (3, 3, 3, 4, 2),
    "exact_exhaustion": (3, 3, 3, 4, 2),
    "failure_consumes": (6, 15 / 2, 15 / 2, 10, 5),
    "oversized": (105 / 16, 27 / 4, 57 / 8, 9, 6),
    "three_leaf_star": (1, 1, 1, 3, 1),
    "worthless_switch": (11 / 2, 11 / 2, 11 / 2, 7, 5),
}


def figures(instance):
    return (
        sl.expected_payoff(instance, instance.names),
        sl.optimal_nonadaptive(instance).value,
        sl.optimal_adaptive(instance).value,
        sl.upper_bound(instance),
        sl.best_disjoint(instance).value,
    )


def assert_close(estimate, value):
    assert abs(estimate.mean - value) <= 4.5 * estimate.std_error + 1e-9


@pytest.mark.parametrize("unit", [1, 1e-6, 1e9, 1 / 3, math.pi])
@pytest.mark.parametrize("name", CASES)
def test_table_of_cases_in_any_unit(name, unit):
    instance = rescaled(sl.load(ROOT / "tests" / "support" / "cases" / f"{name}.json"), unit)
    assert figures(instance) == approx(CASES[name])
    assert_close(sl.simulate(instance, instance.names), CASES[name][0])


@pytest.mark.parametrize("name", ["adaptivity_gap", "three_leaf_star", "worthless_switch"])
def test_named_examples_match_their_cases(name):
    assert figures(getattr(sl.examples, name)()) == approx(CASES[name])


@pytest.mark.parametrize("seed", range(60))
def test_exact_methods_equal_brute_force(seed):
    instance = awkward(seed, equal=seed % 2)
    reference = Reference(instance)
    plan = sl.Plan(instance.names[::-1], [1, 0.5, 0, 0.25])
    payoff = sl.expected_payoff(instance, plan)
    order, policy = sl.optimal_nonadaptive(instance), sl.optimal_adaptive(instance)
    assert payoff == approx(reference.payoff(plan.order, plan.probabilities))
    assert order.value == approx(reference.opt_n()) == approx(reference.payoff(order.order))
    assert policy.value == approx(reference.opt())
    assert sl.expected_payoff(instance, policy.policy) == approx(policy.value)
    assert payoff - 1e-9 <= order.value <= policy.value + 1e-9 <= sl.upper_bound(instance) + 2e-9
    assert_close(sl.simulate(instance, plan, seed=seed), payoff)
    assert_close(sl.simulate(instance, policy, trials=2000, seed=seed), policy.value)


@pytest.mark.parametrize("seed", range(5))
def test_adaptive_optimum_with_many_digits(seed):
    rng = np.random.default_rng(seed)
    base = sl.examples.random_instance(seed, tasks=6, shape="tree", capacities=(1, 2))
    tasks = [sl.Task(t.name, t.terminals, t.value, sl.Samples(rng.random(2))) for t in base]
    instance = sl.Instance(base.tree, tasks)
    assert sl.optimal_adaptive(instance).value == approx(Reference(instance).opt())


@pytest.mark.parametrize("unit", [1e-6, 1e9])
@pytest.mark.parametrize("seed", range(15))
def test_units_do_not_matter(seed, unit):
    plain = awkward(seed, tasks=6, shape="spiders", nba=True, equal=seed % 2, tiny=0.3)
    scaled = rescaled(plain, unit)
    assert figures(scaled) == approx(figures(plain))
    assert sl.simulate(scaled, plain.names, 500) == sl.simulate(plain, plain.names, 500)
    a, b = sl.approximate(plain), sl.approximate(scaled)
    assert (a.theorem, a.order) == (b.theorem, b.order)
    assert (a.guarantee, *a.probabilities) == approx((b.guarantee, *b.probabilities))


@pytest.mark.parametrize(
    ("capacity", "sizes", "paid"),
    [
        (0.3, [0.1, 0.2], 2),
        (1, [0.7, 0.3, 0], 2),
        (1, [0.1] * 10 + [0], 10),
        (1, [1 / 3] * 3 + [0], 3),
        (1, [F(1, 6)] * 6 + [0], 6),
        (10**10, [10**10 + 1], 0),
        (10**10, [10**10 - 1, 1, 0], 2),
        (0.3, [0.1, 0.2, 0, math.pi / 100], 2),
        (127, [127, 1], 1),
        (1, [1e300, 0], 0),
    ],
)
def test_decimals_behave_as_on_paper(capacity, sizes, paid):
    instance = one_edge(capacity, *sizes)
    assert sl.expected_payoff(instance, instance.names) == paid
    assert sl.simulate(instance, instance.names, 5).mean == paid
    assert sl.trace(instance, instance.names).payoff == paid


def test_decimals_stay_exact_beside_a_continuous_size():
    instance = one_edge(0.3, 0.1, 0.2, 0, sl.Uniform(0, 1))
    assert sl.simulate(instance, instance.names, 5).mean == 2


@pytest.mark.parametrize(
    ("size", "capacity", "paid"),
    [
        (sl.Uniform(0, 1), 1, 1 + 1 / 2 + 1 / 6),  # the volumes of simplices
        (stats.expon(), 1, sum(stats.gamma(n).cdf(1) for n in (1, 2, 3))),
        (stats.geom(0.5), 3, 7 / 8 + 1 / 2 + 1 / 8),
    ],
)
def test_simulating_infinite_distributions(size, capacity, paid):
    instance = one_edge(capacity, size, size, size)
    assert_close(sl.simulate(instance, instance.names, 40_000), paid)
    with pytest.raises(sl.NotApplicableError, match="'t0'.*simulate"):
        sl.expected_payoff(instance, instance.names)


def test_standard_error_is_that_of_a_coin():
    estimate = sl.simulate(one_edge(1, {1: 0.5, 2: 0.5}), ["t0"], 40_000)
    assert estimate.std_error == approx(0.5 / 200, rel=0.01)


def test_a_seed_gives_every_strategy_the_same_sizes():
    instance = sl.examples.shared_link()
    by_policy = sl.simulate(instance, lambda state: state.remaining[0], 5000, seed=3)
    assert by_policy.mean == approx(sl.simulate(instance, instance.names, 5000, seed=3).mean)
    assert by_policy.mean != sl.simulate(instance, instance.names, 5000, seed=4).mean
    plan = sl.Plan(instance.names, [0.5] * 5)
    for seed in range(20):
        assert sl.trace(instance, plan, seed).payoff == sl.simulate(instance, plan, 1, seed).mean


def test_a_policy_may_toss_its_own_coins():
    instance, rng = one_edge(1, 1, 2), random.Random(0)
    assert_close(sl.simulate(instance, lambda state: rng.choice(state.remaining), 2000), 0.5)


def test_trace_replays_given_sizes():
    run = sl.trace(sl.examples.shared_link(), list("ABCDE"), sizes={"A": 2.25, "B": 8, "E": 2})
    assert [s.outcome for s in run.history] == ["paid", "failed", "skipped", "paid", "paid"]
    assert run.residual == {(0, 1): 1.75, (1, 2): 0, (2, 3): 0}


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (["A", "Z"], "no task named 'Z'"),
        (["A", "A"], "'A' is repeated"),
        ("AB", "must be a list"),
        ({"A", "B"}, "no order"),
        (lambda state: "A", "chose 'A'"),
    ],
)
def test_bad_strategies_are_named(strategy, message):
    for method in (sl.simulate, sl.expected_payoff, sl.trace):
        with pytest.raises(sl.InputError, match=message):
            method(sl.examples.shared_link(), strategy)


@pytest.mark.parametrize("tasks", [40, 300])
def test_exact_methods_refuse_large_jobs(tasks):
    instance = sl.examples.random_instance(0, tasks=tasks, edges=12, sizes=(0.01, 0.2))
    for method in (sl.optimal_adaptive, sl.optimal_nonadaptive):
        with pytest.raises(sl.LimitError, match="simulate"):
            method(instance, max_states=10**6)
    with pytest.raises(sl.LimitError, match="simulate"):
        sl.expected_payoff(instance, instance.names)


def test_memory_is_flat_in_the_number_of_trials():
    instance, peaks = sl.examples.shared_link(), []
    for trials in (100_000, 2_000_000):
        tracemalloc.start()
        sl.simulate(instance, instance.names, trials)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_no_tasks():
    assert figures(one_edge(1)) == (0, 0, 0, 0, 0)
    assert sl.simulate(one_edge(1), []).mean == 0


def test_long_tasks_on_a_busy_path_agree_with_single_runs():
    instance = sl.examples.random_instance(0, tasks=40, edges=1500, capacities=(1, 2))
    one_by_one = sl.simulate(instance, lambda state: state.remaining[0], 30)
    assert sl.simulate(instance, instance.names, 30).mean == approx(one_by_one.mean)
