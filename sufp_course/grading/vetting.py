"""What a sheet must pass before it is released: nothing secret shows, and its own answers work."""

import re
from difflib import get_close_matches
from pathlib import Path
from threading import Event

from sufp_lab.model.errors import InputError

from ..runner.cell_errors import in_words
from ..runner.execution import CELL_SECONDS, Stopped, run_cells, unconfined
from ..runner.notebook_cells import CHECKED_NAME, Cell
from .seeds import class_seed, with_seed
from .sheets import support_files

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


def check_model_answers(folder: Path, name: str, solution: list[Cell], scored: set[str]) -> None:
    """Run the model answers on the class's own cases. They are the instructor's code."""
    for cell in solution:
        if cell.name in scored:
            cell.source = with_seed(cell.source, class_seed(folder, name, cell.name))
    files = support_files(folder / "solutions" / name)
    try:
        run = run_cells(solution, files, unconfined, CELL_SECONDS, Event())
    except Stopped as reason:
        raise InputError(f"Its model answers did not run. {reason}") from None
    for index, cell in enumerate(solution):
        if cell.name in scored and (error := run.error(index)):
            raise InputError(f"The model answer fails {cell.name}: {in_words(error)}")
    for cause in run.tampered.values():
        raise InputError(f"Every submission would be doubted, as it changes the checker: {cause}.")
