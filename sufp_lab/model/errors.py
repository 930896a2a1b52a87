"""The errors that the library raises on purpose, and its one warning."""

import inspect
import warnings


class SufpError(ValueError):
    """The base of every error that `sufp_lab` raises on purpose."""


class InputError(SufpError):
    """A tree, task, plan, parameter or file is not valid."""


class NotApplicableError(SufpError):
    """The input is valid, but breaks an assumption of the theorem or method asked for."""


class LimitError(SufpError):
    """The job is past one of the library's stated limits."""


class InputWarning(UserWarning):
    """The input was read, but something that could have mattered was ignored or assumed."""


def warn(message: str) -> None:
    """Give an `InputWarning` that points at the user's own line."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("sufp_lab."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, InputWarning, stacklevel=level)
