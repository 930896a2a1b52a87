"""The packages import one another in one direction only."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parent.parent
LAYERS = ["model", "evaluation", "algorithms", "planning", "files", "examples", "display"]
LAYERS = [f"sufp_lab.{name}" for name in [*LAYERS, "checks", "commands"]]


def sources():
    """{module: its text}. A package's own module is called `__init__`."""
    paths = [path.relative_to(ROOT) for path in ROOT.glob("sufp_*/**/*.py")]
    return {".".join(p.with_suffix("").parts): (ROOT / p).read_text("utf-8") for p in paths}


def imported_by(module, modules):
    """Which of `modules` this one imports, in any form and anywhere in it."""
    dotted = []
    for node in ast.walk(ast.parse(modules[module])):
        if isinstance(node, ast.Import):
            dotted += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            dotted += [f"{base}.{alias.name}" for alias in node.names]
    found = set()
    for name in dotted:
        outer = name.rpartition(".")[0]
        candidates = name, f"{name}.__init__", outer, f"{outer}.__init__"
        found.update([candidate for candidate in candidates if candidate in modules][:1])
    return found


def layer(module):
    """The front door, `sufp_lab` itself, comes after all that it offers."""
    inside = [i for i, name in enumerate(LAYERS) if module.startswith(name + ".")]
    return inside[0] if inside else LAYERS.index("sufp_lab.examples") + 0.5


def faults(modules):
    graph = {module: imported_by(module, modules) for module in modules}
    upwards = [(m, other) for m in graph for other in graph[m] if layer(other) > layer(m)]
    upwards = [pair for pair in upwards if not pair[0].endswith("__main__")]
    return upwards + list(nx.simple_cycles(nx.DiGraph(graph)))[:1]


def test_imports_point_one_way_with_no_circles():
    assert faults(sources()) == []


@pytest.mark.parametrize(
    "line",
    [
        "from ..display import colours",
        "from sufp_lab.display import colours",
        "import sufp_lab.display.colours",
        "import sufp_lab as sl",
        "def late():\n    from sufp_lab import display",
        "from .tree import Tree",
    ],
)
def test_an_import_the_wrong_way_is_noticed(line):
    assert faults(sources() | {"sufp_lab.model.errors": line})
