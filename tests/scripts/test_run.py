"""run.py's handling of failures, with the installers replaced by a recorder."""

import os
import runpy
import subprocess
import sys

import pytest
import yaml
from folders import ROOT


def test_an_old_python_gets_a_plain_message(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9, 18))
    with pytest.raises(SystemExit, match="needs Python 3.11 or newer, and this is Python 3.9"):
        runpy.run_path(str(ROOT / "run.py"))


def test_a_failed_install_recovers_and_a_good_one_is_kept(tmp_path, monkeypatch):
    script, calls, online = runpy.run_path(str(ROOT / "run.py")), [], False
    folder, pins = tmp_path / "env", tmp_path / "pins.txt"
    pins.write_text("numpy==1")
    can_start = True

    def call(command, **_):
        if "-c" in command:
            return 0 if os.path.exists(command[0]) and can_start else 1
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
    assert installs() and "--clear" not in calls[0]
    can_start = False
    assert installs() and "--clear" in calls[0]


def test_conda_and_run_py_share_their_pins():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert environment["dependencies"][-1] == {"pip": ["-r requirements.txt", "-e ."]}
    student, dev = ((ROOT / f"requirements{end}.txt").read_text() for end in ("", "-dev"))
    pins = {line.split(" ;")[0] for line in student.splitlines()}
    assert all("==" in pin for pin in pins) and "://" not in student + dev
    assert pins <= {line.split(" ;")[0] for line in dev.splitlines()}
    assert "nbgrader" not in student and "dask" not in student


@pytest.mark.skipif(os.name == "nt", reason="Windows starts a child process instead")
@pytest.mark.parametrize(
    ("typed", "environment", "command"),
    [
        ("", ".venv", "start ."),
        ("--port=8890", ".venv", "start . --port=8890"),
        ("check --sheet 03", ".venv", "check . --sheet 03"),
        ("author --port=8890", ".venv-dev", "author . --port=8890"),
    ],
)
def test_each_command_runs_in_its_own_environment(monkeypatch, typed, environment, command):
    main = runpy.run_path(str(ROOT / "run.py"))["main"]
    monkeypatch.setitem(main.__globals__, "set_up", lambda folder, pins: folder.name)
    monkeypatch.setattr(os, "execv", lambda python, arguments: sys.exit(" ".join(arguments)))
    monkeypatch.setenv("PATH", os.environ["PATH"])  # so that both are put back
    monkeypatch.chdir(ROOT)
    with pytest.raises(SystemExit) as ran:
        main(typed.split())
    assert ran.value.code == f"{environment} -m sufp_course {command}"
