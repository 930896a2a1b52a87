"""Long calls show progress, leave none behind, and stop when interrupted."""

import contextlib
import io
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import nbformat
import psutil
import pytest
from nbclient import NotebookClient

import sufp_lab as sl
from sufp_lab.evaluation import highs, progress_bar

HARD = """
import sufp_lab as sl
hard = sl.examples.random_instance(0, tasks=600, edges=60, capacities=(8, 14), outcomes=1)
"""


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_the_integer_solver_shows_progress_and_dies_with_an_interrupt():
    import pty

    terminal, screen = pty.openpty()
    process = subprocess.Popen([sys.executable, "-c", HARD + "sl.solve(hard)"], stderr=screen)
    os.close(screen)
    try:
        seen = ""
        while "solve: 00:" not in seen or not psutil.Process(process.pid).children():
            seen += os.read(terminal, 1000).decode(errors="replace")
        (solver,) = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) != 0  # left alone, it would run for 120 seconds and succeed
        assert not solver.is_running()
    finally:
        process.kill()
        os.close(terminal)


def test_its_own_process_gives_the_same_answer(monkeypatch):
    instance = sl.examples.random_instance(0, tasks=40, edges=8, capacities=(2, 3), outcomes=1)
    expected = sl.solve(instance)  # one LP, and one integer program
    monkeypatch.setattr(highs, "MOMENT", 0.0)
    assert sl.solve(instance) == expected and expected.optimal


class Terminal(io.StringIO):
    def isatty(self):
        return True


def bars_during_a_call(screen=Terminal, progress=True):
    """How many threads are painting, as seen from inside two nested long calls."""

    def inner(_):
        return sl.experiment(lambda _: threading.active_count(), [0])[0]

    before = threading.active_count()
    with contextlib.redirect_stderr(screen()):
        (during,) = sl.experiment(inner, [0], progress=progress)
    assert threading.active_count() == before
    return during - before


def test_only_the_outermost_call_has_a_bar_and_only_if_someone_is_watching():
    assert bars_during_a_call() == 1
    assert bars_during_a_call(progress=False) == 0
    assert bars_during_a_call(screen=io.StringIO) == 0


SpawnedPool = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, SpawnedPool], ids=["thread", "process"])
def test_a_worker_is_known_and_so_has_no_bar(pool):
    with pool(1) as executor:
        assert executor.submit(progress_bar._is_worker).result()


def test_a_call_that_ends_in_the_quiet_time_writes_nothing(monkeypatch):
    monkeypatch.setattr(progress_bar, "QUIET_SECONDS", 3600)
    monkeypatch.setattr(progress_bar, "REPAINT_SECONDS", 0.001)
    with contextlib.redirect_stderr(Terminal()) as screen:
        sl.simulate(sl.examples.shared_link(), ["A", "B"], trials=1_000_000)
    assert screen.getvalue() == ""


def test_a_notebook_sees_progress_and_stores_none():
    updates = []

    class Watching(NotebookClient):
        def process_message(self, message, *rest):
            if message["msg_type"] == "update_display_data":
                updates.append(message["content"]["data"].get("text/plain"))
            return super().process_message(message, *rest)

    source = "import time, sufp_lab as sl\n_ = sl.experiment(lambda _: time.sleep(0.1), range(15))"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    Watching(notebook).execute()
    assert updates[0].startswith("experiment: ") and updates[-1] is None
    assert [output.data for output in notebook.cells[0].outputs] == [{}]
