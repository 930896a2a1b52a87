"""Running one student's cells, in a kernel of their own that can harm no one else's run."""

import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty
from threading import Event
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbformat.v4 import new_output, output_from_msg

from .cells import Cell

CELLS_PER_SHEET = 10  # a whole sheet may take this many times as long as a cell
START_SECONDS, STOP_SECONDS = 120, 10
MOST_RESTARTS = 3
MOST_OUTPUTS, MOST_PRINTED, MOST_SHOWN = 100, 20_000, 2_000_000  # for a cell; sizes in characters

PRELUDE = "import builtins, sys; builtins.exit = builtins.quit = exit = quit = sys.exit"
INSTALL = re.compile(
    r"^([ \t]*)(?:[%!].*)?\b(?:pip3?|conda|mamba) +(?:un)?install\b(?:.*\\\n)*.*", re.MULTILINE
)
TOO_SLOW, CRASHED = "TookTooLong", "StoppedPython"


class Stopped(Exception):
    """The run was given up. The message says why."""


class _KernelLost(Exception):
    pass


@dataclass
class Run:
    """The outputs of each cell, by its index."""

    outputs: dict[int, list[Any]] = field(default_factory=dict)
    fatal: dict[int, str] = field(default_factory=dict)  # cells that were left out, and why

    def error(self, index: int) -> Any:
        return next((o for o in self.outputs.get(index, []) if o.output_type == "error"), None)


def run_cells(
    cells: list[Cell], files: dict[str, bytes], scratch: Path, seconds: int, stop: Event
) -> Run:
    """Run the code cells in order. If one kills Python, start again without it."""
    run, deadline = Run(), time.monotonic() + 30 + CELLS_PER_SHEET * seconds
    for _ in range(MOST_RESTARTS + 1):
        if stop.is_set():
            raise Stopped("It was interrupted.")
        with _Kernel(scratch, files, stop) as kernel:
            try:
                for index, cell in enumerate(cells):
                    if time.monotonic() > deadline:
                        raise Stopped(f"It ran for over {CELLS_PER_SHEET * seconds} seconds.")
                    if cell.kind == "code" and index not in run.fatal:
                        run.outputs[index] = kernel.execute(_to_run(cell), seconds)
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
        for number in re.findall(r'^require\("([\w.]+)"', source, re.MULTILINE):
            line = rf'^check\("{re.escape(number)}", [\w, ()]+\)$'
            source = re.sub(line, "", source, flags=re.MULTILINE)
    return source


def _error(name: str, message: str) -> Any:
    return new_output("error", ename=name, evalue=message, traceback=[message])


class _Kernel:
    """This environment's Python, in a folder that holds only the submission's files."""

    def __init__(self, scratch: Path, files: dict[str, bytes], stop: Event) -> None:
        self.room = tempfile.TemporaryDirectory(dir=scratch, ignore_cleanup_errors=True)
        self.files, self.stop = files, stop
        self.manager = KernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=os.path.join(self.room.name, "connection.json"),
        )
        # Two kernels that start together may pick one port. A socket's path must be short.
        self.sockets = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        if os.name == "posix":
            self.manager.transport, self.manager.ip = "ipc", os.path.join(self.sockets.name, "k")
        self.client: Any = None

    def __enter__(self) -> "_Kernel":
        try:
            self._start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        if self.client:
            self.client.stop_channels()
        if self.manager.has_kernel:
            self.manager.shutdown_kernel(now=True)
        self.room.cleanup()
        self.sockets.cleanup()

    def _start(self) -> None:
        home = Path(self.room.name, "work")
        home.mkdir()
        for name, content in self.files.items():
            (home / name).parent.mkdir(parents=True, exist_ok=True)
            (home / name).write_bytes(content)
        one_core = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        own = {"NBGRADER_EXECUTION": "autograde", "IPYTHONDIR": self.room.name}
        self.manager.start_kernel(
            cwd=str(home),
            env=os.environ | one_core | own,
            extra_arguments=["--HistoryManager.enabled=False"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.client = self.manager.client()
        self.client.start_channels(hb=False, stdin=False, control=False)
        self.client.wait_for_ready(START_SECONDS)
        self.execute(PRELUDE, START_SECONDS)  # IPython's own exit() would end the kernel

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
        deadline, room = time.monotonic() + seconds, MOST_SHOWN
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
            if kind == "stream":
                content["text"] = content["text"][:MOST_PRINTED]
                room -= len(content["text"]) * (MOST_SHOWN // MOST_PRINTED) - 1
            elif kind in ("display_data", "execute_result"):
                room -= len(str(content["data"]))
            elif kind != "error":
                continue
            if kind == "error" or (room >= 0 and len(outputs) < MOST_OUTPUTS):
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
