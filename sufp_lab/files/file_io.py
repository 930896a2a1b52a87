"""Getting at a user's file, by its path or already open, to read it or to replace it whole."""

import os
import reprlib
import shutil
import uuid
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from ..model.errors import InputError, LimitError
from .limits import MAX_BYTES

FilePath = str | os.PathLike[str]
Source = FilePath | IO[Any]


def as_path(path: Any) -> Path:
    """A path, in which ~ is the home folder."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file, not {reprlib.repr(path)}.")
    text = os.fsdecode(path)
    if "\n" in text or "\0" in text:
        raise InputError("That is text, not a path. To read it, pass io.StringIO(text).")
    if "://" in text:
        raise InputError(f"{text} is a web address. Download the file, and give its path.")
    return Path(os.path.expanduser(text))


def name_of(source: Any, otherwise: str) -> str:
    """What messages call a file."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fsdecode(name) if isinstance(name, str | os.PathLike) else otherwise


def read_all(source: Any, name: str) -> bytes | str:
    """All that a file holds: text if it was opened as text, and otherwise bytes."""
    try:
        if callable(getattr(source, "read", None)):
            content = _read_open(source, name)
        else:
            with open(as_path(source), "rb") as file:
                _check_size(os.fstat(file.fileno()).st_size, name)
                content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {_reason(error)}") from error
    _check_size(len(content), name)
    return content


def _read_open(file: Any, name: str) -> bytes | str:
    try:
        content = file.read(MAX_BYTES + 1)
        if not content and file.seekable():  # it has just been written, or read once already
            file.seek(0)
            content = file.read(MAX_BYTES + 1)
    except UnicodeError:
        raise InputError(f"{name} was opened in the wrong encoding. Give its path.") from None
    except (ValueError, TypeError, AttributeError):
        content = None
    if not isinstance(content, bytes | str):
        raise InputError(f"{name} is not open for reading. Give its path.")
    return content


def _check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise LimitError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB.")


def write_whole(path: FilePath, text: str, encoding: str = "utf-8") -> None:
    """Save text at a path that a user gave."""
    replace_file(as_path(path).resolve(), text.encode(encoding, errors="backslashreplace"))


def replace_file(target: Path, content: bytes) -> None:
    """Write a draft, then move it into place. So a failure leaves an older file as it was."""
    draft = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {_reason(error)}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _reason(error: OSError) -> str:
    reason = f"{error.strerror or error}."
    if isinstance(error, PermissionError):  # all that Windows says of a file that is in use
        return f"{reason} If it is open in another program, such as Excel, close it there."
    return f"{reason} Check the path." if isinstance(error, FileNotFoundError) else reason
