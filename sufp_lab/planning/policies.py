"""The policies of `solve_adaptive`. Each answers one `State`, or plays many runs at once."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..evaluation.progress import show_progress
from ..evaluation.rules import State, require_same_instance
from ..evaluation.simulation import Streams
from ..evaluation.vectorised import attempt_with_early_exit
from ..model.arguments import chosen_names
from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import whole
from .price_tables import PriceTables
from .run_batch import RunBatch


class Rule(NamedTuple):
    """Prefer a high min(v^greed · chance^caution / cost, enough) · exp(−loyalty · place).

    A task's place is how far down `solve`'s order it is, from 0 to 1. With a low `enough` most
    tasks tie, so the rule follows that order, and puts off just those that have become dear.
    """

    greed: float = 1
    caution: float = 1
    loyalty: float = 0
    enough: float = math.inf


class PricedPolicy:
    """Call it on a `State` for the next task: the one whose reward best repays its cost.

    `solve_adaptive` makes it. On a state of another instance it raises `InputError`.
    """

    def __init__(self, tables: PriceTables, order: Sequence[str], rule: Rule) -> None:
        self.rule, self._tables, self._instance = rule, tables, tables.instance
        indices = [self._instance.index(name) for name in order]
        places = np.argsort(indices) / len(order)
        self._lateness = (rule.loyalty * places).astype(np.float32)

        typical = tables.values[indices[: 1 + len(order) // 4]].mean() or 1.0
        with np.errstate(divide="ignore"):
            pull = rule.greed * np.log(tables.values / typical) + np.log(typical / tables.unit)
        self._pull = pull.astype(np.float32)
        self._samples: dict[tuple[int, int], NDArray] = {}

    def _scores(self, runs: RunBatch) -> NDArray[np.float32]:
        """The logarithm of the rule's formula, for each run and task."""
        scores = np.float32(self.rule.caution) * runs.log_chance + self._pull
        scores -= np.log(runs.cost.astype(np.float32) + 1)
        return np.minimum(scores, np.float32(math.log(self.rule.enough))) - self._lateness

    def ranking(self, state: State) -> list[str]:
        """Rank the moves.

        Args:
            state: The run so far.

        Returns:
            The tasks that could still earn something, as far as the rule's rounded tables tell,
            with its favourite first.
        """
        require_same_instance(self._instance, state.instance)
        (scores,) = self._scores(RunBatch(self._tables, state, 1))
        best_first = np.argsort(-scores, kind="stable")[: np.isfinite(scores).sum()]
        return [self._instance.names[t] for t in best_first.tolist()]

    def __call__(self, state: State) -> str | None:
        return next(iter(self.ranking(state)), None)

    def finish(self, runs: RunBatch, sizes: NDArray) -> RunBatch:
        """Play to the end. `sizes[t, i]` is task t's size in run i, in fine ticks."""
        with show_progress("playing") as stage:
            while len(runs.going):
                scores = self._scores(runs)
                tasks = scores.argmax(axis=1)
                can_earn = np.isfinite(scores[np.arange(len(tasks)), tasks])
                runs.keep(can_earn)
                if can_earn.any():
                    runs.attempt(tasks[can_earn], sizes[tasks[can_earn], runs.going])
                stage.advance()
        return runs

    def play_all(self, instance: Instance, sizes: NDArray) -> NDArray[np.float64]:
        """The payoffs of many runs at once, which is how `simulate` plays it."""
        require_same_instance(self._instance, instance)
        return self.finish(
            RunBatch(self._tables, State.start(instance), sizes.shape[1]), sizes
        ).payoff

    def forecasts(
        self, state: State, candidates: Iterable[str], samples: int = 48, seed: int = 0
    ) -> dict[str, float]:
        """Look ahead from each of some moves. Choosing the best of them is a rollout.

        Args:
            state: The run so far.
            candidates: Names from `state.remaining`.
            samples: How many runs to play from each. Every candidate meets the same sizes.
            seed: The seed of those sizes.

        Returns:
            For each candidate, what is still to be earned if it goes next and this policy takes
            over.

        Raises:
            InputError: A candidate is not in `state.remaining`.
        """
        require_same_instance(self._instance, state.instance)
        names = chosen_names(candidates, "The candidates")
        for name in names:
            if name not in state.remaining:
                raise InputError(f"The candidate {name!r} is not in state.remaining.")
        if not names:
            return {}
        key = whole(samples, "samples", 1), whole(seed, "seed")
        if key not in self._samples:
            self._samples = {key: Streams(self._instance, seed).ticks(samples)}
        sizes = np.tile(self._samples[key], len(names))
        first = np.repeat([self._instance.index(name) for name in names], samples)

        runs = RunBatch(self._tables, state, len(first))
        runs.attempt(first, sizes[first, runs.going])
        means = self.finish(runs, sizes).steady_payoff().reshape(len(names), -1).mean(axis=1)
        return dict(zip(names, means.tolist(), strict=True))


class FixedOrder:
    """An order as a policy. Call it on a `State` for the next task.

    Attributes:
        order: All the tasks' names.
    """

    def __init__(self, instance: Instance, order: Sequence[str]) -> None:
        self.order = tuple(order)
        self._instance, self._place = instance, {name: i for i, name in enumerate(order)}

    def __call__(self, state: State) -> str | None:
        require_same_instance(self._instance, state.instance)
        return min(state.remaining, key=self._place.__getitem__, default=None)

    def play_all(self, instance: Instance, sizes: NDArray) -> NDArray[np.float64]:
        require_same_instance(self._instance, instance)
        residual = np.repeat(instance.fine_grid.capacities[:, None], sizes.shape[1], axis=1)
        payoffs = np.zeros(sizes.shape[1])
        for name in self._place:
            pays = attempt_with_early_exit(
                residual, instance.routes[name].runs, sizes[instance.index(name)]
            )
            payoffs += instance[name].value * pays
        return payoffs
