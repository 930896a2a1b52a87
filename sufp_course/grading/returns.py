"""What goes back: a page for each submission, and zips of them for Canvas and Moodle."""

from collections import defaultdict
from pathlib import Path

from sufp_lab.evaluation.progress_bar import counted, show_progress

from ..storage import write, zipped
from .autograded import as_notebook, autograded
from .feedback import as_page, marked_cells
from .results import COMPLETE, StudentResult
from .sheets import Sheet
from .uploads import Upload


def write_feedback(folder: Path, rows: list[StudentResult], sheets: dict[str, Sheet]) -> list[Path]:
    """Write the pages and the zips, and return the zips."""
    bundles: dict[Path, dict[str, bytes]] = defaultdict(dict)
    with show_progress("Writing feedback") as stage:
        for row in counted(rows, stage):
            ready = {}
            if row.scores and autograded(folder, row.student, row.sheet).exists():
                cells = marked_cells(folder, row, sheets[row.sheet])
                page = as_page(cells, row.sheet)
                write(folder / "feedback" / row.student / row.sheet / f"{row.sheet}.html", page)
                if row.upload and row.status == COMPLETE:
                    ready = _returned(row.upload, row.sheet, page, cells)
            if row.upload and row.sheet:
                bundles[folder / "returns" / f"{row.sheet}-{row.upload.platform}.zip"] |= ready
    for path, files in bundles.items():
        if files:
            write(path, zipped(files))
        else:
            path.unlink(missing_ok=True)
    return [path for path in bundles if path.exists()]


def _returned(upload: Upload, sheet: str, page: bytes, cells: list[dict]) -> dict[str, bytes]:
    """Feedback under the name by which the platform knows its student."""
    name = f"{sheet}_feedback.html"
    if upload.platform == "moodle":
        return {f"{upload.student}_assignsubmission_file_/{name}": page}
    # Canvas shows it under the name of the file that was handed in, so it must be of that kind.
    is_zip = upload.whole.lower().endswith(".zip")
    return {upload.whole: zipped({name: page}) if is_zip else as_notebook(cells)}
