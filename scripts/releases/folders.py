"""A student's folder and an instructor's, made with a release's own commands and kernels."""

import os
import re
import shutil
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbgrader.api import Gradebook

WORKED = "03_combining"  # this sheet builds a piece of the planner
UNTOUCHED = "04a_small_tasks_equal_capacities"

Command = Callable[..., str]  # runs `sufp-lab` with these arguments


def _sheet(folder: Path, part: str, name: str = WORKED) -> Path:
    return folder / part / name / f"{name}.ipynb"


def _answered(source: Path, count: int | None = None) -> Any:
    """The worked sheet with its model answers, or with the first `count` of them."""
    notebook = nbformat.read(_sheet(source, "exercises"), 4)
    model = nbformat.read(_sheet(source, "solutions"), 4)

    def answers(sheet: Any) -> list[Any]:
        return [cell for cell in sheet.cells if cell.metadata.get("nbgrader", {}).get("solution")]

    for blank, answer in list(zip(answers(notebook), answers(model), strict=True))[:count]:
        blank.source = answer.source
    return notebook


def _keep_only(folder: Path, kept: list[Path]) -> None:
    """Delete the other lessons, sheets and notes, which keeps the record small."""
    for part in ("notebooks", "exercises", "solutions", "docs"):
        for path in folder.glob(f"{part}/*"):
            if path.is_dir() and path not in [file.parent for file in kept]:
                shutil.rmtree(path)
            elif path.is_file() and path not in kept:
                path.unlink()


def study(folder: Path, source: Path, sufp_lab: Command) -> None:
    """One sheet is answered, run and marked by its student. Another is as it came."""
    sufp_lab("start", folder, "--no-launch")
    worked = _sheet(folder, "exercises")
    _keep_only(folder, [worked, _sheet(folder, "exercises", UNTOUCHED)])
    notebook = _answered(source)
    for cell in notebook.cells:
        cell.source = re.sub(r"^(review\(.*)marks=None", r"\1marks=2", cell.source)
    home = {"metadata": {"path": str(worked.parent)}}
    NotebookClient(notebook, resources=home, record_timing=False).execute()
    nbformat.write(notebook, worked)


def teach(folder: Path, source: Path, sufp_lab: Command) -> None:
    """One sheet is released, handed in whole and in part, graded, and marked by hand."""
    sufp_lab("start", folder, "--solutions", "--no-launch")
    _keep_only(folder, [_sheet(folder, "solutions")])
    sufp_lab("release", folder)
    for student, count in (("all", None), ("some", 2)):
        path = _sheet(folder, f"submitted/{student}")
        path.parent.mkdir(parents=True)
        nbformat.write(_answered(source, count), path)
    sufp_lab("grade", folder)
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as gradebook:
        for grade in gradebook.find_submission_notebook(WORKED, WORKED, "all").grades:
            if grade.needs_manual_grade:
                grade.manual_score, grade.needs_manual_grade = 2, False
        gradebook.db.commit()
    sufp_lab("grade", folder)
    shutil.rmtree(folder / "feedback")  # large, and made again by every `grade`


def pack(folder: Path, target: Path) -> None:
    """Zip a folder. As a zip, it is safe from git's line endings and from the linter."""
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.rglob("*")):
            if path.suffix == ".ipynb":  # a stored traceback names the scratch folder
                path.chmod(0o644)
                path.write_bytes(path.read_bytes().replace(os.fsencode(folder.parent), b""))
            archive.write(path, path.relative_to(folder))
