"""The best online policy, by brute force. It is the opponent in the game, and judges the sheet."""

from collections.abc import Mapping

from sufp_lab.evaluation.enumeration import finite_size
from sufp_lab.evaluation.rules import State
from sufp_lab.model.instance import Instance


class BestGate:
    """Backward induction over the turn and all the residuals. The tasks come top-down."""

    def __init__(self, instance: Instance, arrivals: Mapping[str, float]) -> None:
        self.instance = instance
        self.order = instance.top_down
        self.arrivals = arrivals
        self._memo: dict[tuple, float] = {}
        self.value = self._value_from(State.start(instance), 0)

    def gain(self, state: State, name: str) -> float:
        """How much more it earns to accept this task than to refuse it, with best play after."""
        turn = self.order.index(name)
        accepted = 0.0
        for size, chance in finite_size(self.instance[name]).outcomes:
            after = state.after(name, size)
            accepted += chance * (after.history[-1].payoff + self._value_from(after, turn + 1))
        return accepted - self._value_from(state, turn + 1)

    def _value_from(self, state: State, turn: int) -> float:
        """The value function: the most that the tasks from this turn on can earn."""
        if turn == len(self.order):
            return 0.0
        name = self.order[turn]
        key = (turn, *state.residual.values())
        if key not in self._memo:
            gain = max(0.0, self.gain(state, name))
            self._memo[key] = self._value_from(state, turn + 1) + self.arrivals[name] * gain
        return self._memo[key]
