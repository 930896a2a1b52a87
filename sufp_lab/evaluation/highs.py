"""Calling HiGHS, through SciPy, so that it can be interrupted.

Nothing can stop it from Python, and it may run for minutes. So it gets a moment here. A problem
that needs longer is solved afresh in a process of its own, which can be killed.
"""

import math
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from typing import Any

from scipy.optimize import linprog, milp

from ..model.errors import SufpError
from .progress_bar import REPAINT_SECONDS, show_progress

MOMENT = 1.25  # seconds
SOLVERS = {"linprog": linprog, "milp": milp}
LABELS = {"linprog": "LP", "milp": "integer solver"}

# Its input stays open until we let go of it, so the process ends with us even if we are killed.
# On Windows no library can load while a thread waits on standard input. So we wait on a copy.
_PROGRAM = """
import os, pickle, sys, threading
sys.path[:], problem = pickle.load(sys.stdin.buffer), pickle.load(sys.stdin.buffer)
from scipy import optimize
parent = os.dup(0)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
threading.Thread(target=lambda: (os.read(parent, 1), os._exit(1)), daemon=True).start()
with open(sys.argv[2], "wb") as file:
    pickle.dump(getattr(optimize, sys.argv[1])(**problem), file)
os._exit(0)
"""

_STDOUT = threading.Lock()


def run_highs(solver: str, **problem: Any) -> Any:
    """SciPy's "linprog" or "milp" on `problem`, which includes its `options`."""
    seconds = problem["options"].get("time_limit", math.inf)
    brief_options = problem["options"] | {"time_limit": min(seconds, MOMENT)}
    brief = problem | {"options": brief_options}
    with _silenced() if solver == "milp" else nullcontext():
        result = SOLVERS[solver](**brief)
    if seconds <= MOMENT or "Time limit" not in result.message:
        return result
    with show_progress(LABELS[solver]):
        return _in_a_process(solver, problem)


def _in_a_process(name: str, problem: dict[str, Any]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        answer = os.path.join(folder, "answer")
        command = [sys.executable, "-I", "-c", _PROGRAM, name, answer]
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet) as solver:
            try:
                assert solver.stdin
                solver.stdin.write(pickle.dumps(sys.path) + pickle.dumps(problem))
                solver.stdin.flush()
                while solver.poll() is None:  # on Windows, Ctrl-C cannot end one long wait
                    with suppress(subprocess.TimeoutExpired):
                        solver.wait(REPAINT_SECONDS)
            finally:
                solver.kill()
        if solver.returncode:
            raise SufpError("The solver's process died. It may have run out of memory.")
        with open(answer, "rb") as file:
            return pickle.load(file)


@contextmanager
def _silenced() -> Iterator[None]:
    """Some builds of HiGHS print debugging lines from C++, and no option turns them off."""
    with _STDOUT, open(os.devnull, "w") as nowhere, ExitStack() as undo:
        with suppress(OSError):  # there may be no standard output at all
            saved = os.dup(1)
            undo.callback(os.close, saved)
            undo.callback(os.dup2, saved, 1)
            os.dup2(nowhere.fileno(), 1)
        yield
