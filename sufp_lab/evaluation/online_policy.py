"""Tasks that come one by one, in a known order, and are accepted or refused on the spot.

That is a plan with a gate. The plan's coins say who comes, and the gate says who is attempted.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.arguments import is_series, keyed
from ..model.errors import InputError
from ..model.grid import Ticks
from ..model.instance import Instance
from ..model.numbers import non_negative
from ..model.plan import Plan, as_plan
from .rules import State, require_same_instance


@dataclass(frozen=True, eq=False, repr=False)
class OnlinePolicy(ABC):
    """What the results of `online_rule`, `solve_online` and `careful_gate` share.

    `simulate`, `trace`, `forecast` and `expected_payoff` take one. Coins decide who comes.

    Attributes:
        instance: The instance that it was made for.
        order: All the tasks, as they arrive.
        arrivals: For each name, the chance that the task comes.
    """

    instance: Instance
    order: tuple[str, ...]
    arrivals: dict[str, float]

    def accepts(self, state: State, name: str) -> bool:
        """Decide on a task that has come.

        Args:
            state: The run after the earlier turns.

        Returns:
            Whether to attempt it. A task that is not in `state.remaining` is refused.

        Raises:
            InputError: The task is unknown, or the state is of another instance.
        """
        residual = self._residual(state, name)
        return name in state.remaining and bool(self._accepts_in(residual, name)[0])

    def _residual(self, state: State, name: str) -> Ticks:
        """A state as a single run for `_accepts_in`."""
        if not isinstance(state, State):
            raise InputError(f"The State comes first, but this is a {type(state).__name__}.")
        require_same_instance(self.instance, state.instance)
        self.instance.index(name)
        return np.array(state._ticks, np.int64)[:, None]

    @abstractmethod
    def _accepts_in(self, residual: Ticks, name: str) -> NDArray[np.bool_]:
        """The decision in many runs at once. `residual[e, run]` is in fine ticks."""


def arrival_chances(instance: Instance, arrivals: Any) -> dict[str, float]:
    """Each task's chance of coming, from one number or from a number for each name."""
    if not (isinstance(arrivals, Mapping) or is_series(arrivals)):
        return dict.fromkeys(instance.names, _chance(arrivals, "arrivals, unless it is a dict,"))
    given = keyed(arrivals, "arrivals")
    for name in given:
        instance.index(name)
    for name in instance.names:
        if name not in given:
            raise InputError(f"arrivals has no chance for task {name!r}. If it is sure, give 1.")
    return {
        name: _chance(given[name], f"The chance that {name!r} comes") for name in instance.names
    }


def _chance(number: Any, what: str) -> float:
    chance = non_negative(number, what)
    if chance > 1:
        raise InputError(f"{what} is {chance:g}; a chance is at most 1.")
    return chance


def plan_and_gate(instance: Instance, strategy: Any) -> tuple[Plan, OnlinePolicy | None]:
    """Read any strategy that goes through an order. Only an online one has a gate."""
    if not isinstance(strategy, OnlinePolicy):
        return as_plan(instance, strategy), None
    require_same_instance(strategy.instance, instance)
    return Plan(strategy.order, tuple(strategy.arrivals[t] for t in strategy.order)), strategy
