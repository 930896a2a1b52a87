"""Studying from a clone: a working copy that git ignores, into which earlier work is carried."""

import os
import shutil
from itertools import chain
from pathlib import Path

from sufp_lab.model.errors import InputError

from .fingerprints import fingerprint
from .folder import Folder, first_release, names_beside
from .git_history import PARTS, Clone, Download, sources_at
from .update import course_files, update

STUDY = "study"
CHANGED_NOTE = f"""\
The clone's own notebooks/ or exercises/ has changes, which can stop `git pull` and the tests.
  If they are study work, `python run.py tidy` saves them in {STUDY}/ and restores the originals.
  If you are editing the course, open it with `python run.py author`."""


def is_clone(path: Path) -> bool:
    """Whether `path` holds the course's sources, with or without their history."""
    return (path / "run.py").is_file() and (path / "sufp_lab").is_dir()


def working_copy(root: Path, solutions: bool = False) -> Path:
    """Make or update the working copy of the clone at `root`, which itself is only read."""
    folder = Folder(root / STUDY)
    files = course_files(solutions or folder.has("solutions"))
    clone = sources_at(root)
    if not folder.searched:
        _carry(clone, folder)
    update(folder, _without_work(files, clone, folder))
    if isinstance(clone, Clone) and clone.has_changes():
        print(CHANGED_NOTE)
    return folder.path


def tidy(root: Path) -> None:
    """Carry any work into the working copy, and then restore notebooks/ and exercises/."""
    clone = sources_at(root)
    if not (is_clone(root) and isinstance(clone, Clone)):
        raise InputError(f"{root} is not a clone of the course that git can read. Run this in one.")
    _carry(clone, Folder(root / STUDY))
    clone.git("restore", f"--source={clone.release}", "--staged", "--worktree", "--", *PARTS)
    clone.git("clean", "-fd", "--", *PARTS)
    print(f"notebooks/ and exercises/ are as published. Your work is in {root / STUDY}.")
    if clone.commit("REBASE_HEAD"):
        print("A rebase is under way. Run `git rebase --abort`, and then tidy again.")
    elif clone.commit("MERGE_HEAD") or clone.changed("--cached"):
        print('You had committed some of it, so finish with: git commit -m "Restore the course"')
        print("From here on, update with: git pull --no-rebase")


def _carry(clone: Download, folder: Folder) -> None:
    """Copy into `folder` each piece of work that it has not had yet. Nothing is overwritten."""
    versions: list[tuple[str, bytes, Path | None]] = []
    for name, path in clone.work_on_disk():
        content = os.fsencode(path.resolve()) if path.is_symlink() else path.read_bytes()
        versions.append((name, content, path))
    versions += [(name, content, None) for name, content in clone.work_in_git()]

    released = first_release()

    def is_edited(name: str, content: bytes) -> bool:
        mark, published = fingerprint(name, content), clone.published(name)
        is_current = published is not None and mark == fingerprint(name, published)
        return not is_current and mark not in released.get(name, {})

    # The file's own name goes to a version that was edited, and that opens.
    versions.sort(key=lambda version: (_has_conflict(version[1]), not is_edited(*version[:2])))
    lines = []
    for name, content, source in versions:
        mark, edited = fingerprint(name, content), is_edited(name, content)
        if mark in folder.carried[name]:
            continue
        if edited or not folder.has(name):
            # A file full of git's conflict marks does not open, and both its sides are kept.
            wanted = f".backup/{name}" if _has_conflict(content) and folder.has(name) else name
            for copy in chain([wanted], names_beside(wanted, "from the clone")):
                if not folder.has(copy):
                    _write(folder, copy, content, source)
                    lines.append(copy)
                    break
                if folder.fingerprint(copy) == mark:
                    break
        if edited:
            folder.given[name].pop(mark, None)
        folder.carried[name].append(mark)
    folder.searched = True
    folder.save()
    if shown := [line for line in lines if "/." not in f"/{line}" and "__pycache__" not in line]:
        print(f"Your work in the clone was copied into {folder.path}:", *shown, sep="\n  ")


def _write(folder: Folder, name: str, content: bytes, source: Path | None) -> None:
    target = folder.path / name
    if source and source.is_symlink():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.symlink_to(source.resolve())
    else:
        folder.write(name, content)
        if source:
            shutil.copystat(source, target)


def _without_work(files: dict[str, bytes], clone: Download, folder: Folder) -> dict[str, bytes]:
    """The course's files, with the published version wherever the clone's is work or is missing."""
    course = {}
    for name in sorted({*files, *clone.published_names}):
        content = files.get(name)
        if (
            content is None
            or _has_conflict(content)
            or fingerprint(name, content) in folder.carried.get(name, [])
        ):
            content = clone.published(name)
        if content is not None:
            course[name] = content
    return course


def _has_conflict(content: bytes) -> bool:
    return b"\n<<<<<<< " in b"\n" + content and b"\n>>>>>>> " in content
