"""Trees, sizes and instances."""

import math
import subprocess
import sys

import networkx as nx
import pytest
from pytest import approx
from reference import Reference, one_edge
from scipy import stats

import sufp_lab as sl
from sufp_lab import Instance, Task, Tree

PATH = Tree.path([1, 1])
FORK = Tree([("r", "v", 1), ("v", "a", 1), ("v", "b", 1), ("v", "c", 1)], root="r")


@pytest.mark.parametrize("seed", range(30))
def test_routes_agree_with_networkx(seed):
    instance = sl.examples.random_instance(seed, tasks=15, edges=25, shape="subtrees", k=4)
    reference = Reference(instance)
    for name in instance.names:
        subtree = nx.DiGraph(reference.edges[e] for e in reference.uses[name])
        top = next(nx.topological_sort(subtree))
        assert sorted(instance.edges(name)) == sorted(subtree.edges)
        assert sorted(instance.top_edges(name)) == sorted(subtree.out_edges(top))
        spider = all(degree <= 1 for v, degree in subtree.out_degree if v != top)
        assert instance.routes[name].is_spider == spider


@pytest.mark.parametrize(
    ("tree", "terminals", "problem", "k"),
    [
        (PATH, (0, 2), "sRapPath", 1),
        (Tree([(1, 0, 1), (1, 2, 2)]), (0, 2), "sUfpPath", 1),
        (Tree([(1, 0, 1), (1, 2, 1)], root=1), (0, 2), "sRapPath", 2),
        (FORK, ("r", "v", "a"), "sRapTree", 1),
        (FORK, ("a", "b"), "sRapTree", 2),
        (FORK, ("a", "b", "c"), "sRapTree-kSpider", 3),
        (FORK, ("r", "a", "b"), "sRapkTree-Subtree", 1),
    ],
)
def test_hierarchy(tree, terminals, problem, k):
    instance = Instance(tree, [Task("t", terminals, 1, sl.Uniform(0, 1))])
    assert (instance.problems[0], instance.k, instance.nba) == (problem, k, True)
    assert instance.problems[-1] == "sUfpTree-Subtree"


def test_truncation_uses_c_min_and_effective_value_the_bottleneck():
    instance = Instance(Tree.path([1, 3]), [Task("t", (1, 2), 8, {0.5: 0.5, 2: 0.25, 4: 0.25})])
    assert (instance.mu, instance.effective_value) == ({"t": 0.75}, {"t": 6})
    assert not instance.nba


@pytest.mark.parametrize(
    ("size", "capacity", "mu", "fits"),
    [
        (sl.Constant(3), 2, 2, 0),
        (sl.Samples([0, 1, 1, 6]), 2, 1, 0.75),
        (sl.Uniform(1, 3), 2, 1.75, 0.5),
        (sl.Uniform(3, 4), 2, 2, 0),
        (stats.uniform(1, 2), 2, 1.75, 0.5),
        (stats.expon(), 1, 1 - 1 / math.e, 1 - 1 / math.e),
        (stats.expon(scale=1e-9), 1, 1e-9, 1),
        (stats.expon(scale=1e9), 1e9, 1e9 * (1 - 1 / math.e), 1 - 1 / math.e),
        (stats.pareto(1), 100, 1 + math.log(100), 0.99),
        (stats.beta(0.5, 0.5), 5, 0.5, 1),
        (stats.triang(0.2), 5, 0.4, 1),
        (stats.truncnorm(-5, 5, loc=0.5, scale=1e-4), 1, 0.5, 1),
        (stats.binom(2, 0.5), 1.5, 0.875, 0.75),
        (stats.geom(0.5), 2.5, 1.625, 0.75),
        (stats.poisson(3), 1e9, 3, 1),
        (stats.rv_discrete(values=([0.5, 2], [0.5, 0.5])), 1, 0.75, 0.5),
    ],
)
def test_statistics_match_closed_forms(size, capacity, mu, fits):
    instance = one_edge(capacity, size)
    assert instance.mu["t0"] == approx(mu, rel=1e-6)
    assert instance.effective_value["t0"] == approx(fits)


def test_from_networkx():
    graph = nx.balanced_tree(2, 2)
    with pytest.raises(sl.InputError, match="no 'capacity'"):
        Instance(graph, [])
    nx.set_edge_attributes(graph, 5, "capacity")
    assert Instance(graph, [Task("t", (3, 4), 1, 1)]).edges("t") == [(1, 3), (1, 4)]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Tree([(0, 1, 1), (1, 2, 1), (2, 0, 1)]), "2–0 closes a cycle"),
        (lambda: Tree([(0, 0, 1)]), "cycle"),
        (lambda: Tree([(0, 1, 1), (2, 3, 1)]), "disconnected.*0 to 2"),
        (lambda: Tree([(0, 1, 1), (1, 0, 1)]), "repeated"),
        (lambda: Tree([]), "at least one edge"),
        (lambda: Tree([(0, 1, 1)], root=7), "root 7"),
        (lambda: Tree.path([1, 0]), "edge 1–2 is 0"),
        (lambda: Tree.path([math.nan]), "NaN"),
        (lambda: Tree.path([1, 1e13]), "at most 1e"),
        (lambda: Instance(PATH, [Task("t", (0, 9), 1, 1)]), "'t'.*terminal 9"),
        (lambda: Instance(PATH, [Task("t", (0, 1), 1, 1)] * 2), "'t' is repeated"),
        (lambda: Task("t", (0, 0), 1, 1), "'t'.*two or more"),
        (lambda: Task("t", (0, 1), math.nan, 1), "'t'.*value is NaN"),
        (lambda: Task("t", (0, 1), "3", 1), "'t'.*must be a number"),
        (lambda: Task("t", (0, 1), 1, -1), "'t'.*size is negative"),
        (lambda: Task("t", (0, 1), 1, {1: 0.5, 2: 0.4}), "'t'.*sum to 0.9"),
        (lambda: Task("t", (0, 1), 1, stats.norm(5)), "'t'.*can be negative"),
        (lambda: Task("t", (0, 1), 1, stats.gamma(-1)), "'t'.*not valid"),
        (lambda: Task("t", (0, 1), 1, stats.gamma), "'t'.*frozen"),
        (lambda: sl.Uniform(2, 1), "low < high"),
        (lambda: sl.Plan(["t"], [1.5]), "'t' is 1.5"),
        (lambda: sl.simulate(one_edge(1), [], trials=0), "trials"),
        (lambda: sl.examples.charging_day("2020-01-01"), "charging_dates"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(sl.SufpError, match=message):
        build()


def test_names_stay_text_in_html():
    name = "<b>$x$\\(y\\)"
    instance = Instance(Tree([(name, "b", 1)]), [Task(name, (name, "b"), 1, 1)])
    for shown in (instance, instance.tree, sl.approximate(instance), sl.trace(instance, [name])):
        html = shown._repr_html_()
        assert "&lt;b&gt;" in html and "<b>" not in html and "$x" not in html and "\\(" not in html


def test_the_core_imports_no_graphics():
    code = "import sys, sufp_lab; print({'matplotlib', 'ipywidgets', 'IPython'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
