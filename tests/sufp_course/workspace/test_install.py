"""The package, installed away from the checkout, from a wheel and from a git URL."""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import lab
import pytest
from folders import code, notebook, publish, put, this_release
from lab import expect

from sufp_course.grading import release
from sufp_course.workspace.update import copy_course

pytestmark = pytest.mark.slow

FIRST, SECOND = "notebooks/00_start_here.ipynb", "notebooks/01_the_problem.ipynb"
BIN = "Scripts" if os.name == "nt" else "bin"
A_FIRST_LOOK = """
import sufp_lab as sl
from sufp_course import predict, progress

sl.examples.zoo_tree()
predict("mice with elephants")
progress()
day = sl.examples.charging_day()
print(len(day.tasks), "visits earn", round(sl.simulate(day, sl.approximate(day), seed=0).mean))
"""  # It needs each kind of file that is not a module: data, questions and sheets.


def run(*command, cwd):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def install(source, how, home):
    """Into a new environment that borrows our dependencies, but not our editable checkout."""
    env, uv = home / "env", [sys.executable, "-m", "uv"]
    python = env / BIN / "python"
    if not env.exists():
        run(sys.executable, "-m", "venv", "--without-pip", env, cwd=home)
        site = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=home)
        (Path(site.strip()) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    if how == "class":
        (package,) = source.glob("*.whl")
    elif how == "wheel":
        run(*uv, "build", "--quiet", "--python", sys.executable, cwd=source)  # by way of the sdist
        (package,) = source.glob("dist/*.whl")
    else:
        publish(source)
        package = f"git+{source.as_uri()}"
    run(*uv, "pip", "install", "--python", python, "--no-deps", "--reinstall", package, cwd=home)
    assert str(env) in run(python, "-c", "import sufp_lab; print(sufp_lab.__file__)", cwd=home)
    return env / BIN / "sufp-lab"


def notebooks(folder):
    return sorted(
        str(p.relative_to(folder)) for p in folder.rglob("*.ipynb") if ".ipynb_" not in str(p)
    )


@pytest.mark.parametrize("how", ["wheel", "git"])
def test_start_copies_the_course_and_an_upgrade_keeps_a_students_work(tmp_path, how):
    source, course = this_release(tmp_path / "source"), tmp_path / "my cöurse"
    start = [install(source, how, tmp_path), "start", course, "--no-launch"]
    run(*start, cwd=tmp_path)
    assert notebooks(course) == [name for name in notebooks(source) if "solutions" not in name]
    assert "73 visits earn 54" in run(
        tmp_path / "env" / BIN / "python", "-c", A_FIRST_LOOK, cwd=course
    )
    run(*start, "--solutions", cwd=tmp_path)
    assert notebooks(course) == notebooks(source)

    put(course, {FIRST: notebook("my work")})
    put(source, dict.fromkeys([FIRST, SECOND, "notebooks/99_new.ipynb"], notebook("newer")))
    install(source, how, tmp_path)
    said = run(*start, cwd=tmp_path)
    assert "Files copied: 1." in said and FIRST in said.split("You edited")[1]
    assert code(course / FIRST) == ["my work"] and code(course / SECOND) == ["newer"]


def test_a_class_installs_its_handout_and_gets_no_solutions(tmp_path, page):
    copy_course(tmp_path / "class", solutions=True)
    release(tmp_path / "class")
    zipfile.ZipFile(tmp_path / "class/handout.zip").extractall(tmp_path / "handout")
    command = install(tmp_path / "handout", "class", tmp_path)
    assert not list((tmp_path / "env").rglob("*.ipynb"))
    peek = "from sufp_course import reveal; reveal('03.split')"
    assert "has no solutions" in run(command.with_name("python"), "-c", peek, cwd=tmp_path)
    refusal = subprocess.run([command, "start", tmp_path / "x", "--solutions"], capture_output=True)
    assert b"from a handout" in refusal.stderr and not (tmp_path / "x").exists()
    assert (tmp_path / "env/share/jupyter/labextensions/sufp-lab/course.js").exists()
    settings = "from jupyter_server.services.config import ConfigManager as C; "
    settings += "print(C(config_dir_name='labconfig').get('default_setting_overrides'))"
    assert "Markdown Preview" in run(command.with_name("python"), "-c", settings, cwd=tmp_path)
    with lab.server(
        [command, "start", tmp_path / "course", "--from", "."], cwd=tmp_path / "handout"
    ) as info:
        page.goto(info["opened"])
        expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here")
        expect(page.get_by_role("tab", name="Lesson 00_start_here.ipynb")).to_be_visible()
