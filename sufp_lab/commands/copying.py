"""Copying the course to a student's folder, without ever replacing a file."""

from pathlib import Path

from ..model.errors import InputError

_PACKAGE = Path(__file__).resolve().parent.parent
COURSE = _PACKAGE / "course" if (_PACKAGE / "course").is_dir() else _PACKAGE.parent


def copy_course(folder: Path, solutions: bool = False) -> None:
    """Copy the files that `folder` lacks, and say which of the others differ from this release."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the course.")
    copied, same, kept = 0, 0, []
    for part in ["notebooks", "exercises", "docs"] + ["solutions"] * solutions:
        for source in sorted((COURSE / part).rglob("*")):
            name = source.relative_to(COURSE)
            if source.is_dir() or any(piece.startswith(".") for piece in name.parts):
                continue
            target, content = folder / name, source.read_bytes()
            if _create(target, content):
                copied += 1
            elif target.is_file() and target.read_bytes() == content:
                same += 1
            else:
                kept.append(name)
    print(f"The course is in {folder}. Files copied: {copied}. Already there: {same}.")
    if kept:
        print("Kept your version of:", *kept, sep="\n  ")
        print("To get this release's version of one, rename yours and start again.")


def _create(target: Path, content: bytes) -> bool:
    """Write a new file whole or not at all. False means that something is there already."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.touch(exist_ok=False)
    except FileExistsError:
        return False
    try:
        target.write_bytes(content)
    except BaseException:
        target.unlink()
        raise
    return True
