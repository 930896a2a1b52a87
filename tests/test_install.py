"""The package, installed away from the checkout, from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import lab
import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parent.parent
FIRST = "notebooks/00_start_here.ipynb"
BIN = "Scripts" if os.name == "nt" else "bin"


def run(*command, cwd):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def copy_source(folder, without=()):
    folder.mkdir()
    for name in {"sufp_lab", "notebooks", "exercises", "solutions", "docs"} - set(without):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def install(source, how, home):
    """Into a new environment that borrows our dependencies, but not our editable checkout."""
    env, uv = home / "env", [sys.executable, "-m", "uv"]
    python = env / BIN / "python"
    if not env.exists():
        run(sys.executable, "-m", "venv", "--without-pip", env, cwd=home)
        site = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=home)
        (Path(site.strip()) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    if how == "wheel":
        run(*uv, "build", "--quiet", "--python", sys.executable, cwd=source)  # by way of the sdist
        (package,) = source.glob("dist/*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "-m", "A release"]):
            run(*git, *step, cwd=source)
        package = f"git+{source.as_uri()}"
    run(*uv, "pip", "install", "--python", python, "--no-deps", "--reinstall", package, cwd=home)
    assert str(env) in run(python, "-c", "import sufp_lab; print(sufp_lab.__file__)", cwd=home)
    return env / BIN / "sufp-lab"


def notebooks(folder):
    return sorted(
        str(p.relative_to(folder)) for p in folder.rglob("*.ipynb") if ".ipynb_" not in str(p)
    )


@pytest.mark.parametrize("how", ["wheel", "git"])
def test_start_copies_the_course_and_keeps_a_students_work(tmp_path, how):
    source, course = copy_source(tmp_path / "source"), tmp_path / "my cöurse"
    start = [install(source, how, tmp_path), "start", course, "--no-launch"]
    run(*start, cwd=tmp_path)
    assert notebooks(course) == [name for name in notebooks(source) if "solutions" not in name]
    for name in (FIRST, "notebooks/06_approximation_algorithms.ipynb"):  # both data files
        nbval = ["-m", "pytest", "--nbval", "--nbval-current-env", name]
        run(tmp_path / "env" / BIN / "python", *nbval, cwd=course)

    (course / FIRST).write_text("my work")
    assert "00_start_here.ipynb" in run(*start, "--solutions", cwd=tmp_path).split("Kept")[1]
    assert notebooks(course) == notebooks(source)

    (source / FIRST).write_text("a newer lesson")
    (source / "notebooks" / "09_new.ipynb").write_text("a new lesson")
    install(source, how, tmp_path)
    said = run(*start, cwd=tmp_path)
    assert "Files copied: 1." in said and "00_start_here.ipynb" in said
    assert (course / FIRST).read_text() == "my work"


def test_a_handout_without_solutions_opens_on_the_first_lesson(tmp_path, page):
    command = install(copy_source(tmp_path / "source", without=["solutions"]), "wheel", tmp_path)
    assert not list((tmp_path / "env").rglob("solutions"))
    with lab.server([command, "start", tmp_path / "course"]) as info:
        page.goto(f"{info['url']}?token={info['token']}")
        expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here", timeout=60_000)
