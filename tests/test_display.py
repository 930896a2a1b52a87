"""Step-throughs, sharp pictures, and quizzes that keep their secret."""

import asyncio
import io
import re
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from IPython.core.formatters import DisplayFormatter
from nbconvert import HTMLExporter
from PIL import Image
from playwright.sync_api import expect
from test_explorers import ARGUMENTS, BUSY

import sufp_lab as sl
from sufp_lab import display
from sufp_lab.display import explorers, quizzes
from sufp_lab.display.controls import Stepper
from sufp_lab.display.figures import quick_png

LESSONS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
QUESTIONS = tomllib.loads(quizzes.QUESTIONS.read_text("utf-8"))


@pytest.mark.parametrize("name", ["coins", "bins_and_colours", "dp_table", "half_full"])
def test_a_step_through_starts_at_the_beginning_and_has_its_buttons(name):
    explorer = getattr(explorers, name)(*ARGUMENTS.get(name, [BUSY]))
    back, forward, play, slider, *_ = explorer.widget.children[0].children
    assert [button.description for button in (back, forward, play)] == ["Back", "Next", "Play"]
    opening = explorer.caption
    for button, step in ((back, 1), (forward, 2), (back, 1)):
        button.click()
        assert slider.value == step and (explorer.caption == opening) == (step == 1)


def test_play_goes_to_the_end_pauses_and_begins_again():
    stepper, seen = Stepper("step", 4, seconds=0), []
    stepper.observe(lambda change: seen.append(change.new), "value")
    _, forward, play = stepper.buttons

    def drag():
        stepper.value = 1

    async def act(actions):
        for action in actions:
            action()
            await asyncio.sleep(0)
        others = asyncio.all_tasks() - {asyncio.current_task()}
        await asyncio.gather(*others, return_exceptions=True)

    for actions, steps in (
        ([play.click], [2, 3, 4]),
        ([forward.click], []),
        ([play.click, play.click], [1]),
        ([play.click, drag], [2, 1]),
    ):
        seen.clear()
        with ThreadPoolExecutor(1) as thread:  # Playwright may hold this thread's event loop
            thread.submit(asyncio.run, act(actions)).result()
        assert (seen, play.description) == (steps, "Play")


def test_a_step_through_needs_a_step():
    with pytest.raises(sl.InputError, match="at least one"):
        explorers.coins(BUSY.only([]))


def test_a_quick_png_holds_exactly_its_pixels():
    pixels = np.random.default_rng(0).integers(0, 256, (5, 7, 4), np.uint8)
    assert np.array_equal(Image.open(io.BytesIO(quick_png(pixels))), pixels)


def test_pictures_have_two_pixels_for_each_on_the_page():
    fig, _ = display.figure(width=5)
    twice = [display.Explorer(fig, lambda: "", "Blank") for _ in range(2)]  # a cell run again
    for shown in (display.figure(width=5)[0], *twice):
        data, metadata = DisplayFormatter().format(shown)
        assert Image.open(io.BytesIO(data["image/png"])).width == 1000
        assert metadata["image/png"]["width"] == 500
    assert fig.get_dpi() == 100


def test_each_question_is_asked_once_and_an_unknown_one_is_refused():
    sources = [cell.source for path in LESSONS for cell in nbformat.read(path, 4).cells]
    assert re.findall(r'^predict\("(.*)"\)$', "\n".join(sources), re.M) == list(QUESTIONS)
    assert not any("quiz(" in source for source in sources)
    with pytest.raises(sl.InputError, match="no question 'typo'"):
        display.predict("typo")


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_with_no_styles_and_nothing_folded(path):
    """So a code host shows it. Theorems still stand out, and no verdict is to be seen."""
    html, _ = HTMLExporter(template_name="basic").from_filename(path)
    page = BeautifulSoup(html, "html.parser")
    text = page.get_text()
    assert "Predict." in text and "orrect." not in text
    for question in QUESTIONS.values():
        assert not any(why in text for why in question["options"].values())
    for label in page.select("p > strong:first-child"):
        if re.fullmatch(r"(Theorem|Lemma|Claim) \d\.\d+\.", label.get_text()):
            assert label.find_parent("blockquote"), label


def test_a_quiz_answers_in_an_html_export(page, monkeypatch):
    shown = []
    monkeypatch.setattr(quizzes, "display", lambda data, raw: shown.append(data["text/html"]))
    display.quiz("Well?", {"Yes": 'A "<b>" & more', "No": "Because."}, answer="Yes")
    page.set_content(shown[0])
    seen = "p => getComputedStyle(p, '::before').content"
    for option, verdict in (("No", "✗ Not correct. Because."), ("Yes", "<b>")):
        words = page.locator("details", has=page.get_by_text(option, exact=True)).locator("p")
        expect(words).to_be_hidden()
        page.get_by_text(option, exact=True).click()
        expect(words).to_be_visible()
        assert verdict in words.evaluate(seen) and words.inner_text() == ""
