"""The packages import one another in one direction only, and the library knows no lesson."""

import ast
import re
import subprocess
import sys
from collections import Counter
from importlib.util import resolve_name

import nbformat
import networkx as nx
import pytest
from folders import ROOT

import sufp_course
import sufp_lab as sl
import sufp_lab.display

# Each may import only those before it. The judges, in the chapters, use the checker's tools, and
# the checker knows the chapters only by their list.
LAYERS = [
    r"sufp_lab\.model\..*",
    r"sufp_lab\.evaluation\..*",
    r"sufp_lab\.(algorithms\..*|factors)",
    r"sufp_lab\.planning\..*",
    r"sufp_lab\.files\..*",
    r"sufp_lab\.examples\..*",
    r"sufp_lab\.__init__",
    r"sufp_lab\.display\..*",
    r"sufp_course\.(storage|chapters\.__init__)",
    r"sufp_course\.checker\..*",
    r"sufp_course\.chapters\.ch.*",
    r"sufp_course\.runner\..*",
    r"sufp_course\.workspace\..*",
    r"sufp_course\.grading\..*",
    r"sufp_course\.migrations",
    r"sufp_course\.(__init__|__main__|explorers)",
]


def sources(*folders):
    """{module: its text}. A package's own module is called `__init__`."""
    paths = [p.relative_to(ROOT) for f in folders or ["sufp_*"] for p in ROOT.glob(f"{f}/**/*.py")]
    return {".".join(p.with_suffix("").parts): (ROOT / p).read_text("utf-8") for p in paths}


def imports(module, text):
    """The full name of all that a module imports, in any form and anywhere in it."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (f"{base}.{alias.name}" for alias in node.names)


def modules_imported(module, text, modules):
    found = set()
    for name in imports(module, text):
        outer = name.rpartition(".")[0]
        candidates = name, f"{name}.__init__", outer, f"{outer}.__init__"
        found.update([candidate for candidate in candidates if candidate in modules][:1])
    return found


def layer(module):
    (place,) = [i for i, pattern in enumerate(LAYERS) if re.fullmatch(pattern, module)]
    return place


def faults(graph):
    wrong_way = [(m, other) for m in graph for other in graph[m] if layer(other) > layer(m)]
    return wrong_way or list(nx.simple_cycles(nx.DiGraph(graph)))


@pytest.fixture(scope="module")
def graph():
    modules = sources()
    return {module: modules_imported(module, text, modules) for module, text in modules.items()}


def test_imports_point_one_way_with_no_circles(graph):
    assert faults(graph) == []


@pytest.mark.parametrize(
    "line",
    [
        "from ..display import colours",
        "from sufp_lab.display import colours",
        "import sufp_lab.display.colours",
        "import sufp_lab as sl",
        "def late():\n    from sufp_course import check",
        "from .tree import Tree",
    ],
)
def test_an_import_the_wrong_way_is_noticed(graph, line):
    module = "sufp_lab.model.errors"
    assert faults(graph | {module: modules_imported(module, line, graph)})


def notebook_code():
    parts = ("notebooks", "exercises", "solutions")
    for path in [p for part in parts for p in ROOT.glob(f"{part}/**/[!.]*.ipynb")]:
        cells = nbformat.read(path, 4).cells
        yield "\n".join(cell.source for cell in cells if cell.cell_type == "code")


def test_notebooks_import_only_public_names():
    public = {"sufp_lab"}
    for module in (sl, sl.examples, sl.display, sufp_course):
        public |= {f"{module.__name__}.{name}" for name in module.__all__}
    used = {name for code in notebook_code() for name in imports("notebook", code)}
    assert {name for name in used if name.startswith("sufp_")} - public == set()


def test_no_two_modules_share_a_name():
    names = Counter(module.rpartition(".")[2] for module in sources())
    assert {name for name in names if names[name] > 1} == {"__init__", "judges"}


def test_one_module_imports_nbgrader():
    users = {
        m
        for m, text in sources().items()
        for name in imports(m, text)
        if name.startswith("nbgrader")
    }
    assert users == {"sufp_course.grading.nbgrader_adapter"}


def test_the_library_knows_no_lesson():
    for module, text in sources("sufp_lab").items():
        assert not re.findall(
            r"sufp_course|lesson|exercise|student|sheet \d", text, re.IGNORECASE
        ), module


def test_the_library_loads_without_the_course():
    program = "import sys, sufp_lab.display; sys.exit('sufp_course' in sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)
