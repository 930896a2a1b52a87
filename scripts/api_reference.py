"""Write docs/api.md from the docstrings, which are in Google's style."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import Any

from releases.names import Field, members, parameters

PAGE = Path(__file__).resolve().parent.parent / "docs" / "api.md"
MODULES = [
    "sufp_lab",
    "sufp_lab.factors",
    "sufp_lab.examples",
    "sufp_lab.display",
    "sufp_course",
    "sufp_course.explorers",
    "sufp_course.checker.tools",
]
PARTS = {  # `sufp_lab` itself is long, so each of its folders gets a heading
    "model": "the model",
    "evaluation": "playing and evaluating",
    "algorithms": "algorithms with a proved factor",
    "planning": "planners and bounds for practice",
    "files": "files",
}
LISTS = {"Args": "Parameters", "Attributes": "Attributes", "Raises": "Raises"}
OPENING = """\
# API reference

`python run.py api` writes this page from the docstrings. In a notebook, `help(sl.simulate)` shows
the same text. The examples assume `from sufp_lab import *`, and the same for their own section's
module. [The thesis, result by result](thesis.md) leads to the proofs, and
[References](references.md) has the sources."""


def sections(thing: Any) -> dict[str, str]:
    """The parts of a docstring by their headings. The text before the first is under ""."""
    opening, *rest = re.split(r"^(\w+):\n", inspect.getdoc(thing) or "", flags=re.MULTILINE)
    found = {"": opening} | dict(zip(rest[::2], rest[1::2], strict=True))
    return {heading: textwrap.dedent(text).strip() for heading, text in found.items()}


def entries(section: str) -> dict[str, str]:
    """The lines `name: text` of a section such as Args. A longer text goes on, indented."""
    return dict(entry.split(": ", 1) for entry in re.split(r"\n(?=\S)", section) if entry)


def public(module_name: str) -> dict[str, Any]:
    """A module's functions and classes, without those that it only forwards."""
    package = module_name.split(".")[0]
    found = members(import_module(module_name)).items()
    return {name: x for name, x in found if callable(x) and x.__module__.startswith(package)}


def methods(kind: type) -> dict[str, Any]:
    """The public methods and properties that a class documents, and no base class of it does."""
    own = {name: x for name, x in members(kind).items() if name in vars(kind)}
    return {name: x for name, x in own.items() if not isinstance(x, Field) and x.__doc__}


def _prose(text: str) -> str:
    """Paragraphs in which Markdown finds only the code spans."""
    paragraphs = [" ".join(paragraph.split()) for paragraph in text.split("\n\n")]
    pieces = "\n\n".join(paragraphs).split("`")
    pieces[::2] = [re.sub(r"([$*<\[]|\b_|_\b)", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)


def _describe(thing: Any) -> Iterator[str]:
    for heading, text in sections(thing).items():
        if heading in LISTS:
            lines = [f"- `{name}`: {_prose(about)}" for name, about in entries(text).items()]
            yield f"**{LISTS[heading]}**\n\n" + "\n".join(lines)
        elif heading == "Example":
            yield "```pycon\n" + re.sub(r"  # doctest:.*", "", text) + "\n```"
        else:
            yield f"**{heading}.** {_prose(text)}" if heading else _prose(text)


def _call(name: str, thing: Any) -> str:
    call = name + re.sub(r"(?<=\()self(, )?", "", parameters(thing))
    return "```python\n" + textwrap.fill(call, 96, subsequent_indent="    ") + "\n```"


def _entry(name: str, thing: Any) -> Iterator[str]:
    yield f"### `{name}`"
    if not inspect.isclass(thing) or "Args" in sections(thing):  # users do not build a result
        yield _call(name, thing)
    yield from _describe(thing)
    yield f"In `{thing.__module__.replace('.', '/')}.py`."
    for member, method in methods(thing).items() if inspect.isclass(thing) else ():
        yield f"#### `{name}.{member}`"
        if callable(method):
            yield _call(member, method)
        yield from _describe(method)


def _colours() -> Iterator[str]:
    module = import_module("sufp_lab.display.colours")
    yield "### `colours`"
    yield _prose(inspect.getdoc(module) or "")
    commented = r"^(?:# (.*)\n)?([A-Z]+) = .*?(?:  # (.*))?$"  # above the line, or beside it
    found = re.findall(commented, inspect.getsource(module), re.MULTILINE)
    yield "\n".join(f"- `{name}`: {above or beside}" for above, name, beside in found)


def _module(name: str) -> Iterator[str]:
    def part(entry: tuple[str, Any]) -> str:
        return entry[1].__module__.split(".")[1] if name == "sufp_lab" else ""

    def place(entry: tuple[str, Any]) -> tuple[int, str]:
        return [*PARTS, ""].index(part(entry)), entry[0].casefold()

    yield f"## `{name}`"
    yield _prose(inspect.getdoc(import_module(name)) or "")
    if name == "sufp_lab.display":
        yield from _colours()
    for folder, found in groupby(sorted(public(name).items(), key=place), part):
        if folder:
            yield f"## `{name}`: {PARTS[folder]}"
        for entry in found:
            yield from _entry(*entry)


def page() -> str:
    """The whole reference, as Markdown."""
    return "\n\n".join([OPENING, *(block for name in MODULES for block in _module(name))]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
