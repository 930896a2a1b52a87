"""Students' text, outputs and names do nothing in a browser, and lose nothing there."""

import base64
import re
import sys

import lab
import pytest
from classes import RIGHT, cell, filled, hand_in, new_class
from lab import expect
from nbconvert.filters import markdown2html, strip_files_prefix
from nbformat.v4 import new_code_cell, new_raw_cell

from sufp_course.grading import grade
from sufp_course.grading.inert import as_block, from_markdown

RUN = "window.top.ran=1"
IMAGE = f'<img src=x onerror="{RUN}">'
DOT = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQ"
    "VR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
MARKUP = [
    f"<script>{RUN}</script>",
    IMAGE,
    f'<svg onload="{RUN}"></svg>',
    f'<iframe srcdoc="<script>{RUN}</script>"></iframe>',
    f"[a](javascript:{RUN}) [b](files/javascript:{RUN})",
    f"$$\n\n{IMAGE}\n\n$$",
    f"`\n\n{IMAGE}`",
    '</div></div><input id="ex3"><style>body {display: none}</style>',
]


@pytest.mark.parametrize(
    "source, shown",
    [
        ("As w<s and s>t, done.", "As w&lt;s and s&gt;t, done."),
        ("If a<b>c then w<s", "If a&lt;b&gt;c then w&lt;s"),
        ("<!-- my proof -->", "&lt;!-- my proof --&gt;"),
        ('<p hidden="" style="display:none" class="alert">x</p>', "<p>x</p>"),
        ("x<sub>1</sub><br>**y** `a<b`", "x<sub>1</sub><br><strong>y</strong> <code>a&lt;b</code>"),
        (r"$w<s_1 * t_1 * \frac12$", r"$w&lt;s_1 * t_1 * \frac12$"),
        ("[my notes](https://example.org/a)", "my notes (https://example.org/a)"),
    ],
)
def test_writing_is_shown_whole(source, shown):
    assert shown in from_markdown(source, {})


@pytest.mark.parametrize(
    "source, is_found",
    [
        ("![a](my%20proof.png)", True),
        ('<img src="./my proof.png">', True),
        ("![a](attachment:lost.png)", False),
        ("![a](https://example.invalid/a.png)", False),
        ('<img src="//example.invalid/a.png">', False),
        ("![a](/formgrader/api/students)", False),
    ],
)
def test_a_picture_is_written_into_the_page_or_said_to_be_missing(source, is_found):
    markup = from_markdown(source, {"my proof.png": base64.b64decode(DOT)})
    (address,) = re.findall(r'src="data:image/[^,]*,([^"]*)"', markup)
    assert markup.count("src=") == 1 and (address == DOT) == is_found
    assert is_found or b"not handed in" in base64.b64decode(address)


@pytest.mark.parametrize("source", [*MARKUP, "$a$\n\n\\begin{align}b\\end{align}\r\n\r\n# c"])
def test_formgraders_markdown_leaves_what_was_cleaned_as_it_is(source):
    block = as_block(from_markdown(source, {}))
    assert strip_files_prefix(markdown2html(block)).strip() == block
    assert 'href="' not in block


@pytest.mark.slow
def test_nothing_runs_in_formgrader_or_in_feedback(tmp_path, page):
    folder, student = new_class(tmp_path / "class"), "<img src=x onerror=top.ran=1>"
    pictures = '![one](attachment:a%20b.png) <img alt="two" src="attachment:a b.png" width="9">'
    pictures += " ![three](beside.png) ![four](https://example.invalid/a.png)"
    notebook = filled(folder, RIGHT | {"ex3": "\n\n".join(["As w<s and s>t", pictures, *MARKUP])})
    cell(notebook, "ex3").attachments = {"a b.png": {"image/png": DOT}}
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="{RUN}"/>'
    outputs = [{"text/html": m} for m in MARKUP] + [{"text/markdown": m} for m in MARKUP]
    outputs += [{"application/javascript": RUN}, {"text/latex": IMAGE}, {"image/svg+xml": svg}]
    outputs += [{"image/png": DOT}, {"image/png": f'">{IMAGE}'}]
    shows = f"for data in {outputs!r}:\n    display(data, raw=True)\nraise ValueError({IMAGE!r})"
    notebook.cells += [new_raw_cell(IMAGE), new_code_cell(shows)]
    hand_in(folder, student, notebook).with_name("beside.png").write_bytes(base64.b64decode(DOT))
    assert grade(folder)

    def is_inert():
        page.wait_for_load_state()
        expect(page.get_by_text("As w<s and s>t")).to_be_visible()
        for name in ("one", "two", "three"):
            expect(page.get_by_alt_text(name)).to_have_js_property("naturalWidth", 1)
        assert page.evaluate("[...document.images].every(i => i.src.startsWith('data:'))")
        assert page.locator("iframe, a[href^=javascript]").count() == 0
        return page.evaluate("window.ran") is None

    page.route(re.compile("^https:"), lambda route: route.abort())
    (feedback,) = folder.glob("feedback/*/*/*.html")
    page.goto(feedback.as_uri())
    assert is_inert()
    with lab.server([sys.executable, "-m", "sufp_course", "author", folder]) as info:
        page.goto(f"{info['url']}formgrader/manage_students?token={info['token']}")
        for _ in ("the student", "their sheet", "its notebook"):
            page.locator("#main-table td a").first.click()
            page.wait_for_load_state()
            assert page.evaluate("window.ran") is None
        assert is_inert() and page.locator("#ex3").count() == 1
