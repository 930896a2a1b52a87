"""Step-throughs, sharp pictures, and quizzes that keep their secret."""

import asyncio
import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from IPython.core.formatters import DisplayFormatter
from lab import expect
from PIL import Image

import sufp_lab as sl
from sufp_lab import display
from sufp_lab.display import quizzes
from sufp_lab.display.controls import Stepper
from sufp_lab.display.figures import checksum, quick_png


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


def test_an_error_in_a_callback_shows_and_clears():
    fig, _ = display.figure()
    explorer = display.Explorer(fig, lambda n: str(1 / n), "", n=display.slider("n", [0, 1], 1))
    explorer.controls["n"].value = 0
    assert explorer.error and "ZeroDivisionError" in explorer.widget.children[2].value
    explorer.controls["n"].value = 1
    assert (explorer.error, explorer.caption) == (False, "1.0")


def test_the_checksum_sees_data_and_ignores_float_noise():
    def of(y):
        fig, ax = display.figure()
        ax.plot([1, 2], [3, y])
        return checksum(fig)

    assert of(0.3) == of(0.1 + 0.2) != of(0.31)


def test_names_are_never_read_as_maths():
    name = r"$\nonsense$"
    instance = sl.Instance(sl.Tree([(name, "b", 1)]), [sl.Task(name, (name, "b"), 1, 0.5)])
    fig, axes = display.figure(5, width=20)
    display.draw_tree(axes[0], instance.tree)
    display.draw_tasks(axes[1], instance)
    display.draw_run(axes[2], sl.trace(instance, [name]))
    display.draw_policy(axes[3], instance, sl.optimal_adaptive(instance))
    display.draw_bars(axes[4], {name: (1, "red")})
    fig.canvas.draw()  # raises if Matplotlib parses the name
    assert all(any(name in t.get_text() for t in ax.texts) for ax in axes[:4])
