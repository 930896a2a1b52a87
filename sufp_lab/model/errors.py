"""The errors that the library raises on purpose."""


class SufpError(ValueError):
    """The base of every error that `sufp_lab` raises on purpose."""


class InputError(SufpError):
    """A tree, task, plan, parameter or file is not valid."""


class NotApplicableError(SufpError):
    """The input is valid, but breaks an assumption of the theorem or method asked for."""


class LimitError(SufpError):
    """The job is past one of the library's stated limits."""
