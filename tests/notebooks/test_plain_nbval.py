"""`pytest --nbval`, with no other flag or plug-in, in the folders that students have."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from folders import ROOT

from sufp_course.workspace.update import copy_course

LESSON = "notebooks/00_start_here.ipynb"
SHEET = "exercises/00_start_here/00_start_here.ipynb"


def nbval(folder, *arguments):
    env = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_PLUGINS": "nbval.plugin"}
    command = [sys.executable, "-m", "pytest", "--nbval", *arguments]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True)
    return done.returncode, done.stdout.decode(errors="replace")


def test_it_passes_in_a_clones_working_copy_until_a_result_changes(tmp_path):
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    copy_course(study := tmp_path / "study")
    text = (study / LESSON).read_text("utf-8").replace("worth[11] - worth", "worth[14] - worth")
    (study / "changed.ipynb").write_text(text, "utf-8")
    code, said = nbval(study, LESSON, SHEET, "changed.ipynb")
    failed = [line for line in said.splitlines() if line.startswith("FAILED")]
    assert code == 1 and len(failed) == 1 and "changed.ipynb" in failed[0], said

    code, said = nbval(study, "--collect-only", "-q")
    assert code == 0 and "notebooks/10_" in said and "changed" not in said


def test_it_needs_no_other_plug_in_in_the_clone_itself():
    code, said = nbval(ROOT, "--collect-only", "-q", LESSON)
    assert code == 0 and "Cell 0" in said, said


@pytest.mark.parametrize("part", ["notebooks", "exercises"])
def test_every_stored_output_has_the_count_that_nbval_asks_for(tmp_path, part):
    copy_course(tmp_path)
    cells = [
        c for p in tmp_path.glob(f"{part}/**/*.ipynb") for c in json.loads(p.read_bytes())["cells"]
    ]
    shown = [cell for cell in cells if cell.get("outputs")]
    assert shown and all(cell["execution_count"] for cell in shown)
