"""The API reference: a page of autodoc for each module that docs/api.md lists.

This is also a Sphinx extension, which fits our docstrings to reStructuredText.
"""

import inspect
import re
import textwrap
from importlib import import_module
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from sufp_lab.display import colours

MODULE_HEADING = re.compile(r"^## `([\w.]+)`$", re.MULTILINE)
CODE = r"`[^`]+`"
ITALICS = r"(?<!\S)\*\w[^*`:]*\w\*(?!\w)"
SPAN = re.compile(f"({CODE}|{ITALICS})")
MARKUP = re.compile(r"[\\*|]|_\b")
# These members have no underscore, because other modules use them. They are not for users.
INTERNAL = (
    "atoms, edge_above, fine_grid, finish, grid, indices, play_all, route, rule, runs, sample_from"
)
CONFIG = {
    "default_role": "literal",
    "add_module_names": False,
    "toc_object_entries_show_parents": "hide",
    "autodoc_default_options": {"members": True, "exclude-members": INTERNAL},
    "autodoc_inherit_docstrings": False,
    "autodoc_preserve_defaults": True,
    "autodoc_typehints": "none",
    "napoleon_numpy_docstring": False,
    "napoleon_custom_sections": [
        "Method",
        "Guarantee",
        "Cost",
        "Source",
        "Returns",  # or napoleon takes the words before a colon for a type
        ("Attributes", "params_style"),
    ],
}


def write_pages(index: Path) -> None:
    """Write each module's page in a folder beside `index`, and link the index's names to them."""
    opening, *parts = MODULE_HEADING.split(index.read_text("utf-8"))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    folder = index.with_suffix("")
    folder.mkdir()
    text = opening
    for module, section in sections.items():
        (folder / f"{module}.rst").write_text(_page(module), "utf-8")
        text += f"## {{py:mod}}`{module}`{_with_links(section, module)}"
    pages = "\n".join(f"{folder.name}/{module}" for module in sections)
    index.write_text(f"{text}\n```{{toctree}}\n:hidden:\n\n{pages}\n```\n", "utf-8")


def _page(module: str) -> str:
    blocks = [f"{module}\n{'=' * len(module)}", f".. automodule:: {module}"]
    for name in import_module(module).__all__:
        if name.isupper():  # automodule leaves out a constant that a module has imported
            blocks.append(f".. autodata:: {module}.{name}")
    if module == "sufp_lab.display":  # each colour's meaning is in a comment, so show the source
        _, definitions = inspect.getsource(colours).split("\n\n", 1)
        blocks.append(f"colours\n-------\n\n.. automodule:: {colours.__name__}")
        blocks.append(f".. code-block:: python\n\n{textwrap.indent(definitions, '   ')}")
    return "\n\n".join(blocks) + "\n"


def _with_links(section: str, module: str) -> str:
    for name in import_module(module).__all__:
        section = section.replace(f"`{name}`", f"{{py:obj}}`~{module}.{name}`")
    return section


def escape_docstring(
    app: Sphinx, kind: str, name: str, thing: Any, _: Any, lines: list[str]
) -> None:
    """Our docstrings are plain text but for `code` and *italics*. So |A| is a set's size."""
    if kind == "data":  # it would be the docstring of the constant's type
        lines.clear()
    prose, heading, examples = "\n".join(lines).partition("\nExample:\n")
    prose = _escaped(prose)
    if kind == "property" and prose:  # napoleon reads "type: text", so give it an empty type
        prose = f": {prose}"
    lines[:] = (prose + heading + examples).split("\n")


def _escaped(prose: str) -> str:
    text, *rest = SPAN.split(prose)
    text = MARKUP.sub(r"\\\g<0>", text)
    for span, after in zip(rest[::2], rest[1::2], strict=True):
        # A span may not touch a word, as it does in "`Task`s". An escaped space is not shown.
        if re.search(r"[^\s(]\Z", text):
            text += r"\ "
        text += span
        if re.match(r"[^\s.,:;)]", after):
            text += r"\ "
        text += MARKUP.sub(r"\\\g<0>", after)
    return text


def name_the_file(app: Sphinx, kind: str, name: str, thing: Any, _: Any, lines: list[str]) -> None:
    """End the entry of a function or a class with the file that defines it."""
    if kind in ("function", "class", "exception"):
        lines += ["", f"Defined in `{thing.__module__.replace('.', '/')}.py`.", ""]


def hide_constructor(
    app: Sphinx, kind: str, name: str, thing: Any, options: Any, signature: str | None, _: Any
) -> tuple[str, None] | None:
    """A class whose docstring lists no arguments is a result, which users do not build."""
    if kind == "class" and signature and "Args:" not in (thing.__doc__ or ""):
        return "", None
    return None


def skip_tuple_field(app: Sphinx, kind: str, name: str, thing: Any, *_: Any) -> bool | None:
    """Leave out a named tuple's fields, which the class's own docstring describes."""
    if str(thing.__doc__).startswith("Alias for field number"):
        return True
    return None


def setup(app: Sphinx) -> None:
    """Sphinx calls this. Napoleon's handler has priority 500, and lower numbers run first."""
    app.setup_extension("sphinx.ext.autodoc")
    app.setup_extension("sphinx.ext.napoleon")
    app.connect("autodoc-process-docstring", escape_docstring, priority=400)
    app.connect("autodoc-process-docstring", name_the_file, priority=600)
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("autodoc-skip-member", skip_tuple_field)
