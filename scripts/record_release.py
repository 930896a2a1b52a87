"""Record what a commit offers in tests/released/, so that the tests hold every later one to it."""

import argparse
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from releases import commands, folders, names

ROOT = Path(__file__).resolve().parent.parent


def git(*arguments: str) -> bytes:
    done = subprocess.run(["git", *arguments], cwd=ROOT, stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit("Nothing was recorded. Give a commit of this repository.")
    return done.stdout


def model_answers(source: Path) -> dict[str, list[str]]:
    """For each sheet, the cells that lead to its verdicts, without those that only draw."""
    sheets = {}
    for path in sorted(source.glob("solutions/*/[!.]*.ipynb")):
        cells = [c for c in json.loads(path.read_bytes())["cells"] if c["cell_type"] == "code"]
        kept = [c for c in cells if "picture" not in c["metadata"].get("tags", [])]
        sheets[path.stem] = ["".join(cell["source"]) for cell in kept]
    return sheets


def record(source: Path, record: Path, scratch: Path) -> None:
    """Fill the folder `record`, running only the code in `source`."""
    os.environ |= {"PYTHONPATH": str(source), "PYTHONUTF8": "1"}

    def python(*arguments: object) -> str:
        command = [sys.executable, *map(str, arguments)]
        return subprocess.check_output(command, cwd=source, encoding="utf-8")

    sufp_lab = partial(python, "-m", "sufp_lab")
    folders.study(scratch / "study", source, sufp_lab)
    folders.teach(scratch / "class", source, sufp_lab)
    for name in ("study", "class"):
        folders.pack(scratch / name, record / f"{name}.zip")

    shutil.copy(scratch / "class" / "nbgrader_config.py", source)
    flags = commands.listing(lambda *a: sufp_lab(*a, "--help"), lambda: python("run.py", "--help"))
    texts = {
        "names.txt": python(names.__file__),
        "commands.txt": "\n".join(flags) + "\n",
        "solutions.json": json.dumps(model_answers(source), indent=1, ensure_ascii=False) + "\n",
    }
    for name, text in texts.items():
        (record / name).write_text(text, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", nargs="?", default="HEAD")
    commit = git("rev-parse", "--short=7", "--verify", parser.parse_args().commit).decode().strip()
    target = ROOT / "tests" / "released" / commit
    if target.exists():
        sys.exit(f"{commit} is recorded already, and a record never changes.")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        with tarfile.open(fileobj=io.BytesIO(git("archive", commit))) as archive:
            archive.extractall(scratch / "source", filter="data")
        (scratch / "record").mkdir()
        record(scratch / "source", scratch / "record", scratch)
        shutil.copytree(scratch / "record", target)
    print(f"Recorded {commit} in {target}. Commit that folder.")


if __name__ == "__main__":
    main()
