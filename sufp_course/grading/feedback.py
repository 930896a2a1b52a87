"""A page of feedback for each submission, and zips of them for Canvas and Moodle."""

import html
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter, TemplateExporter, filters
from nbconvert.preprocessors import CSSHTMLHeaderPreprocessor
from nbgrader.converters import GenerateFeedback
from nbgrader.coursedir import CourseDirectory

from sufp_lab.evaluation.progress import counted, show_progress

from ..storage import write
from ..workspace.fingerprints import digest
from .class_folder import settings
from .gradebook import autograded
from .results import COMPLETE, StudentResult
from .sheets import Sheet

STYLE = (
    "td, th {padding: 2px 10px} img {max-width: 100%} summary {display: list-item} "
    ".anchor-link, div.prompt {display: none}"
)


def page_of(folder: Path, row: StudentResult) -> Path:
    return folder / "feedback" / row.student / row.sheet / f"{row.sheet}.html"


def write_feedback(folder: Path, rows: list[StudentResult], sheets: dict[str, Sheet]) -> None:
    """Write the pages whose notebook, marks or comments have changed."""
    typeset = _typesetter(folder)
    with show_progress("Writing feedback") as stage:
        for row in counted([row for row in rows if row.page is not None], stage):
            source, target = autograded(folder, row.student, row.sheet), page_of(folder, row)
            if not source.exists():
                continue
            scores = {grade.name: grade.score for grade in row.page.grades}
            comments = {comment.name: comment.comment for comment in row.page.comments}
            penalty, content = row.page.late_submission_penalty or 0, source.read_bytes()
            marks = repr((sorted(scores.items()), sorted(comments.items()), penalty))
            stamp = f"<!-- {digest(content + marks.encode())} -->\n".encode()
            if target.exists() and target.read_bytes().endswith(stamp):
                continue
            about = {"notebook": row.sheet, "late_penalty": penalty}
            about |= {"score": row.scores[-1] - penalty, "max_score": row.scores[1] + row.scores[3]}
            try:
                page = typeset(_with_marks(content, scores, comments), about)
            except Exception as error:  # one student's text must not keep the others waiting
                row.remarks.append(f"No feedback could be made ({type(error).__name__}).")
                target.unlink(missing_ok=True)
                continue
            write(target, _with_labels(page, sheets[row.sheet]).encode(errors="replace") + stamp)


def _with_labels(page: str, sheet: Sheet) -> str:
    """nbgrader's list of scores calls every exercise "Test cell" or "Written response"."""
    return re.sub(
        r'(<a href="#([^"]+)">)(?:Test cell|Written response)',
        lambda link: link[1] + html.escape(sheet.label(link[2])),
        page,
    )


def _with_marks(content: bytes, scores: dict[str, float], comments: dict[str, str]) -> Any:
    notebook = nbformat.reads(content.decode(), 4)
    notebook.cells = [
        c for c in notebook.cells if "for-the-marker" not in c.metadata.get("tags", ())
    ]
    for cell in notebook.cells:
        if about := cell.metadata.get("nbgrader"):
            about.score, about.comment = scores.get(about.grade_id), comments.get(about.grade_id)
    return notebook


def _typesetter(folder: Path) -> Callable[[Any, dict[str, Any]], str]:
    """nbgrader's own page, made several times faster for a class.

    A cell that everyone has is typeset once, and the finished page is not parsed again.
    """
    course = CourseDirectory(root=str(folder))
    exporter = HTMLExporter(config=GenerateFeedback(course, config=settings(folder)).config)
    exporter.register_preprocessor(CSSHTMLHeaderPreprocessor, enabled=True)
    highlight = cache(filters.Highlight2HTML(pygments_lexer="python"))
    exporter.register_filter("highlight_code", lambda source, **_: highlight(source))
    exporter.register_filter("markdown2html", cache(filters.markdown2html))

    def typeset(notebook: Any, about: dict[str, Any]) -> str:
        page, _ = TemplateExporter.from_notebook_node(exporter, notebook, {"nbgrader": about})
        return page.replace("</head>", f"<style>{STYLE}</style></head>", 1)

    return typeset


def write_returns(folder: Path, rows: list[StudentResult]) -> list[Path]:
    """Zip the finished pages under the names by which each platform knows its students."""
    bundles = defaultdict(list)
    for row in rows:
        if row.platform and row.sheet:
            bundles[folder / "returns" / f"{row.sheet}-{row.platform}.zip"].append(row)
    for path, members in bundles.items():
        ready = [r for r in members if r.status == COMPLETE and r.prefix]
        ready = [row for row in ready if page_of(folder, row).exists()]
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for row in ready:
                archive.write(page_of(folder, row), f"{row.prefix}{row.sheet}_feedback.html")
        if ready:
            write(path, stream.getvalue())
        else:
            path.unlink(missing_ok=True)
    return [path for path in bundles if path.exists()]
