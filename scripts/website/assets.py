"""What the book carries, so that it asks nothing of any other site: MathJax, and the course."""

import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

from sufp_course.storage import visible_files

# For each package: the folder that it goes to, and the beginnings of the names that we need.
MATHJAX = {
    "mathjax@4.1.3": (
        "",
        ("LICENSE", "startup.js", "core.js", "input/tex", "output/chtml", "a11y/assistive"),
    ),
    "@mathjax/mathjax-tex-font@4.1.3": ("fonts/mathjax-tex-font", ("chtml",)),
}
COURSE = [
    "README.md",
    "CONTRIBUTING.md",
    "CHANGELOG.md",
    "run.py",
    "pyproject.toml",
    "requirements.txt",
    "environment.yml",
    "scripts/editable_hook.py",
    "sufp_lab",
    "sufp_course",
    "notebooks",
    "exercises",
    "docs",
]


def add_mathjax(folder: Path, cache: Path) -> None:
    """Unpack MathJax in `folder`. It is fetched once, and kept in `cache`."""
    for package, (inner, wanted) in MATHJAX.items():
        with tarfile.open(fetched(package, cache)) as archive:
            for member in archive:
                name = member.name.removeprefix("package/")
                if name.startswith(wanted) and (file := archive.extractfile(member)):
                    (folder / inner / name).parent.mkdir(parents=True, exist_ok=True)
                    (folder / inner / name).write_bytes(file.read())


def fetched(package: str, cache: Path) -> Path:
    """The archive of an npm package."""
    path = cache / (package.lstrip("@").replace("/", "-").replace("@", "-") + ".tgz")
    if path.exists():
        return path
    npm = shutil.which("npm")
    if not npm:
        sys.exit("The book needs npm, once, to fetch MathJax. Install Node.js and try again.")
    cache.mkdir(exist_ok=True)
    done = subprocess.run([npm, "pack", "--silent", package], cwd=cache, stdout=subprocess.DEVNULL)
    if done.returncode != 0:
        sys.exit("npm could not fetch MathJax. Check the network and try again.")
    return path


def pack_course(root: Path, target: Path, solutions: bool) -> None:
    """Zip what `python run.py` needs."""
    parts = [*COURSE, "solutions"] if solutions else COURSE
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for part in parts:
            for name, path in visible_files(root, part):
                archive.write(path, f"sufp-lab/{name}")
