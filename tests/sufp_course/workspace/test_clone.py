"""The working copy of a clone, and the rescue of work that was saved in the clone itself."""

import json
import shutil

import pytest
from folders import LESSON, ROOT, SHEET, code, contents, git, needs_links, notebook, publish, put

from sufp_course.workspace import git_history, update
from sufp_course.workspace.clone import tidy, working_copy
from sufp_lab import InputError

WORK = {
    SHEET: notebook("my answer", shown="my output", count=9),
    "notebooks/my dätä/a [1].bin": bytes(range(256)),
    "notebooks/.hidden": b"mine",
}
MACHINERY = {"sufp_lab/__init__.py": b"", "sufp_course/__init__.py": b""}


@pytest.fixture
def origin(tmp_path):
    origin = tmp_path / "origin"
    put(origin, {LESSON: notebook("old"), SHEET: notebook("old"), "run.py": b""} | MACHINERY)
    shutil.copy(ROOT / ".gitignore", origin)
    publish(origin)
    return origin


@pytest.fixture
def clone(origin, tmp_path, monkeypatch):
    git(tmp_path, "clone", origin, "clone")
    monkeypatch.setattr(update, "COURSE", tmp_path / "clone")
    return tmp_path / "clone"


def release(origin, text):
    put(origin, {LESSON: notebook(text), SHEET: notebook(text)})
    publish(origin)


def test_studying_leaves_git_clean_and_a_pull_reaches_the_working_copy(origin, clone, capsys):
    study = working_copy(clone)
    assert len(capsys.readouterr().out.splitlines()) == 1
    put(study, WORK)
    assert git(clone, "status", "--porcelain").stdout == ""
    release(origin, "new")
    git(clone, "pull")
    working_copy(clone)
    assert code(study / LESSON) == ["new"] and WORK.items() <= contents(study).items()


# What a student may do when `git pull` refuses to run over their work. Some of these fail.
ATTEMPTS = {
    "nothing": ["pull"],
    "stage": ["add .", "pull"],
    "commit": ["add .", "commit -m mine"],
    "stash": ["stash", "pull"],
    "stash everything": ["stash --include-untracked", "pull"],
    "stash and pop": ["stash", "pull", "stash pop"],
    "autostash": ["pull --autostash"],
    "merge": ["add .", "commit -m mine", "pull --no-rebase"],
    "rebase": ["add .", "commit -m mine", "pull --rebase"],
}


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_work_is_carried_whole_and_once_and_git_comes_to_work(origin, clone, capsys, attempt):
    put(clone, WORK)
    release(origin, "new")
    for step in ATTEMPTS[attempt]:
        git(clone, *step.split(), check=False)
    before, status = contents(clone), git(clone, "status", "--porcelain").stdout

    study = working_copy(clone)
    assert WORK.items() <= contents(study).items() and SHEET in capsys.readouterr().out
    assert before.items() <= contents(clone).items()
    assert git(clone, "status", "--porcelain").stdout == status

    put(study, {SHEET: notebook("a better answer")})
    (study / "notebooks/.hidden").unlink()
    first = contents(study)
    working_copy(clone)
    tidy(clone)
    assert contents(study) == first

    # Do as tidy says.
    if "git rebase --abort" in (said := capsys.readouterr().out):
        git(clone, "rebase", "--abort")
        tidy(clone)
        said = capsys.readouterr().out
    if "git commit" in said:
        git(clone, "commit", "-m", "Restore the course")
    release(origin, "newest")
    git(clone, "pull", *["--no-rebase"] * ("--no-rebase" in said))
    for part in ("notebooks", "exercises"):
        assert contents(clone / part) == contents(origin / part)
    working_copy(clone)
    assert "has changes" not in capsys.readouterr().out
    assert code(study / SHEET) == ["a better answer"]
    assert code(study / LESSON) == code(study / "exercises/a/a (new).ipynb") == ["newest"]


def test_carried_work_is_never_taken_for_the_courses_own_file(origin, clone):
    put(clone, WORK)
    study = working_copy(clone)
    working_copy(clone)
    git(clone, "restore", ".")
    release(origin, "new")
    git(clone, "pull")
    working_copy(clone)
    assert WORK.items() <= contents(study).items()


def test_every_version_is_kept_and_nothing_is_overwritten(clone):
    for text, step in [("committed", "commit -am mine"), ("stashed", "stash"), ("staged", "add .")]:
        put(clone, {SHEET: notebook(text)})
        git(clone, *step.split())
    put(clone, {SHEET: notebook("saved"), f"study/{SHEET}": notebook("there first")})
    study = working_copy(clone)
    found = {code(path)[0] for path in (study / SHEET).parent.iterdir()}
    assert found == {"there first", "saved", "staged", "stashed", "committed", "old"}
    assert code(study / SHEET) == ["there first"]


def test_a_lesson_that_was_only_run_keeps_its_outputs_until_it_is_updated(origin, clone):
    put(clone, {LESSON: (run := notebook("old", shown="my output"))})
    study = working_copy(clone)
    tidy(clone)
    working_copy(clone)
    assert (study / LESSON).read_bytes() == run
    release(origin, "new")
    git(clone, "pull")
    working_copy(clone)
    assert set(contents(study)) == {LESSON, SHEET, *update.FOR_TESTING}
    assert code(study / LESSON) == ["new"]


@needs_links
def test_links_scripts_and_deleted_lessons(clone, tmp_path):
    put(tmp_path, {"data/a.csv": b"1", "clone/notebooks/go.sh": b"true"})
    (clone / "notebooks/data").symlink_to("../../data")
    (clone / "notebooks/go.sh").chmod(0o755)
    (clone / LESSON).unlink()
    study = working_copy(clone)
    tidy(clone)
    assert (study / "notebooks/data/a.csv").read_text() == "1" and code(study / LESSON) == ["old"]
    assert (study / "notebooks/go.sh").stat().st_mode & 0o100


def test_an_author_keeps_later_edits_and_sees_them_as_a_student_would(clone, capsys):
    study = working_copy(clone)
    for draft in ("a draft", "a second draft"):
        put(clone, {LESSON: notebook(draft)})
        working_copy(clone)
        assert code(clone / LESSON) == code(study / LESSON) == [draft]
    assert "python run.py author" in capsys.readouterr().out
    tidy(clone)  # even this loses nothing
    working_copy(clone)
    assert code(study / LESSON) == ["a second draft"]


def test_work_is_found_in_a_download_with_no_history(clone):
    shutil.rmtree(clone / ".git")
    saved = json.loads(WORK[SHEET]) | {"metadata": {"language_info": {"mimetype": "text/x-python"}}}
    work = WORK | {SHEET: json.dumps(saved).encode()}
    put(clone, work)
    study = working_copy(clone)
    put(clone, {LESSON: notebook("new"), SHEET: notebook("new")})
    working_copy(clone)
    assert work.items() <= contents(study).items() and code(study / LESSON) == ["new"]
    with pytest.raises(InputError, match="not a clone"):
        tidy(clone)


def test_none_of_the_courses_own_files_looks_like_work_in_a_download():
    found = [name for name, _ in git_history.Download(ROOT).work_on_disk()]
    assert [name for name in found if "/." not in name] == [], "run `python run.py refresh`"
