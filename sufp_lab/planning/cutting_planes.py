"""The potentials with the least bound, by cutting planes.

Minimise Σ V_e(c_e) + Σ q_t, where q_t + cost ≥ reward for every attempt that a task could make.
There are too many attempts to list, so each round adds just those that the last answer forgot.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..evaluation.highs import run_highs
from .potentials import Attempt, TaskCosts

CLOSE_ENOUGH = 1.001
PATIENCE = 3  # a cut that has been slack for this many rounds is dropped


@dataclass
class Cut:
    """The constraint q_t + cost ≥ reward, for one attempt."""

    columns: NDArray
    entries: NDArray
    reward: float
    idle: int = 0


def least_bound(
    tasks: list[TaskCosts], full: NDArray, start: NDArray, rounds: int, pivots: float
) -> tuple[float, NDArray, bool]:
    """The least bound found, its rises, and whether no others would do much better.

    `full[e, j]` is ramp j's share in V_e(c_e). Every bound is worked out afresh from its rises, so
    it holds wherever the search stops.
    """

    def evaluate(rises: NDArray) -> tuple[float, list[Attempt]]:
        attempts = [task.best_attempt(rises) for task in tasks]
        return float((full * rises).sum() + sum(max(0, a.gain) for a in attempts)), attempts

    best = start
    bound, attempts = evaluate(best)
    if bound <= 0:
        return bound, best, bound == 0
    unit = bound / len(tasks)  # the LP sees the same numbers, whatever the currency
    cuts = [_cut(t, tasks[t], attempt, full, unit) for t, attempt in enumerate(attempts)]
    objective = np.r_[full.ravel(), np.ones(len(tasks))]

    for _ in range(rounds):
        solution, used = _solve(objective, cuts, pivots)
        pivots -= used
        if solution is None:
            break
        for cut in cuts:
            cut.idle = cut.idle + 1 if _slack(cut, solution) > 1e-7 else 0
        cuts = [cut for cut in cuts if cut.idle < PATIENCE]

        # The LP's answers swing wildly at first. Halfway from the best so far is steadier.
        proposed = unit * solution[: full.size].reshape(full.shape).clip(0)
        for rises in ((best + proposed) / 2, proposed):
            value, attempts = evaluate(rises)
            if value < bound:
                bound = value
                best = rises
            new = [_cut(t, tasks[t], a, full, unit) for t, a in enumerate(attempts)]
            cuts += [cut for cut in new if _slack(cut, solution) < -1e-7]

        floor = unit * (objective @ solution)  # no potentials with these knots do better
        if bound <= floor * CLOSE_ENOUGH:
            return bound, best, True
    return bound, best, bound == 0


def _cut(t: int, task: TaskCosts, attempt: Attempt, full: NDArray, unit: float) -> Cut:
    edge, ramp = np.nonzero(attempt.descents > 1e-9)
    columns = np.r_[task.edges[edge] * full.shape[1] + ramp, full.size + t]
    return Cut(columns, np.r_[attempt.descents[edge, ramp], 1], attempt.reward / unit)


def _slack(cut: Cut, solution: NDArray) -> float:
    return cut.entries @ solution[cut.columns] - cut.reward


def _solve(objective: NDArray, cuts: list[Cut], pivots: float) -> tuple[NDArray | None, int]:
    """The LP's solution, if it can be found within `pivots` steps, and the steps that it took."""
    starts = np.cumsum([0] + [len(cut.columns) for cut in cuts])
    entries = np.concatenate([cut.entries for cut in cuts])
    columns = np.concatenate([cut.columns for cut in cuts])
    matrix = sparse.csr_array((entries, columns, starts), shape=(len(cuts), len(objective)))
    rewards = np.array([cut.reward for cut in cuts])
    options = {"presolve": False, "maxiter": int(min(max(1, pivots), 1e9))}
    result = run_highs(
        "linprog", c=objective, A_ub=-matrix, b_ub=-rewards, method="highs-ds", options=options
    )
    solution = result.x if result.success else None
    return solution, result.nit
