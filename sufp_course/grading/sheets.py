"""A sheet as the class was given it, whatever has happened to solutions/ and exercises/ since."""

import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ..runner.notebook_cells import CHECKED_NAME, Cell, read_cells, squeezed, stated_number
from ..storage import JUDGES, digest, visible_files, write
from ..workspace.fingerprints import fingerprint
from .class_folder import STORE
from .records import GradedCell

HIDDEN_TESTS = re.compile(r"\n?[^\n]*BEGIN HIDDEN TESTS.*?END HIDDEN TESTS[^\n]*", re.DOTALL)


@dataclass
class Sheet:
    """`cells` are the handout's, except that the checks have their hidden tests."""

    name: str
    cells: list[Cell]
    points: dict[str, float]  # of each cell that is scored, in order
    answers: set[str]  # the names of the cells that students fill in
    printed: set[str] = field(default_factory=set)  # the text of each cell of each edition
    handout: bytes = b""  # empty if only the gradebook's cells are known
    files: dict[str, bytes] = field(default_factory=dict)  # handed out with the notebook

    @property
    def number(self) -> str:
        return self.name.split("_")[0]

    @property
    def total(self) -> float:
        return sum(self.points.values())

    @property
    def checks(self) -> list[str]:
        """The cells that score an answer by running."""
        return [n for n in self.points if n not in self.answers and self.cell(n).kind == "code"]

    @property
    def written(self) -> list[str]:
        """The answers that a person marks."""
        return [name for name in self.points if name in self.answers]

    def cell(self, name: str) -> Cell:
        return next(cell for cell in self.cells if cell.name == name)

    def with_files(self, theirs: dict[str, bytes]) -> dict[str, bytes]:
        """What lies beside a student's notebook when it runs. They cannot bring judges."""
        return {name: content for name, content in theirs.items() if name != JUDGES} | self.files

    def answer_to(self, name: str) -> str | None:
        """The answer cell on which the score of this cell rests."""
        names = [cell.name for cell in self.cells]
        earlier = reversed(names[: names.index(name) + 1])
        return next((other for other in earlier if other in self.answers), None)

    def statement_of(self, name: str) -> int | None:
        """The position of the last text that comes before this cell."""
        before = self.cells[: [cell.name for cell in self.cells].index(name)]
        texts = [i for i, cell in enumerate(before) if cell.kind == "markdown" and not cell.name]
        return texts[-1] if texts else None

    def exercise(self, name: str) -> str:
        """The name by which the checker knows this cell's exercise, if it has one."""
        named = re.fullmatch(r"ex-?(\w+)(-check)?", name)
        by_cell = [f"{self.number}.{named[1]}"] if named else [""]
        return (CHECKED_NAME.findall(self.cell(name).source) or by_cell)[0]

    def label(self, name: str) -> str:
        """What the sheet, as it was handed out, calls the exercise of this cell."""
        before = self.cells[: self.cells.index(self.cell(name))]
        number = stated_number(before) or self.exercise(name)
        return f"Exercise {number}" if number else f"Cell {name}"


def load_sheets(folder: Path, stored: dict[str, list[GradedCell]]) -> dict[str, Sheet]:
    """`stored` has the gradebook's cells, which have the last word on what is graded."""
    return {name: _load_sheet(folder, name, {c.name: c for c in stored[name]}) for name in stored}


def _load_sheet(folder: Path, name: str, stored: dict[str, GradedCell]) -> Sheet:
    handout = next((h for h in _handouts(folder, name) if _agrees(h, stored)), b"")
    if handout:
        keep_handout(folder, name, handout)
        cells = read_cells(handout)
    else:
        cells = [Cell(cell.kind, "", name=cell.name) for cell in stored.values()]
    files = support_files(folder / STORE / name / "files")
    sheet = Sheet(name, cells, points={}, answers=set(), printed={""}, handout=handout, files=files)
    for path in (folder / STORE / name).glob("*.ipynb"):
        sheet.printed |= {cell.text for cell in read_cells(path.read_bytes())}
    for cell in cells:
        if not cell.name:
            continue
        graded = stored[cell.name]
        cell.source = graded.source
        if graded.points is not None:
            sheet.points[cell.name] = graded.points
        if graded.is_answer:
            sheet.answers.add(cell.name)
            sheet.printed.add(cell.text)
    return sheet


def support_files(home: Path) -> dict[str, bytes]:
    """What lies beside a sheet, other than notebooks."""
    return {
        name: path.read_bytes() for name, path in visible_files(home) if path.suffix != ".ipynb"
    }


def keep_handout(folder: Path, name: str, handout: bytes) -> None:
    """Keep every edition, since students hold on to theirs. `current` names the latest."""
    edition = folder / STORE / name / f"{digest(handout)}.ipynb"
    if not edition.exists():
        write(edition, handout)
    write(edition.with_name("current"), edition.name.encode())


def note_source(folder: Path, name: str) -> None:
    """Remember what solutions/ held when the sheet was released."""
    source, released = folder / "solutions" / name, folder / STORE / name / "files"
    shutil.rmtree(released, ignore_errors=True)
    released.mkdir()
    for file, content in support_files(source).items():
        write(released / file, content)
    write(released.with_name("source"), source_print(source))


def is_as_released(folder: Path, name: str) -> bool:
    """Whether solutions/ is known to hold what it held when the sheet was released."""
    noted = folder / STORE / name / "source"
    return noted.exists() and noted.read_bytes() == source_print(folder / "solutions" / name)


def source_print(home: Path) -> bytes:
    """A digest of all that a person wrote in a sheet's folder."""
    return " ".join(fingerprint(n, path.read_bytes()) for n, path in visible_files(home)).encode()


def _handouts(folder: Path, name: str) -> Iterator[bytes]:
    """Where the student's edition may be, the likeliest first."""
    with suppress(OSError):
        home = folder / STORE / name
        yield (home / (home / "current").read_text()).read_bytes()
    with suppress(OSError):
        yield (folder / "exercises" / name / f"{name}.ipynb").read_bytes()


def _agrees(handout: bytes, stored: dict[str, GradedCell]) -> bool:
    """Whether a handout has just the gradebook's cells, and its blanks unfilled."""
    try:
        named = [cell for cell in read_cells(handout) if cell.name]
    except ValueError:
        return False
    if sorted(cell.name for cell in named) != sorted(stored):
        return False
    blanks = [cell for cell in named if stored[cell.name].is_answer]
    return all(cell.text == squeezed(stored[cell.name].source) for cell in blanks)
