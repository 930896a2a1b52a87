"""run.py's handling of failures, with the installers replaced by a recorder."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parent.parent


def test_an_old_python_gets_a_plain_message(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 18))
    with pytest.raises(SystemExit, match="needs Python 3.11 or newer, and this is Python 3.9"):
        runpy.run_path(str(ROOT / "run.py"))


def test_a_failed_install_recovers_and_a_good_one_is_kept(tmp_path, monkeypatch):
    script, calls, online = runpy.run_path(str(ROOT / "run.py")), [], False
    folder, pins = tmp_path / "env", tmp_path / "pins.txt"
    pins.write_text("numpy==1")

    def call(command, cwd):
        calls.append(command)
        (folder / script["BIN"]).mkdir(parents=True, exist_ok=True)
        (folder / script["BIN"] / script["PYTHON"]).touch()
        return 0 if online or "venv" in command else 1

    def installs():
        calls.clear()
        script["set_up"](folder, pins)
        return bool(calls)

    monkeypatch.setattr(subprocess, "call", call)
    with pytest.raises(SystemExit, match="install failed.*again"):
        installs()
    online = True
    assert installs()
    assert not installs()
    pins.write_text("numpy==2")
    assert installs()


def test_conda_and_run_py_share_their_pins():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert environment["dependencies"][-1] == {"pip": ["-r requirements.txt", "-e ."]}
    student, dev = ((ROOT / f"requirements{end}.txt").read_text() for end in ("", "-dev"))
    pins = {line.split(" ;")[0] for line in student.splitlines()}
    assert all("==" in pin for pin in pins) and "://" not in student + dev
    assert pins <= {line.split(" ;")[0] for line in dev.splitlines()}
    assert "nbgrader" not in student and "dask" not in student
