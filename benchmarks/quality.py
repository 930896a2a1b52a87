"""How good are the plans of `solve`?

python run.py benchmark quality [FOLDER]

FOLDER holds burkardt.json and temporal_knapsack_U2.txt (see docs/performance.md).
"""

import argparse
import json
import time
from pathlib import Path

import numpy as np

import sufp_lab as sl
from sufp_lab.planning.local_search import Scenarios, improve
from sufp_lab.planning.solve import WORK

U2_OPTIMUM = 49490  # published with GCG (scipopt/gcg)


def greedy(instance: sl.Instance) -> list[str]:
    """The order by value / (μ · Σ 1/c_e)."""

    def cost(t: str) -> float:
        return instance.mu[t] * sum(1 / instance.tree.capacity[e] for e in instance.edges(t))

    return sorted(instance.names, key=lambda t: -instance[t].value / cost(t))


def six_tasks() -> None:
    shares = []
    for seed in range(100):
        shape = "path" if seed % 2 == 1 else "tree"
        instance = sl.examples.random_instance(seed, shape=shape, capacities=(1, 2))
        searched = improve(Scenarios(instance, seed), greedy(instance), WORK)
        orders = sl.solve(instance, seed).order, searched
        best = sl.optimal_nonadaptive(instance).value
        shares.append([sl.expected_payoff(instance, order) / best for order in orders])
    solved, alone = np.mean(shares, axis=0)
    print(f"6 tasks: solve earns {solved:.3%} of OPT_N; local search alone {alone:.3%}")


def sixty_tasks(shape: str) -> None:
    gains = []
    seconds = []
    for seed in range(20):
        instance = sl.examples.random_instance(
            seed, tasks=60, edges=12, shape=shape, capacities=(1, 3.5)
        )
        start = time.perf_counter()
        order = sl.solve(instance, seed).order
        seconds.append(time.perf_counter() - start)
        ours, theirs = (sl.simulate(instance, o, 100_000).mean for o in (order, greedy(instance)))
        gains.append(ours / theirs - 1)
    print(
        f"60 tasks, {shape}: {np.mean(gains):+.1%} on greedy (least {min(gains):+.1%}), "
        f"in {np.mean(seconds):.1f} s (most {max(seconds):.1f} s)"
    )


def published(folder: Path) -> None:
    cases = []
    for case in json.loads((folder / "burkardt.json").read_text()):
        rows = [(v, w, 0, 1) for v, w in zip(case["values"], case["weights"], strict=True)]
        cases.append((case["name"], case["capacity"], rows, case["optimum"]))
    _, capacity, *numbers = map(int, (folder / "temporal_knapsack_U2.txt").read_text().split())
    cases.append(("U2", capacity, np.reshape(numbers, (-1, 4)).tolist(), U2_OPTIMUM))
    for name, capacity, rows, optimum in cases:
        tasks = [sl.Task(f"t{i}", (a, b), v, size) for i, (v, size, a, b) in enumerate(rows)]
        start = time.perf_counter()
        best = sl.solve(sl.Instance(sl.Tree.path([capacity] * max(r[3] for r in rows)), tasks))
        seconds = time.perf_counter() - start
        print(f"{name}: {best.mean:.0f} of {optimum}, proven: {best.optimal}, {seconds:.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    if folder := parser.parse_args().folder:
        published(folder)
    six_tasks()
    sixty_tasks("path")
    sixty_tasks("tree")
