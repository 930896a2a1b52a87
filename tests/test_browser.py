"""The lessons in a real JupyterLab, in Chromium."""

import shutil
from pathlib import Path

import lab
import pytest
from playwright.sync_api import expect

LESSONS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
BROKEN = (
    "[data-mime-type='application/vnd.jupyter.stderr'], "
    "[data-mime-type='application/vnd.jupyter.error'],"
    " .jupyter-widgets-error-widget, .jupyter-widgets-disconnected, mjx-merror"
)
expect.set_options(timeout=60_000)


@pytest.fixture
def site(tmp_path):
    shutil.copytree(LESSONS[0].parent, tmp_path / "notebooks")
    with lab.serve(tmp_path) as info:
        yield info


def test_a_newcomer_lands_on_the_first_lesson_behind_a_token(page, site):
    assert site["hostname"] == "127.0.0.1" and len(site["token"]) >= 32
    assert page.request.get(f"{site['url']}api/contents").status == 403
    page.goto(f"{site['url']}?token={site['token']}")
    expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here")


def test_delta_and_q_change_the_picture(page, site):
    lab.open_notebook(page, site, "notebooks/03_combining.ipynb")
    lab.run_all(page)
    picture, caption = page.locator(".widget-vbox img"), page.locator(".widget-html [role=status]")
    expect(caption).to_contain_text("is 36.0")
    for name, factor in (("δ", "36.1"), ("q", "37.5")):
        picture.scroll_into_view_if_needed()
        before = picture.screenshot()
        slider = page.locator(".widget-slider", has=page.get_by_text(name, exact=True))
        slider.locator(".noUi-handle").press("ArrowRight")
        expect(caption).to_contain_text(f"is {factor}")
        assert picture.screenshot() != before


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_shows_unrun_and_runs_cleanly(page, site, lesson):
    lab.open_notebook(page, site, f"notebooks/{lesson.name}")
    notebook, text = page.locator(".jp-Notebook"), lesson.read_text("utf-8")
    expect(notebook.locator(".jp-RenderedImage img")).to_have_count(text.count('"image/png": "'))
    for prose in notebook.locator(".jp-RenderedMarkdown").all():
        expect(prose).not_to_contain_text("$")  # a formula that was not typeset

    lab.run_all(page)
    boxes = notebook.locator(".widget-vbox")
    calls = sum(line.strip().startswith('"explorers.') for line in text.splitlines())
    expect(boxes).to_have_count(calls)
    for box in boxes.all():
        height, picture = box.bounding_box()["height"], box.locator("img")
        for control in box.locator(".noUi-handle, button:enabled").all()[:1]:
            before = picture.get_attribute("src")
            at_start = float(control.get_attribute("aria-valuenow") or 0) == 0
            control.press("Enter")
            control.press("ArrowRight" if at_start else "ArrowLeft")
            expect(picture).not_to_have_attribute("src", before)
        expect(box).not_to_contain_text("This explorer failed")
        page.wait_for_function("img => img.naturalWidth > 0", arg=picture.element_handle())
        assert box.bounding_box()["height"] == pytest.approx(height, abs=1)
    expect(notebook.locator(BROKEN)).to_have_count(0)
    expect(notebook).not_to_contain_text("model not found")
