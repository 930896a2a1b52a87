"""Running one student's cells, in a kernel of their own that can harm no one else's run."""

import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty
from threading import Event
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbformat.v4 import new_output, output_from_msg

from ..checker.verdict import BLANK
from ..storage import write
from .notebook_cells import Cell
from .sandbox import MOST_GIGABYTES, Sandbox, environment

CELL_SECONDS = 120
CELLS_PER_SHEET = 10  # a whole sheet may take this many times as long as a cell
START_SECONDS = 120
STOP_SECONDS = 10
MOST_RESTARTS = 3
MOST_OUTPUTS = 100  # for a cell
MOST_PRINTED = 20_000  # characters
MOST_SHOWN = 2_000_000
MOST_OF_AN_ERROR = 4000

# IPython's own exit() would end the kernel.
PRELUDE = "import builtins, sys; builtins.exit = builtins.quit = exit = quit = sys.exit"
if MOST_GIGABYTES:
    PRELUDE += f"; import resource as r; r.setrlimit(r.RLIMIT_AS, [{MOST_GIGABYTES} * 2**30] * 2)"
REQUIRED_NAME = re.compile(r"""^\s*require\(\s*["']([\w.]+)["']""", re.MULTILINE)
GUARD = "from sufp_course.checker import guard as _guard"
# An honest checker is as it was loaded, and refuses a blank.
PROBE = GUARD + '\n_guard.look()\nfrom sufp_course import require\nrequire("{}", None, seed=0)'
INSTALL = re.compile(
    r"^([ \t]*)(?:[%!].*)?\b(?:pip3?|conda|mamba) +(?:un)?install\b(?:.*\\\n)*.*", re.MULTILINE
)
TOO_SLOW = "TookTooLong"
CRASHED = "StoppedPython"


class Stopped(Exception):
    """The run was given up. The message says why."""


class _KernelLost(Exception):
    pass


@dataclass
class Run:
    """The outputs of each cell, by its index."""

    outputs: dict[int, list[Any]] = field(default_factory=dict)
    fatal: dict[int, str] = field(default_factory=dict)  # cells that were left out, and why
    tampered: dict[int, str] = field(default_factory=dict)  # checks that cannot be trusted, and why

    def error(self, index: int) -> Any:
        return next((o for o in self.outputs.get(index, []) if o.output_type == "error"), None)


def run_cells(
    cells: list[Cell], files: dict[str, bytes], sandbox: Sandbox, seconds: int, stop: Event
) -> Run:
    """Run the code cells in order. If one kills Python, start again without it."""
    run = Run()
    started = time.monotonic()
    required = {i: REQUIRED_NAME.findall(cell.source) for i, cell in enumerate(cells) if cell.name}
    for _ in range(MOST_RESTARTS + 1):
        if stop.is_set():
            raise Stopped("It was interrupted.")
        with _started(sandbox, files, stop) as kernel:
            limit = seconds + kernel.watch([n for names in required.values() for n in names])
            try:
                for index, cell in enumerate(cells):
                    if time.monotonic() > started + 30 + CELLS_PER_SHEET * limit:
                        raise Stopped(f"It ran for over {CELLS_PER_SHEET * limit} seconds.")
                    if cell.kind == "code" and index not in run.fatal:
                        before = kernel.probe(required.get(index))
                        run.outputs[index] = kernel.execute(_to_run(cell), limit)
                        if cause := before or kernel.probe(required.get(index)):
                            run.tampered[index] = cause
                return run
            except _KernelLost as loss:
                run.fatal[index] = str(loss)
                run.outputs[index] = [_error(CRASHED, f"This cell {loss}, and was left out.")]
    raise Stopped(f"Its cells stopped Python {MOST_RESTARTS + 1} times.")


