"""The commands and flags of the course in a folder, as their own help lists them."""

import re
from collections.abc import Callable

Help = Callable[..., str]  # from the arguments before --help, to the text


def listing(sufp_lab_help: Help, run_py_help: Help) -> list[str]:
    """A line for each command, and one for each of its flags and arguments."""
    lines = re.findall(r"^python (run\.py [a-z]+)", run_py_help(), re.MULTILINE)
    for command in re.findall(r"\{(.*?)\}", sufp_lab_help())[0].split(","):
        usage = sufp_lab_help(command).split("\n\n")[0]
        lines.append(f"sufp-lab {command}")
        lines += [f"sufp-lab {command} {option}" for option in re.findall(r"\[(.*?)\]", usage)]
    return sorted(lines)
