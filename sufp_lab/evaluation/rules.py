"""The rules of the game (thesis §1.2 and §1.5.2), for one run and for many at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.arguments import is_frame, is_series
from ..model.errors import InputError
from ..model.grid import Ticks
from ..model.instance import Instance, require_instance
from ..model.numbers import non_negative
from ..model.table import Table, Tabular
from ..model.tree import Edge


def attempt(residual: Ticks, runs: Sequence[slice], size: Any) -> NDArray[np.bool_]:
    """Attempt one task in many runs at once, and return where it pays.

    `residual[e]` holds edge e's ticks in every run, and is updated in place. An exhausted edge
    may be left below zero. That happens once at most, because nothing uses the edge again.
    """
    if runs[0].stop - runs[0].start > 200:
        # On a busy tree a long task is usually blocked in every run. A few of the edges that are
        # exhausted in the first run tend to prove it, which saves reading the rest.
        edges = residual[runs[0]]
        suspects = np.flatnonzero(edges[(slice(None),) + (0,) * (edges.ndim - 1)] <= 0)
        blocked = edges[suspects[:: len(suspects) // 32 + 1]].min(axis=0, initial=1) <= 0
        if blocked.all():
            return ~blocked
    room = reduce(np.minimum, (residual[run].min(axis=0) for run in runs))
    feasible = room > 0
    used = size * feasible
    for run in runs:
        residual[run] -= used
    return feasible & (size <= room)


class Step(NamedTuple):
    """One task's turn. `outcome` is "paid", "failed", "skipped" or "not chosen" (by its coin).

    `size` is None when it was never drawn, and `room` is the least residual before the turn.
    """

    task: str
    room: float
    size: float | None
    outcome: str
    payoff: float


@dataclass(frozen=True, repr=False, eq=False)
class State(Tabular):
    """A moment in one run: all that a policy may know. Begin with `State.start(instance)`.

    `remaining` names the tasks that have not had their turn and are still feasible.
    `history` holds a `Step` for each turn so far.

    >>> from sufp_lab import Task, Tree
    >>> instance = Instance(Tree.path([1]), [Task("A", (0, 1), 5, 0.7), Task("B", (0, 1), 2, 0.3)])
    >>> state = State.start(instance).after("A", 0.7)
    >>> state.payoff, state.remaining, state.room("B")
    (5.0, ('B',), 0.3)
    """

    instance: Instance
    remaining: tuple[str, ...]
    history: tuple[Step, ...]
    _ticks: list[int] = field(repr=False)

    @classmethod
    def start(cls, instance: Instance) -> "State":
        """The empty tree, with every task still to play."""
        require_instance(instance)
        return cls(instance, instance.names, (), instance.fine_grid.capacities.tolist())

    @property
    def payoff(self) -> float:
        """What has been earned so far."""
        return sum((step.payoff for step in self.history), 0.0)

    @property
    def residual(self) -> dict[Edge, float]:
        """The capacity left on each edge, in a new dict that you may change."""
        return dict(self._residual)

    @cached_property
    def _residual(self) -> dict[Edge, float]:
        amounts = map(self.instance.fine_grid.amount, self._ticks)
        return dict(zip(self.instance.tree.edges, amounts, strict=True))

    def room(self, name: str) -> float:
        """The least residual capacity on a task's edges."""
        return self.instance.fine_grid.amount(self._room(self.instance[name].name, self._ticks))

    def _room(self, name: str, ticks: list[int]) -> int:
        return min(min(ticks[run]) for run in self.instance.routes[name].runs)

    def after(self, name: str, size: float | None) -> "State":
        """The state once `name` has had its turn with this size; None passes it over."""
        task, grid = self.instance[name], self.instance.fine_grid
        if name not in self.remaining and any(step.task == name for step in self.history):
            raise InputError(f"Task {name!r} has already had its turn.")
        ticks, room = self._ticks, self._room(name, self._ticks)
        remaining = [t for t in self.remaining if t != name]
        if size is None or room == 0:
            step = Step(name, grid.amount(room), None, "skipped" if room == 0 else "not chosen", 0)
        else:
            size = non_negative(size, f"The size of task {name!r}")
            used, ticks = grid.ticks(size), ticks.copy()
            for run in self.instance.routes[name].runs:
                ticks[run] = [left - used if left > used else 0 for left in ticks[run]]
            if used >= room:
                remaining = [t for t in remaining if self._room(t, ticks) > 0]
            outcome, payoff = ("paid", task.value) if used <= room else ("failed", 0.0)
            step = Step(name, grid.amount(room), size, outcome, payoff)
        return State(self.instance, tuple(remaining), (*self.history, step), ticks)

    def _table(self) -> Table:
        return Table(Step._fields, self.history, f"Payoff: {self.payoff:g}.")


Policy = Callable[[State], str | None]


def ask(policy: Policy, state: State) -> str | None:
    """The policy's next task, checked; None when the run is over."""
    name = policy(state) if state.remaining else None
    if name is not None and not (isinstance(name, str) and name in state.remaining):
        raise InputError(
            f"The policy chose {name!r}, which is unknown, already attempted or infeasible. "
            "Return a name from state.remaining, or None to stop."
        )
    return name


def as_policy(strategy: Any) -> Policy | None:
    """The policy in `strategy` (a function, or a result with a `.policy`), if it is adaptive."""
    if is_series(strategy) or is_frame(strategy):  # their labels pose as attributes
        return None
    strategy = getattr(strategy, "policy", strategy)
    return strategy if callable(strategy) else None
