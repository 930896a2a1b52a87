"""Every state that an instance can reach, with the best that can be earned from each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.errors import LimitError
from ..model.grid import Ticks
from ..model.instance import Instance
from .enumeration import Budget, distinct, finite_size, shared_edges
from .vectorised import attempt

MAX_TASKS = 62  # a set of tasks is the bits of one integer


class _Moves(NamedTuple):
    """The attempts of one task from the states of one turn."""

    task: int
    source: NDArray
    target: NDArray
    reward: NDArray


class StateGraph:
    """Bellman's recursion, on arrays: explore forwards a turn at a time, then evaluate backwards.

    A state is the set of tasks still available, and the residual capacity of the edges that they
    use. States are numbered, the start being 0. For task t, `source[t]` lists the states where
    it is available; for the i-th of those, `target[t][j, i]` is the state after its j-th size
    and `reward[t][i]` its expected payoff. `value[s]` is the optimum from state s.
    """

    def __init__(self, instance: Instance, budget: Budget) -> None:
        if len(instance) > MAX_TASKS:
            raise LimitError(
                f"{budget.method} is limited to {MAX_TASKS} tasks and {budget.limit:,} states, and "
                f"there are {len(instance):,} tasks. Use simulate, upper_bound or solve instead."
            )
        self.sizes = [finite_size(task) for task in instance]
        self.chances = [np.array(size.probabilities) for size in self.sizes]
        self._instance = instance
        self._budget = budget
        self._ticks = [instance.grid.outcomes(size) for size in self.sizes]
        capacities, self._runs = shared_edges(instance, instance.names, budget)
        self._users = np.zeros(len(capacities), np.int64)  # the tasks on each edge, as bits
        for t, name in enumerate(instance.names):
            for run in self._runs[name]:
                self._users[run] |= 1 << t

        self._moves: list[_Moves] = []
        available = np.array([(1 << len(instance)) - 1])
        residual = capacities[:, None].copy()
        first = 0
        while available.any():
            count = len(available)
            available, residual = self._next_turn(available, residual, first)
            first += count

        self.value = np.zeros(first + len(available))
        for t, source, target, reward in reversed(self._moves):
            worth = reward + self.chances[t] @ self.value[target]
            self.value[source] = np.maximum(self.value[source], worth)
        by_task = [[m for m in self._moves if m.task == t] for t in range(len(instance))]
        self.source = [np.concatenate([m.source for m in moves]) for moves in by_task]
        self.target = [np.hstack([m.target for m in moves]) for moves in by_task]
        self.reward = [np.concatenate([m.reward for m in moves]) for moves in by_task]
        del self._moves

    def _next_turn(self, available: NDArray, residual: Ticks, first: int) -> tuple[NDArray, Ticks]:
        """Try every available task in the states numbered from `first`; return the new states."""
        where = [np.flatnonzero(available & (1 << t)) for t in range(len(self.sizes))]
        moves = sum(len(w) * len(ticks) for w, ticks in zip(where, self._ticks, strict=True))
        self._budget.spend(moves * max(1, len(residual) * (8 + residual.itemsize) / 50))

        sets = []
        tables = []
        rewards = []
        for t, task in enumerate(self._instance):
            outcomes = len(self._ticks[t])
            count = len(where[t])
            after = np.tile(residual.take(where[t], axis=1), outcomes)
            pays = attempt(after, self._runs[task.name], np.repeat(self._ticks[t], count))
            rewards.append(task.value * (self.chances[t] @ pays.reshape(outcomes, count)))
            sets.append(np.tile(available[where[t]] ^ (1 << t), outcomes))
            tables.append(after)
        left = np.concatenate(sets)
        after = np.hstack(tables)
        for edge, users in enumerate(self._users):  # an exhausted edge removes its tasks
            left &= ~(users * (after[edge] <= 0))
        for edge, users in enumerate(self._users):  # an edge that no task needs is forgotten
            after[edge] *= (left & users) != 0

        chosen, group = distinct([left, *after])
        numbers = (first + len(available) + group).astype(np.int32)
        targets = np.split(numbers, np.cumsum([len(s) for s in sets]))
        for t, ticks in enumerate(self._ticks):
            source = (first + where[t]).astype(np.int32)
            target = targets[t].reshape(len(ticks), len(source))
            self._moves.append(_Moves(t, source, target, rewards[t]))
        return left[chosen], after.take(chosen, axis=1)

    def find(self, t: int, states: NDArray) -> tuple[NDArray[np.bool_], NDArray[np.intp]]:
        """Whether task t is available in each state, and those states' places in `source[t]`."""
        place = self.source[t].searchsorted(states).clip(max=len(self.source[t]) - 1)
        found = self.source[t][place] == states
        return found, place[found]
