"""`solve_adaptive`: one policy, whether it is asked state by state or plays all trials at once."""

import pytest
from pytest import approx
from reference import Reference, awkward, rescaled, scattered
from scipy import stats

import sufp_lab as sl
from sufp_lab.planning import price_tables
from sufp_lab.planning.policies import PricedPolicy, Rule


def priced(instance, rule=None):
    tables = price_tables.price_tables(instance, sl.tight_bound(instance, effort=0.1))
    return PricedPolicy(tables, instance.names, rule or Rule(1.4, 2, 0.9, 1.3))


def same(one, other):
    """Equal, but for the order in which the values were added."""
    return (one.mean, one.std_error) == approx((other.mean, other.std_error), rel=1e-12)


def with_sizes(*sizes):
    base = sl.examples.random_instance(1, tasks=9, edges=5, shape="subtrees", capacities=(1, 3))
    tasks = [
        sl.Task(t.name, t.terminals, t.value, sizes[i % len(sizes)]) for i, t in enumerate(base)
    ]
    return sl.Instance(base.tree, tasks)


INSTANCES = {
    **{f"awkward {seed}": awkward(seed, tasks=8) for seed in range(4)},
    **{f"in parts {seed}": scattered(seed, tasks=16) for seed in range(3)},
    "continuous": with_sizes(sl.Uniform(0, 1), stats.gamma(2, scale=0.2), stats.poisson(0.5), 0.3),
    "thirds": with_sizes({1 / 3: 0.5, 2 / 3: 0.5}, {0: 0.2, 1: 0.8}),
}


@pytest.mark.parametrize("name", INSTANCES)
@pytest.mark.parametrize("make", [priced, lambda i: sl.FixedOrder(i, i.names[::-1])])
def test_all_trials_at_once_is_state_by_state(name, make):
    instance = INSTANCES[name]
    policy = make(instance)
    at_once = sl.simulate(instance, policy, 60, seed=5)
    assert same(at_once, sl.simulate(instance, lambda state: policy(state), 60, seed=5))
    first = sl.simulate(instance, policy, 1, 5).mean
    assert sl.trace(instance, policy, seed=5).payoff == approx(first, rel=1e-12)


def test_coarse_levels_agree_too(monkeypatch):
    monkeypatch.setattr(price_tables, "MOST_LEVELS", 7)
    instance = sl.examples.random_instance(2, tasks=15, capacities=(1, 3.5))
    policy = priced(instance)
    assert same(sl.simulate(instance, policy, 50), sl.simulate(instance, lambda s: policy(s), 50))


@pytest.mark.parametrize("seed", range(6))
def test_it_lies_between_the_best_order_and_opt(seed):
    instance = awkward(seed, tasks=6) if seed else sl.examples.worthless_switch()
    result = sl.solve_adaptive(instance, effort=0.3)
    exact = sl.expected_payoff(instance, result)
    assert 0.99 * sl.optimal_nonadaptive(instance).value <= exact
    assert exact <= Reference(instance).opt() + 1e-9 <= result.upper_bound + 2e-9
    assert result.mean == approx(exact, abs=4 * result.std_error + 1e-9)


def test_it_beats_solve_on_sixty_tasks():
    instance = sl.examples.random_instance(2, tasks=60, edges=12, capacities=(1, 3.5))
    result = sl.solve_adaptive(instance, effort=0.1)
    order = sl.simulate(instance, sl.solve(instance).order, 5000, seed=9)
    assert (
        1.015 * order.mean < sl.simulate(instance, result, 5000, seed=9).mean < result.upper_bound
    )


def test_seeds_repeat_and_units_do_not_matter():
    instance = awkward(7, tasks=7)
    first, second = (
        sl.solve_adaptive(i, 3, effort=0.1) for i in (instance, rescaled(instance, 1e9))
    )
    assert first.mean == approx(second.mean)


def test_it_replays_sizes_that_the_model_never_had():
    instance = sl.examples.shared_link()
    run = sl.trace(instance, priced(instance), sizes=dict.fromkeys(instance.names, 0.123))
    assert run.payoff == sum(task.value for task in instance)


def with_another_part_and_a_free_task(instance):
    end, edges = instance.tree.vertices[-1], [(*e, c) for e, c in instance.tree.capacity.items()]
    tree = sl.Tree([*edges, (end, "x", 3), ("x", "y", 9)])
    more = [sl.Task(t, (end, "x"), 2, {1: 0.5, 2: 0.5}) for t in "pq"]
    return sl.Instance(tree, [*instance, *more, sl.Task("free", ("x", "y"), 4, 1)])


@pytest.mark.parametrize("change", [lambda same: same, with_another_part_and_a_free_task])
def test_a_forecast_is_the_mean_of_going_on_from_there(change):
    instance = change(sl.examples.shared_link())
    policy, state = priced(instance), sl.State.start(instance).after("E", 2)
    forecasts = policy.forecasts(state, state.remaining, samples=20_000)

    def finish(state):
        name = policy(state)
        return state.payoff if name is None else after(state, name)

    def after(state, name):
        return sum(p * finish(state.after(name, s)) for s, p in instance[name].size.outcomes)

    assert forecasts == approx(
        {t: after(state, t) - state.payoff for t in state.remaining}, rel=0.01
    )
    with pytest.raises(sl.InputError, match="'E' is not in state.remaining"):
        policy.forecasts(state, ["E"])


def test_past_the_limit_it_follows_the_order(monkeypatch):
    monkeypatch.setattr(price_tables, "MAX_TASKS", 2)
    instance = sl.examples.shared_link()
    assert sl.expected_payoff(instance, sl.solve_adaptive(instance)) == 14.75


def test_a_policy_refuses_another_instance():
    with pytest.raises(sl.InputError, match="another instance"):
        sl.simulate(sl.examples.adaptivity_gap(), priced(sl.examples.shared_link()))
