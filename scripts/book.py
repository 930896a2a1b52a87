"""Build the course as a static site that makes no outside requests. Warnings are errors."""

import argparse
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parent.parent
MATHJAX = ROOT / "build" / "mathjax-3.2.2.tgz"
PARTS = {"Lessons": "notebooks/*", "Exercises": "exercises/*/*", "Reference": "docs/*"}
CONFIG = {
    "project": "sufp-lab",
    "html_title": "sufp-lab",
    "extensions": ["myst_nb", "sphinx.ext.autodoc"],
    "nb_execution_mode": "off",
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_double_inline": True,
    "default_role": "code",
    "autodoc_member_order": "bysource",
    "autodoc_typehints": "none",
    "html_theme": "sphinx_book_theme",
    "html_theme_options": {"footer_content_items": []},
    "html_static_path": ["static"],
    "html_css_files": ["course.css"],
    "mathjax_path": "mathjax/tex-svg-full.js",  # one file, with no fonts to fetch
}
STYLE = """
.bd-article details { margin-bottom: 1em; }
html[data-theme=dark] .bd-content div.cell_output .text_html { color: inherit; background: none; }
"""


def add_mathjax(folder: Path) -> None:
    if not MATHJAX.exists():
        if not (npm := shutil.which("npm")):
            sys.exit("The book needs npm, once, to fetch MathJax. Install Node.js and try again.")
        MATHJAX.parent.mkdir(exist_ok=True)
        if subprocess.call([npm, "pack", "--silent", "mathjax@3.2.2"], cwd=MATHJAX.parent):
            sys.exit("npm could not fetch MathJax. Check the network and try again.")
    folder.mkdir(parents=True)
    with tarfile.open(MATHJAX) as archive:
        for name in ("es5/tex-svg-full.js", "LICENSE"):
            member = archive.extractfile(f"package/{name}")
            assert member
            (folder / Path(name).name).write_bytes(member.read())


def gather(source: Path) -> None:
    """Lay out the pages as they are in the repository, so that their links hold."""
    for part in ("notebooks", "exercises", "docs"):
        shutil.copytree(ROOT / part, source / part, ignore=shutil.ignore_patterns(".*"))
    for path in source.rglob("*.ipynb"):
        notebook = nbformat.read(path, as_version=4)
        notebook.metadata.language_info.pygments_lexer = "ipython3"
        for cell in notebook.cells:
            pictures = [out.get("metadata", {}).get("image/png") for out in cell.get("outputs", [])]
            if alts := [picture["alt"] for picture in pictures if picture]:
                cell.metadata["mystnb"] = {"image": {"alt": " ".join(alts)}}
        nbformat.write(notebook, path)
    contents = "".join(
        f"\n```{{toctree}}\n:caption: {caption}\n:glob:\n:hidden:\n\n{pattern}\n```\n"
        for caption, pattern in PARTS.items()
    )
    (source / "index.md").write_text((ROOT / "README.md").read_text("utf-8") + contents, "utf-8")
    (source / "conf.py").write_text("".join(f"{k} = {v!r}\n" for k, v in CONFIG.items()))
    add_mathjax(source / "static" / "mathjax")
    (source / "static" / "course.css").write_text(STYLE)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", nargs="?", type=Path, default=ROOT / "build" / "book")
    output = parser.parse_args().output
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch) / "source", Path(scratch) / "site"
        gather(source)
        sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "-d", f"{scratch}/doctrees"]
        if failed := subprocess.call([*sphinx, str(source), str(site)]):
            return failed
        shutil.copytree(site, output, dirs_exist_ok=True)
    print(f"Open {output / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
