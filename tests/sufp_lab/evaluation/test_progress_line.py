"""Long calls show progress, leave none behind, and stop when interrupted."""

import os
import signal
import subprocess
import sys

import nbformat
import psutil
import pytest
from nbclient import NotebookClient

import sufp_lab as sl
from sufp_lab.evaluation import highs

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
        while "%" not in seen or not psutil.Process(process.pid).children():
            seen += os.read(terminal, 1000).decode(errors="replace")
        assert "solve › integer solver" in seen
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
    assert updates[0].startswith("experiment ") and updates[-1] is None
    assert [output.data for output in notebook.cells[0].outputs] == [{}]
