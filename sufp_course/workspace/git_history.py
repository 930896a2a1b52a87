"""Finding a student's work among the course's own notebooks/ and exercises/.

They may have staged, committed or stashed it since, or be in the middle of a failed merge.
"""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

from sufp_lab.model.errors import InputError

PARTS = ("notebooks", "exercises")


def sources_at(root: Path) -> "Download":
    """A `Clone` if git can read `root`, and otherwise a plain `Download`."""
    if (root / ".git").exists():
        try:
            return Clone(root)
        except (InputError, OSError) as error:
            print(f"git cannot read {root}, so its history is not searched for work. {error}")
    return Download(root)


class Download:
    """The course's sources, with no history to say what was published."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.published_names: list[str] = []

    def files(self) -> Iterator[tuple[str, Path]]:
        for part in PARTS:
            for path in sorted((self.root / part).rglob("*")):
                if path.is_symlink() or path.is_file():
                    yield path.relative_to(self.root).as_posix(), path

    def work_on_disk(self) -> Iterator[tuple[str, Path]]:
        """Files other than notebooks, and notebooks that a person saved."""
        for name, path in self.files():
            # JupyterLab records this key of the kernel's. The course's own notebooks lack it.
            if path.suffix != ".ipynb" or path.is_symlink() or b'"mimetype"' in path.read_bytes():
                yield name, path

    def work_in_git(self) -> Iterator[tuple[str, bytes]]:
        yield from ()

    def published(self, name: str) -> bytes | None:
        return None


class Clone(Download):
    """What git knows of a clone. `release` is the newest published commit that it has taken in."""

    def __init__(self, root: Path) -> None:
        super().__init__(root)
        heads = [self.git("rev-parse", "HEAD").decode().strip(), *self.commit("MERGE_HEAD")]
        self.release = heads[0]
        for upstream in (self.commit("@{upstream}") or self.commit("origin/HEAD"))[:1]:
            base = self.git("merge-base", upstream, *heads, check=False).decode().strip()
            # If that commit lacks a package that is here, the course came by another way.
            packages = [path.parent.name for path in root.glob("sufp_*/__init__.py")]
            if base and all(self.commit(f"{base}:{package}") for package in packages):
                self.release = base
        self.published_names = self.names("ls-tree", "-r", "--name-only", self.release)

    def git(self, *arguments: str, check: bool = True) -> bytes:
        done = subprocess.run(["git", *arguments], cwd=self.root, capture_output=True)
        if check and done.returncode:
            raise InputError(f"git {arguments[0]} failed: {os.fsdecode(done.stderr).strip()}")
        return done.stdout

    def commit(self, name: str) -> list[str]:
        """The commit of this name, in a list that is empty if there is none."""
        return self.git("rev-parse", "--quiet", "--verify", name, check=False).decode().split()

    def read(self, place: str, name: str) -> bytes | None:
        """A file as it is in a commit, or in a stage of the index such as ":0"."""
        found = self.commit(f"{place}:{name}")
        return self.git("cat-file", "blob", found[0]) if found else None

    def names(self, command: str, *arguments: str) -> list[str]:
        """The files in notebooks/ and exercises/ that a git command lists."""
        listed = self.git(command, "-z", *arguments, "--", *PARTS)
        return [os.fsdecode(name) for name in listed.split(b"\0") if name]

    def changed(self, *arguments: str) -> list[str]:
        return self.names("diff", "--name-only", "--no-renames", *arguments)

    def has_changes(self) -> bool:
        return bool(self.changed(self.release) or self.names("status", "--porcelain"))

    def published(self, name: str) -> bytes | None:
        return self.read(self.release, name)

    def work_on_disk(self) -> Iterator[tuple[str, Path]]:
        """Every file and link that differs from the release, or is no part of it."""
        untouched = set(self.published_names) - set(self.changed(self.release))
        return ((name, path) for name, path in self.files() if name not in untouched)

    def work_in_git(self) -> Iterator[tuple[str, bytes]]:
        """Every version of a file that was staged, committed or stashed here, the latest first."""
        conflicts = self.changed("--diff-filter=U")
        places = [(":0", self.changed("--cached", self.release))]
        if self.commit("REBASE_HEAD"):  # the student's commits are set aside during a rebase
            places.append(("ORIG_HEAD", self.changed(f"{self.release}...ORIG_HEAD")))
        places += [(":2", conflicts), (":3", conflicts)]
        places.append(("HEAD", self.changed(f"{self.release}...HEAD")))
        for stash in self.git("stash", "list", "--format=%H").decode().split():
            for version in (stash, f"{stash}^2"):  # as it was on disk, and as it was staged
                places.append((version, self.changed(f"{stash}^1", version)))
            for untracked in self.commit(f"{stash}^3"):
                places.append((untracked, self.names("ls-tree", "-r", "--name-only", untracked)))
        for place, names in places:
            for name in names:
                if (content := self.read(place, name)) is not None:
                    yield name, content
