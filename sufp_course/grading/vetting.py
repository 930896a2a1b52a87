"""What a sheet must pass before it is released: nothing secret shows, and its own answers work."""

import re
from difflib import get_close_matches
from threading import Event

from sufp_lab.model.errors import InputError

from ..runner.cell_errors import in_words
from ..runner.execution import Stopped, run_cells
from ..runner.notebook_cells import CHECKED_NAME, Cell
from ..runner.sandbox import Sandbox

REGIONS = "SOLUTION", "HIDDEN TESTS", "MARK SCHEME"
MARKERS = [f"{end} {region}" for region in REGIONS for end in ("BEGIN", "END")]


def check_secrets(solution: list[Cell], handout: list[Cell]) -> None:
    """nbgrader hands out a region whose marker it does not know, and says nothing."""
    for cell in solution:
        for line in re.findall(r"^\s*(?:#|<!--).*", cell.source, re.MULTILINE):
            letters = " ".join(re.findall("[A-Z]+", line.upper()))
            opens_like_one = get_close_matches(letters.split(" ")[0], ["BEGIN", "END"], cutoff=0.66)
            meant = get_close_matches(letters, MARKERS, n=1, cutoff=0.8)
            if opens_like_one and meant and meant[0] not in line:
                raise InputError(f'"{line.strip()}" should say {meant[0]}.')
        for region in REGIONS:
            if cell.source.count(f"BEGIN {region}") != cell.source.count(f"END {region}"):
                raise InputError(f"Cell {cell.name or cell.id} needs both BEGIN and END {region}.")
        is_check = cell.name and CHECKED_NAME.search(cell.source)
        if is_check and not re.search(r"\brequire\(|\bassert\b", cell.source):
            raise InputError(f"Cell {cell.name} has no `require`, so any answer would pass.")
    for cell in handout:
        if cell.name and re.search(r"^\s*require\(", cell.source, re.MULTILINE):
            raise InputError(f"Cell {cell.name} has `require` outside its hidden tests.")


def check_model_answers(
    solution: list[Cell], scored: set[str], files: dict[str, bytes], sandbox: Sandbox, seconds: int
) -> None:
    """Run the model answers just as a student's will be run."""
    try:
        run = run_cells(solution, files, sandbox, seconds, Event())
    except Stopped as reason:
        raise InputError(f"Its model answers did not run. {reason}") from None
    for index, cell in enumerate(solution):
        if cell.name in scored and (error := run.error(index)):
            raise InputError(f"The model answer fails {cell.name}: {in_words(error)}")
    for cause in run.tampered.values():
        raise InputError(f"Every submission would be doubted, as it changes the checker: {cause}.")
