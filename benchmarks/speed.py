"""Three speed ratios, each against a plain baseline in the same run."""

import time
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import sufp_lab as sl
from sufp_lab.evaluation.enumeration import finite_size


def plain_simulate(instance: sl.Instance, trials: int) -> float:
    """All trials at once, with `rng.choice` and indexed rows."""
    rng = np.random.default_rng(0)
    payoff = np.zeros(trials)
    residual = np.repeat(instance.tree.capacities[:, None], trials, axis=1)
    for task in instance:
        edges = instance.routes[task.name].indices
        size = rng.choice(finite_size(task).values, trials, p=finite_size(task).probabilities)
        room = residual[edges].min(axis=0)
        feasible = room > 1e-9
        is_paid = feasible & (size <= room + 1e-9)
        payoff += np.where(is_paid, task.value, 0)
        residual[edges] -= np.where(feasible, size, 0)
    return float(payoff.mean())


def plain_lp(instance: sl.Instance) -> float:
    """`linprog` with an entry for each (task, edge)."""
    edges = [route.indices for route in instance.routes.values()]
    task = np.repeat(np.arange(len(edges)), [len(e) for e in edges])
    mu = np.array(list(instance.mu.values()))
    tree = instance.tree
    shape = len(tree.edges), len(edges)
    matrix = sparse.csr_array((mu[task], (np.concatenate(edges), task)), shape=shape)
    values = np.array(list(instance.effective_value.values()))
    return -linprog(-values, matrix, tree.capacities + tree.c_min, bounds=(0, 1)).fun


def plain_optimum(instance: sl.Instance) -> float:
    """Memoised recursion on Fractions."""

    def exact(number: float) -> Fraction:
        return Fraction(number).limit_denominator(10**6)

    tasks = [
        (
            set(instance.routes[t.name].indices.tolist()),
            exact(t.value),
            [(exact(s), exact(p)) for s, p in finite_size(t).outcomes],
        )
        for t in instance
    ]

    @cache
    def best(left: frozenset[int], residual: tuple) -> Fraction:
        options = [Fraction(0)]
        for t in left:
            edges, value, outcomes = tasks[t]
            if room := min(residual[e] for e in edges):
                options.append(Fraction(0))
                for s, p in outcomes:
                    after = (max(r - s, 0) if e in edges else r for e, r in enumerate(residual))
                    reward = value if s <= room else 0
                    options[-1] += p * (reward + best(left - {t}, tuple(after)))
        return max(options)

    return float(best(frozenset(range(len(tasks))), tuple(map(exact, instance.tree.capacities))))


def compare(
    title: str, make: Callable, ours: Callable, baseline: Callable, repeats: int, rel: float = 1e-7
) -> None:
    """The best of `repeats` for each side, on a new instance each time so nothing is cached."""
    seconds = []
    answers = []
    for method in (ours, baseline):
        times = []
        for _ in range(repeats):
            instance = make()
            start = time.perf_counter()
            answer = method(instance)
            times.append(time.perf_counter() - start)
        seconds.append(min(times))
        answers.append(answer)
    if not np.isclose(answers[0], answers[1], rtol=rel):
        raise SystemExit(f"{title}: the two methods disagree: {answers}")
    ratio = seconds[1] / seconds[0]
    print(
        f"{title}: {seconds[0]:.3f} s against {seconds[1]:.3f} s, {ratio:.1f}× faster", flush=True
    )


if __name__ == "__main__":
    for shape in ("path", "tree"):
        random = partial(sl.examples.random_instance, shape=shape, capacities=(1, 3.5))
        compare(
            f"simulate, 200 tasks, 40 edges, 100,000 trials, {shape}",
            partial(random, tasks=200, edges=40),
            lambda instance: sl.simulate(instance, instance.names, 100_000).mean,
            partial(plain_simulate, trials=100_000),
            repeats=3,
            rel=0.01,
        )
    compare(
        "upper_bound, 10,000 tasks on a path of 1,000 edges",
        partial(sl.examples.random_instance, tasks=10_000, edges=1000, capacities=(1, 3.5)),
        sl.upper_bound,
        plain_lp,
        repeats=2,
    )
    for tasks in range(11, 15):
        compare(
            f"optimal_adaptive, {tasks} tasks on a path of 5 edges",
            partial(sl.examples.random_instance, tasks=tasks, edges=5),
            lambda instance: sl.optimal_adaptive(instance).value,
            plain_optimum,
            repeats=1,
        )
