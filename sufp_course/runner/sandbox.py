"""What a kernel is kept from. docs/instructors.md says what each protection does not stop."""

import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import matplotlib

import sufp_lab

from ..storage import PACKAGE

MOST_GIGABYTES = 3 if sys.platform == "linux" else None  # other systems do not enforce a limit
PASSED_ON = "LANG", "LC_ALL", "LC_CTYPE", "LD_LIBRARY_PATH", "SYSTEMROOT", "COMSPEC", "PATHEXT"
OF_THE_USER = "HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", "IPYTHONDIR", "MPLCONFIGDIR"
BUBBLEWRAP = (
    "--unshare-all --die-with-parent --new-session --cap-drop ALL --proc /proc --dev /dev "
    "--unsetenv JPY_PARENT_PID"  # the kernel cannot see its parent, and would take it for dead
)


@dataclass(frozen=True)
class Sandbox:
    """`command` is the bubblewrap command. With none, `why_open` says why."""

    command: tuple[str, ...] = ()
    why_open: str = ""

    def __str__(self) -> str:
        limit = f"{MOST_GIGABYTES} GB of memory" if MOST_GIGABYTES else "no limit on memory"
        usual = f"a folder of its own, a clean environment and {limit}"
        if self.command:
            return (
                f"Protection: bubblewrap. Each run has {usual}, and no files of yours or network."
            )
        return (
            f"Protection: basic, as bubblewrap {self.why_open}. Each run has {usual}, but can "
            "still reach your files and the network."
        )

    def around(self, scratch: Path) -> list[str]:
        """What to put before a command, so that it can write in `scratch` alone."""
        inside = ["--bind", str(scratch), str(scratch), "--remount-ro", "/"]
        return [*self.command, *inside] if self.command else []


def best_sandbox(folder: Path) -> Sandbox:
    """Bubblewrap, if Python can find the course from inside it."""
    if not (program := shutil.which("bwrap")):
        return Sandbox(why_open="is not installed")
    sandbox = Sandbox((program, *BUBBLEWRAP.split(), *_mounts(folder.resolve())))
    finds = "from importlib.util import find_spec as f; assert f('ipykernel') and f('sufp_course')"
    with tempfile.TemporaryDirectory() as scratch:
        command = [*sandbox.around(Path(scratch)), sys.executable, "-c", finds]
        env = environment(Path(scratch))
        trial = subprocess.run(command, env=env, cwd=scratch, capture_output=True, text=True)
    return (
        Sandbox(why_open=f"fails here ({trial.stderr.strip()[-200:]})")
        if trial.returncode
        else sandbox
    )


def environment(scratch: Path) -> dict[str, str]:
    """Make `scratch` a kernel's home, and return its environment."""
    for fonts in Path(matplotlib.get_cachedir()).glob("fontlist-*.json"):  # slow to list again
        shutil.copy(fonts, scratch)
    (scratch / "debugpy.py").write_text("raise ImportError")  # so no kernel loads its slow debugger
    env = {name: os.environ[name] for name in PASSED_ON if name in os.environ}
    env |= dict.fromkeys(OF_THE_USER, str(scratch))
    env |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MALLOC_ARENA_MAX"), "1")
    env["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), os.defpath])
    env["PYTHONPATH"] = os.pathsep.join(map(str, [scratch, PACKAGE.parent, *_installed()]))
    return env | {"NBGRADER_EXECUTION": "autograde"}


def _installed() -> list[Path]:
    """The folders of installed packages."""
    return [Path(entry) for entry in sys.path if entry and any(Path(entry).glob("*.dist-info"))]


def _mounts(folder: Path) -> list[str]:
    """Show programs and libraries, and hide the class and the solutions that lie among them."""
    prefixes = "/", "/usr", "/usr/local", sys.prefix, sys.base_prefix
    shown = [Path(p, part) for p in prefixes for part in ("bin", "lib", "lib64", "pyvenv.cfg")]
    shown += [Path("/etc/ld.so.cache"), Path("/etc/alternatives"), *_installed()]
    shown += [PACKAGE, Path(*sufp_lab.__path__)]
    hidden = [folder, *(p for top in _installed() for p in top.glob("sufp_*/content"))]
    mounts = {path: ["--ro-bind", str(path), str(path)] for path in shown if path.exists()}
    mounts |= {path: ["--tmpfs", str(path)] for path in hidden}
    return [word for path in sorted(mounts) for word in mounts[path]]  # the outer ones first
