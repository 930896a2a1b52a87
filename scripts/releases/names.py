"""The public names of the course in the current folder, with their parameters, one to a line.

A name is public if docs/ mentions it, or a notebook or nbgrader's configuration imports it. So are
a public module's `__all__` (or else its constants), a public class's members, and those of what a
public function returns: `sufp_lab:solve.mean` is the `.mean` of `solve`'s result.
"""

import ast
import inspect
import json
import pkgutil
import re
import sys
import typing
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

OURS = r"sufp_(?:lab|course)\b"
# These members have no underscore, because other modules use them. They are not for users.
INTERNAL = {"atoms", "sample_from", "grid", "fine_grid", "route", "runs", "edge_above", "indices"}
INTERNAL |= {"finish", "play_all", "rule"}


def is_ours(thing: Any) -> bool:
    """Whether this is a class that the project defines."""
    return inspect.isclass(thing) and bool(re.match(OURS, thing.__module__))


class Field(typing.NamedTuple):
    """A field or an attribute of a class, with its type if that is written down."""

    hint: Any = None


def members(thing: Any) -> dict[str, Any]:
    """What can follow a dot: after a module or a class, or after the value of anything else."""
    if inspect.ismodule(thing):
        constants = [name for name in vars(thing) if name.isupper()]
        return {name: getattr(thing, name) for name in getattr(thing, "__all__", constants)}
    found: dict[str, Any] = {}
    for kind in [thing] if is_ours(thing) else result_classes(thing):
        found |= _class_members(kind)
    return found


def result_classes(thing: Any) -> list[type]:
    """Our classes in what a function returns or a field holds, such as `Visit` in `list[Visit]`."""
    if isinstance(thing, Field):
        return _classes_in(thing.hint)
    if isinstance(thing, property):
        thing = thing.fget
    if isinstance(thing, cached_property):
        thing = thing.func
    if inspect.isroutine(thing):
        return _classes_in(typing.get_type_hints(thing).get("return"))
    return []


def _classes_in(hint: Any) -> list[type]:
    if is_ours(hint):
        return [hint]
    return [kind for part in typing.get_args(hint) for kind in _classes_in(part)]


@cache
def _class_members(kind: type) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for base in filter(is_ours, reversed(kind.__mro__)):
        for node in ast.walk(ast.parse(inspect.getsource(base))):
            is_set = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
            if is_set and (attribute := re.fullmatch(r"self\.(\w+)", ast.unparse(node))):
                found[attribute[1]] = Field()
        found |= {name: getattr(kind, name, None) for name in vars(base)}
        found |= {name: Field(hint) for name, hint in typing.get_type_hints(base).items()}
    return {n: member for n, member in found.items() if n[0] != "_" and n not in INTERNAL}


def parameters(thing: Any) -> str:
    """The parameters of a function or a class, without their types. Anything else has none."""
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    if is_error or not callable(thing):
        return ""
    signature = inspect.signature(thing)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def resolve(name: str) -> Any:
    """The thing that a line of the listing names. Raises if it is gone."""
    module, _, path = name.partition(":")
    first, *rest = path.split(".")
    thing = pkgutil.resolve_name(f"{module}:{first}")
    for step in rest:
        thing = members(thing)[step]
    return thing


def _imports(root: Path) -> Iterator[str]:
    """Each `module:name` that a notebook or a class's configuration imports."""
    sources = []
    for part in ("notebooks", "exercises", "solutions"):
        for path in root.glob(f"{part}/**/[!.]*.ipynb"):
            cells = json.loads(path.read_bytes())["cells"]
            sources += ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    sources += [path.read_text("utf-8") for path in root.glob("nbgrader_config.py")]
    for source in sources:
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom) and re.match(OURS, node.module or ""):
                yield from (f"{node.module}:{alias.name}" for alias in node.names)


def _mentions(root: Path) -> Iterator[str]:
    """Each `module:name` that docs/ mentions, by itself or by its module."""
    text = "".join(path.read_text("utf-8") for path in root.glob("docs/*.md"))
    for dotted in set(re.findall(rf"{OURS}(?:\.\w+)*", text)):
        thing = pkgutil.resolve_name(dotted)
        if inspect.ismodule(thing):
            module = dotted if dotted in sys.modules else thing.__name__
            yield from (f"{module}:{name}" for name in members(thing))
        else:
            yield ":".join(dotted.rsplit(".", 1))


def listing(root: Path) -> list[str]:
    """Every public name, in order."""
    named = {name: resolve(name) for name in {*_imports(root), *_mentions(root)}}
    exported = [thing for thing in named.values() if is_ours(thing)]
    lines = []

    def visit(name: str, thing: Any, listed: list[type]) -> None:
        """`listed` holds the classes whose members are listed elsewhere."""
        lines.append(name + parameters(thing))
        results = result_classes(thing)
        if not results or any(kind not in listed for kind in results):
            for member, inner in members(thing).items():
                visit(f"{name}.{member}", inner, listed + results)

    for name, thing in named.items():
        visit(name, thing, exported)
    return sorted(set(lines))


if __name__ == "__main__":
    print(*listing(Path.cwd()), sep="\n")