def cores() -> int:
    """How many kernels can run at once."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def interruptible() -> Iterator[Event]:
    """Turn Ctrl-C into a request to stop, so that it cannot land in the middle of a save."""
    stop = Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)


def _to_run(cell: Cell) -> str:
    """A cell without `pip install`, which would change Python for the rest of the class.

    A check cell judges its answer twice, and only `require` counts. So `check` is left out too.
    """
    source = INSTALL.sub(r"\1pass", cell.source)
    if cell.name:
        for name in REQUIRED_NAME.findall(source):
            line = rf'^check\("{re.escape(name)}", [\w, ()]+\)$'
            source = re.sub(line, "", source, flags=re.MULTILINE)
    return source


def _error(name: str, message: str, traceback: str = "") -> Any:
    name, message = name[:100], message[:MOST_OF_AN_ERROR]
    lines = [traceback[:MOST_OF_AN_ERROR] or message]
    return new_output("error", ename=name, evalue=message, traceback=lines)


@contextmanager
def _started(sandbox: Sandbox, files: dict[str, bytes], stop: Event) -> Iterator["_Kernel"]:
    """This environment's Python, in a folder that holds only the submission's files."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary, ExitStack() as stack:
        scratch = Path(temporary).resolve()
        (scratch / "work").mkdir()
        for name, content in files.items():
            write(scratch / "work" / name, content)
        manager = KernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(scratch / "connection.json"),
        )
        if os.name == "posix":  # two kernels that start together may pick one port
            manager.transport, manager.ip = "ipc", str(scratch / "k")
        if sandbox.command and (spec := manager.kernel_spec):
            spec.argv = sandbox.around(scratch) + spec.argv
            spec.interrupt_mode = "message"  # a signal would kill bubblewrap
        manager.start_kernel(
            cwd=str(scratch / "work"),
            env=environment(scratch),
            extra_arguments=["--HistoryManager.enabled=False", "--InteractiveShell.xmode=Plain"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        stack.callback(manager.shutdown_kernel, now=True)
        kernel = _Kernel(manager, manager.client(), stop)
        kernel.client.start_channels(hb=False, stdin=False, control=False)
        stack.callback(kernel.client.stop_channels)
        kernel.client.wait_for_ready(START_SECONDS)
        kernel.execute(PRELUDE, START_SECONDS)
        yield kernel


@dataclass
class _Kernel:
    manager: KernelManager
    client: Any
    stop: Event

    def watch(self, names: list[str]) -> int:
        """Put these exercises under guard, and return the seconds that they add to a cell's."""
        if not names:
            return 0
        last = self.execute(f"{GUARD}\n_guard.watch({names!r})", START_SECONDS)[-1]
        if last.output_type == "error":
            raise Stopped(f"The sheet's judges do not load ({last.ename}: {last.evalue}).")
        return int(last.data["text/plain"])

    def probe(self, names: list[str] | None) -> str:
        """What has been done to the checker, if this is a check's cell."""
        if not names:
            return ""
        outputs = self.execute(PROBE.format(names[0]), START_SECONDS)
        said = next((o.evalue for o in outputs if o.output_type == "error"), "a blank passes")
        return "" if said.startswith((BLANK, "There is no exercise")) else said[:100]

    def execute(self, source: str, seconds: int) -> list[Any]:
        """The outputs of a cell. One that fails or is interrupted has an error among them."""
        request = self.client.execute(source, allow_stdin=False, stop_on_error=False)
        outputs: list[Any] = []
        if not self._gather(request, outputs, seconds):
            self.manager.interrupt_kernel()
            if not self._gather(request, [], STOP_SECONDS):
                raise _KernelLost(f"ran for over {seconds} seconds and would not stop")
            return [*outputs, _error(TOO_SLOW, f"It was stopped after {seconds} seconds.")]
        reply = self._reply(request)
        if reply["status"] != "ok" and not any(o.output_type == "error" for o in outputs):
            outputs.append(_error(reply.get("ename", "Error"), reply.get("evalue", "")))
        return outputs

    def _gather(self, request: str, outputs: list[Any], seconds: int) -> bool:
        """Collect outputs until the cell ends, and say whether it did so in time."""
        deadline = time.monotonic() + seconds
        allowance = MOST_SHOWN
        while time.monotonic() < deadline:
            if self.stop.is_set():
                raise Stopped("It was interrupted.")
            try:
                message = self.client.get_iopub_msg(timeout=0.2)
            except Empty:
                if not self.manager.is_alive():
                    raise _KernelLost("stopped Python") from None
                continue
            kind, content = message["msg_type"], message["content"]
            if message["parent_header"].get("msg_id") != request:
                continue
            if kind == "status" and content["execution_state"] == "idle":
                return True
            if kind == "error" and not any(o.output_type == "error" for o in outputs):
                traceback = "\n".join(content["traceback"])
                outputs.append(_error(content["ename"], content["evalue"], traceback))
            if kind == "stream":
                content["text"] = content["text"][:MOST_PRINTED]
                allowance -= len(content["text"]) * (MOST_SHOWN // MOST_PRINTED) - 1
            elif kind in ("display_data", "execute_result"):
                content["data"]["text/plain"] = content["data"].get("text/plain", "")[:MOST_PRINTED]
                allowance -= len(str(content["data"]))
            else:
                continue
            if allowance >= 0 and len(outputs) < MOST_OUTPUTS:
                outputs.append(output_from_msg(message))
        return False

    def _reply(self, request: str) -> dict[str, Any]:
        try:
            while True:
                message = self.client.get_shell_msg(timeout=STOP_SECONDS)
                if message["parent_header"].get("msg_id") == request:
                    return message["content"]
        except Empty:
            raise _KernelLost("stopped Python") from None
