"""Whatever can be called is asked at each turn, whatever attributes it has."""

import pytest

import sufp_lab as sl

PAIRS = {"a": (1, 6), "b": (1, 6), "c": (5, 4)}
INSTANCE = sl.Instance(sl.Tree.path([10]), [sl.Task(t, (0, 1), *p) for t, p in PAIRS.items()])
INNER = sl.FixedOrder(INSTANCE, INSTANCE.names)  # it earns 1


def careful(self, state):
    return next((t for t in state.remaining if PAIRS[t][1] <= state.room(t)), None)


POLICIES = {
    "with an order": type("Mine", (), {"__call__": careful, "order": INSTANCE.names})(),
    "with a policy": type("Mine", (), {"__call__": careful, "policy": INNER})(),
    "of no length": type("Mine", (), {"__call__": careful, "__len__": lambda _: 0})(),
    "a wrapper": type("Mine", (), {"__call__": careful, "play_all": INNER.play_all})(),
    "a subclass": type("Mine", (sl.FixedOrder,), {"__call__": careful})(INSTANCE, INSTANCE.names),
}


@pytest.mark.parametrize("name", POLICIES)
def test_a_policy_is_played_by_its_moves(name, tmp_path):
    policy = POLICIES[name]
    assert sl.forecast(INSTANCE, policy).mean == 6
    assert sl.save_plan(INSTANCE, policy, tmp_path / "plan.csv").mean == 6
    assert sl.simulate(INSTANCE, policy, 3).mean == sl.expected_payoff(INSTANCE, policy) == 6
    assert sl.trace(INSTANCE, policy).payoff == 6


def test_a_fixed_order_is_forecast_exactly():
    result = sl.forecast(INSTANCE, INNER)
    assert (result.mean, result.method) == (1, "exact")
