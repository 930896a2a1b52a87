"""Brute force in exact fractions, sharing no code with the library beyond its data classes."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
from scipy.optimize import linprog

import sufp_lab as sl


def exact(number):
    return Fraction(number).limit_denominator(10**7)


class Reference:
    def __init__(self, instance):
        self.edges = list(instance.tree.capacity)
        self.capacity = tuple(exact(c) for c in instance.tree.capacity.values())
        graph = nx.Graph(self.edges)
        number = {frozenset(edge): i for i, edge in enumerate(self.edges)}
        self.uses, self.sizes, self.value = {}, {}, {}
        for task in instance:
            paths = (nx.shortest_path(graph, task.terminals[0], v) for v in task.terminals)
            self.uses[task.name] = {
                number[frozenset(edge)] for path in paths for edge in nx.utils.pairwise(path)
            }
            self.sizes[task.name] = [(exact(s), exact(p)) for s, p in task.size.outcomes]
            self.value[task.name] = exact(task.value)
        self.names = list(self.uses)

    def step(self, residual, t, size):
        room = min(residual[e] for e in self.uses[t])
        if room == 0:
            return 0, residual
        after = tuple(max(0, c - size) if e in self.uses[t] else c for e, c in enumerate(residual))
        return self.value[t] * (size <= room), after

    def payoff(self, order, coins=None):
        """Sum over every combination of coins and sizes."""
        choices = [
            [(s, p * exact(c)) for s, p in self.sizes[t]] + [(None, 1 - exact(c))] * (c < 1)
            for t, c in zip(order, coins or [1] * len(order), strict=True)
        ]
        total = 0
        for outcome in product(*choices):
            residual, earned, chance = self.capacity, 0, 1
            for t, (size, p) in zip(order, outcome, strict=True):
                chance *= p
                if size is not None:
                    gain, residual = self.step(residual, t, size)
                    earned += gain
            total += chance * earned
        return total

    def opt_n(self):
        orders = (o for r in range(len(self.names) + 1) for o in permutations(self.names, r))
        return max(map(self.payoff, orders))

    def opt(self):
        @cache
        def best(left, residual):
            def worth(t):
                results = ((p, *self.step(residual, t, s)) for s, p in self.sizes[t])
                return sum(p * (gain + best(left - {t}, after)) for p, gain, after in results)

            return max(
                (worth(t) for t in left if all(residual[e] for e in self.uses[t])), default=0
            )

        return best(frozenset(self.names), self.capacity)

    def mu(self, t):
        return sum(p * min(s, min(self.capacity)) for s, p in self.sizes[t])

    def effective(self, t):
        bottleneck = min(self.capacity[e] for e in self.uses[t])
        return self.value[t] * sum(p for s, p in self.sizes[t] if s <= bottleneck)

    def lp(self, extra=1, unit=False):
        """φ(c + extra·c_min), or φ′(⌊c⌋), on the plain (edge, task) matrix."""
        if not self.names:
            return 0
        least = min(self.capacity)
        matrix = [
            [(e in self.uses[t]) * (1 if unit else self.mu(t)) for t in self.names]
            for e in range(len(self.edges))
        ]
        limits = [c // least if unit else c + extra * least for c in self.capacity]
        values = np.array([self.effective(t) for t in self.names], float)
        return -linprog(
            -values, np.array(matrix, float), np.array(limits, float), bounds=(0, 1)
        ).fun

    def counts(self, names):
        return [sum(e in self.uses[t] for t in names) for e in range(len(self.edges))]

    def subsets(self):
        return (c for r in range(len(self.names) + 1) for c in combinations(self.names, r))

    def best_disjoint(self):
        disjoint = (c for c in self.subsets() if max(self.counts(c)) <= 1)
        return max(sum(map(self.effective, c)) for c in disjoint)


def awkward(seed, tasks=4, shape="subtrees", equal=False, nba=False, tiny=0.0, outcomes=2):
    """A small instance on tenths, so zeros, exact fits and exhausted edges are common.

    A share `tiny` of the tasks is small even for δ = 0.0005.
    """
    rng = np.random.default_rng(seed)
    base = sl.examples.random_instance(
        seed, tasks=tasks, edges=int(rng.integers(1, 8)), shape=shape
    )
    capacity = [1 if equal else rng.choice([1, 1, 1.5, 2, 2.7, 4.5]) for _ in base.tree.edges]
    capacity[rng.integers(len(capacity))] = 1
    tree = sl.Tree([(*e, c) for e, c in zip(base.tree.edges, capacity, strict=True)], root=0)
    made = []
    for task in base:
        values = rng.integers(0, 11 if nba else 15, outcomes) / 10
        size, value = sl.Discrete(values, [[1], [0.25, 0.75]][outcomes - 1]), int(rng.integers(9))
        if rng.random() < tiny:
            size = sl.Discrete([0.0001, values[0]], [0.9998, 0.0002]) if outcomes > 1 else 0.0003
        made.append(sl.Task(task.name, task.terminals, value, size))
    return sl.Instance(tree, made)


def rescaled(instance, unit):
    edges = [(u, v, c * unit) for (u, v), c in instance.tree.capacity.items()]
    tasks = [
        sl.Task(t.name, t.terminals, t.value, {s * unit: p for s, p in t.size.outcomes})
        for t in instance
    ]
    return sl.Instance(sl.Tree(edges, instance.tree.root), tasks)


def one_edge(capacity, *sizes):
    tasks = [sl.Task(f"t{i}", (0, 1), 1, size) for i, size in enumerate(sizes)]
    return sl.Instance(sl.Tree.path([capacity]), tasks)


def scattered(seed, tasks=7):
    """Short tasks on a larger tree, so that some edges never bind and some tasks never meet.

    The grain of the sizes differs from place to place. Some are 0, and some fit nowhere.
    """
    rng = random.Random(seed)
    parents = [max(0, v - rng.choice([1, 1, 1, 2, 4])) for v in range(1, 13)]
    tree = sl.Tree([(u, v, rng.choice([2, 2, 3, 4, 9])) for v, u in enumerate(parents, 1)], root=0)
    built = []
    for i in range(tasks):
        first = rng.randrange(12)
        ends = {first, *(min(12, first + rng.randint(1, 3)) for _ in range(rng.choice([1, 1, 2])))}
        sizes = rng.sample([0, 1, 2, 3, 5] + [0.5, 1.25] * (first > 6), rng.randint(1, 2))
        size = dict.fromkeys(sizes, 1 / len(sizes))
        built.append(sl.Task(f"t{i}", sorted(ends), rng.randint(1, 9), size))
    return sl.Instance(tree, built)
