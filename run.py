"""Set up whatever is missing, then open the course or run one of its commands.

python run.py [JUPYTERLAB ARGS]    open your copy of the course, in study/, and update it
python run.py check [--sheet 03]   run your sheets from the top, and say what is right
python run.py author               open the course's sources, with Formgrader
python run.py test [PYTEST ARGS]   run the tests; --slow adds the slowest suites
python run.py refresh [NOTEBOOKS]  re-run notebooks and store their outputs
python run.py lint                 run ruff and mypy
python run.py book                 build the static site in build/book
python run.py benchmark NAME       measure speed or quality; with no NAME, list the benchmarks
python run.py record               make this version's fixtures, in tests/stored/
python run.py release              make exercises/ from solutions/
python run.py grade                grade the notebooks in submitted/
"""

import compileall
import hashlib
import os
import subprocess
import sys

if sys.version_info < (3, 11):  # noqa: UP036 - older Pythons must get this far
    found = ".".join(map(str, sys.version_info[:2]))
    sys.exit("sufp-lab needs Python 3.11 or newer, and this is Python " + found + ".")

from pathlib import Path

ROOT = Path(__file__).resolve().parent
BIN, PYTHON = ("Scripts", "python.exe") if os.name == "nt" else ("bin", "python")

# A notebook's cells must run in order, so each worker takes whole files.
IN_PARALLEL = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile", "--no-loadscope-reorder"]
# These run in an environment of their own, which keeps grading menus out of a student's Lab.
COMMANDS = {
    "author": ["-m", "sufp_course", "author", "."],
    "test": ["-m", "pytest", *IN_PARALLEL],
    "refresh": [str(ROOT / "scripts" / "refresh.py")],
    "lint": [str(ROOT / "scripts" / "lint.py")],
    "book": [str(ROOT / "scripts" / "book.py")],
    "benchmark": ["-m", "benchmarks"],
    "record": [str(ROOT / "scripts" / "record_stored.py")],
    "release": ["-m", "sufp_course", "release"],
    "grade": ["-m", "sufp_course", "grade"],
}


def set_up(folder: Path, pins: Path) -> str:
    """Build the environment in `folder` unless it is up to date, and return its Python."""
    python = str(folder / BIN / PYTHON)
    stamp = folder / "installed"
    recipe = pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    is_sound = starts(python)
    if is_sound and stamp.exists() and stamp.read_text() == wanted:
        return python

    def works(*command: str) -> bool:
        return subprocess.call(command, cwd=ROOT) == 0

    print("Setting up " + folder.name + ". This happens once, and takes a minute.", flush=True)
    stamp.unlink(missing_ok=True)
    fresh = [] if is_sound else ["--clear"]
    if not works(sys.executable, "-m", "venv", *fresh, str(folder)):
        sys.exit("Could not create " + str(folder) + ". On Debian or Ubuntu, install python3-venv.")
    packages = ["--quiet", "-r", pins.name, "-e", "."]
    pip = [python, "-m", "pip", "--disable-pip-version-check", "install"]
    uv = [python, "-m", "uv", "pip", "install", "--python", python]
    if sys.dont_write_bytecode:  # compile now, as pip does, or every kernel would start slowly
        uv.append("--compile-bytecode")
    # uv is several times faster, but only pip reads a site's own pip settings.
    if not (works(*pip, "--quiet", "uv") and (works(*uv, *packages) or works(*pip, *packages))):
        sys.exit(
            "The install failed; the reason is above. When that is put right, run the same "
            "command again. If it fails again, delete " + str(folder) + " first."
        )
    stamp.write_text(wanted)
    return python


def starts(python: str) -> bool:
    """Whether this Python runs. An environment may be damaged, or be another computer's."""
    try:
        return subprocess.call([python, "-c", ""], cwd=ROOT, stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def main(arguments: "list[str]") -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if arguments and arguments[0] in COMMANDS:
        python = set_up(ROOT / ".venv-dev", ROOT / "requirements-dev.txt")
        command = [python, *COMMANDS[arguments[0]], *arguments[1:]]
    else:
        python = set_up(ROOT / ".venv", ROOT / "requirements.txt")
        if arguments[:1] == ["check"]:
            command = [python, "-m", "sufp_course", "check", ".", *arguments[1:]]
        else:
            command = [python, "-m", "sufp_course", "start", ".", *arguments]
    if sys.dont_write_bytecode:  # every kernel would compile our packages again
        for package in ("sufp_lab", "sufp_course"):
            compileall.compile_dir(ROOT / package, quiet=2)
    os.environ["PATH"] = os.path.dirname(python) + os.pathsep + os.environ.get("PATH", "")
    os.chdir(ROOT)
    if os.name != "nt":
        os.execv(python, command)
    process = subprocess.Popen(command)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:  # the child got it too, and decides whether to stop
            continue


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command again to carry on.")
