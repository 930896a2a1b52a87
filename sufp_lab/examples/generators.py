"""Seeded random instances."""

import numpy as np

from ..algorithms.approximate import algorithm_of
from ..model.arguments import listed
from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import non_negative, whole
from ..model.sizes import Discrete
from ..model.task import Task
from ..model.tree import Tree, Vertex

SHAPES = ("path", "tree", "spiders", "subtrees")


def random_instance(
    seed: int = 0,
    *,
    tasks: int = 6,
    edges: int = 4,
    shape: str = "path",
    k: int = 3,
    capacities: tuple[float, float] = (1, 1),
    sizes: tuple[float, float] = (0.1, 1),
    outcomes: int = 2,
) -> Instance:
    """`random_tasks` on a random tree.

    Args:
        seed: The same seed gives the same instance.
        tasks: How many tasks.
        edges: How many edges.
        shape: "path" for intervals of a path, or a shape of `random_tasks` on a tree.
        k: The most children of a vertex, and the k of `random_tasks`.
        capacities: The range (low, high) from which each capacity is drawn evenly.
        sizes: The same for the values of each size.
        outcomes: How many values are drawn for each size. Equal ones merge.

    Example:
        >>> random_instance(seed=1, tasks=5, shape="path").problems[0]
        'sRapPath'
    """
    rng = np.random.default_rng([whole(seed, "seed"), 1])
    low, high = _range(capacities, "capacities")
    most = 1 if shape == "path" else whole(k, "k", 1)
    triples = []
    vacancies = [0] * most
    for v in range(1, whole(edges, "edges", 1) + 1):
        i = rng.integers(len(vacancies))
        vacancies[i], vacancies[-1] = vacancies[-1], vacancies[i]
        triples.append((vacancies.pop(), v, _draw(rng, low, high)))
        vacancies += [v] * most
    tree = Tree(triples, root=0)
    return random_tasks(tree, seed, tasks=tasks, shape=shape, k=k, sizes=sizes, outcomes=outcomes)


def random_tasks(
    tree: Tree,
    seed: int = 0,
    *,
    tasks: int = 6,
    shape: str = "tree",
    k: int = 3,
    sizes: tuple[float, float] = (0.1, 1),
    outcomes: int = 2,
) -> Instance:
    """Random tasks t0, t1, … on a given tree, with values between 1 and 10.

    Args:
        seed: The same seed gives the same tasks.
        tasks: How many tasks.
        shape: "tree" or "path" for tasks with two terminals, "spiders", or "subtrees".
        k: Spiders have up to k legs, and subtrees up to k + 1 terminals.
        sizes: The range (low, high) from which a size's values are drawn, to two or three digits.
        outcomes: How many values are drawn for each size, with random chances. Equal ones merge.

    Example:
        >>> random_tasks(Tree.path([1, 1]), tasks=3).names
        ('t0', 't1', 't2')
    """
    if not isinstance(tree, Tree):
        raise InputError(f"random_tasks takes a Tree first, not a {type(tree).__name__}.")
    if shape not in SHAPES:
        raise InputError(f"shape is {shape!r}; choose one of {', '.join(SHAPES)}.")
    rng = np.random.default_rng([whole(seed, "seed"), 2])
    low, high = _range(sizes, "sizes")
    k = whole(k, "k", 1)
    made = []
    for i in range(whole(tasks, "tasks")):
        if shape == "spiders":
            terminals = _spider(rng, tree, k)
        elif shape == "subtrees":
            most = min(k + 1, len(tree.vertices))
            terminals = _some_vertices(rng, tree, int(rng.integers(2, most + 1)))
        else:
            terminals = _some_vertices(rng, tree, 2)
        weights = rng.integers(1, 10, whole(outcomes, "outcomes", 1))
        size = Discrete([_draw(rng, low, high) for _ in weights], weights / weights.sum())
        made.append(Task(f"t{i}", terminals, round(rng.uniform(1, 10), 2), size))
    return Instance(tree, made)


def _range(pair: tuple[float, float], what: str) -> tuple[float, float]:
    ends = [non_negative(end, f"Each end of {what}") for end in listed(pair, what, ordered=True)]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError(f"{what} must be a pair (low, high) with low ≤ high, not {pair!r}.")
    return ends[0], ends[1]


def _draw(rng: np.random.Generator, low: float, high: float) -> float:
    places = 2 - int(np.floor(np.log10(high))) if high else 0
    return min(high, max(low, round(rng.uniform(low, high), places)))


def _some_vertices(rng: np.random.Generator, tree: Tree, count: int) -> list[Vertex]:
    places = rng.choice(len(tree.vertices), count, replace=False)
    return [tree.vertices[i] for i in places]


def _spider(rng: np.random.Generator, tree: Tree, k: int) -> list[Vertex]:
    top = tree.edges[rng.integers(len(tree.edges))][0]
    children = tree.children[top]
    terminals = [top]
    for i in rng.permutation(len(children))[: rng.integers(1, k + 1)]:
        foot = children[i]
        while tree.children[foot] and rng.random() < 0.7:
            foot = tree.children[foot][rng.integers(len(tree.children[foot]))]
        terminals.append(foot)
    return terminals


def example_for(theorem: str, seed: int = 0, tiny: bool = False) -> Instance:
    """Seven random tasks that a theorem covers, few enough for the exact methods.

    Args:
        theorem: "6.1" to "6.8".
        seed: The same seed gives the same instance.
        tiny: Whether every task is small, even for δ = 0.0005.

    Example:
        >>> example_for("6.2").problems[0]
        'sUfpPath'
    """
    row = algorithm_of(theorem)
    shapes = {"Path": "path", "Tree": "tree", "Spider": "spiders", "Subtree": "subtrees"}
    return random_instance(
        seed,
        tasks=7,
        edges=7,
        shape=next(shape for end, shape in shapes.items() if row.problem.endswith(end)),
        capacities=(1, 2.5) if row.nba else (1, 1),
        sizes=(0.0001, 0.0004) if tiny else (0.1, 1),
        outcomes=1 if theorem == "6.8" else 2,
    )
