"""A marker at work in Formgrader."""

import sys

import lab
import pytest
from classes import (
    PROOF,
    RIGHT,
    SUMS,
    filled,
    new_class,
    save,
    standing,
)
from lab import expect

from sufp_course.grading import grade

pytestmark = pytest.mark.slow
DONE, OPEN = "complete", "needs marking"


def test_a_proof_is_marked_in_formgrader(tmp_path, page):
    folder, student = new_class(tmp_path / "class"), "123"
    upload = f"submitted/wuann_{student}_456_{SUMS}.ipynb"
    save(folder, upload, filled(folder, RIGHT | PROOF))
    grade(folder, roster=save(tmp_path, "list.csv", b"Name,ID\nAnn Wu,123\n"))

    def saving():
        return page.expect_response(lambda response: response.request.method == "PUT")

    with lab.server([sys.executable, "-m", "sufp_course", "author", folder]) as info:
        page.goto(f"{info['url']}lab?token={info['token']}&reset")
        lab.menu(page, "Nbgrader", "Formgrader")
        frame = page.frame_locator("iframe:visible")
        for heading, link in (("Assignment ID", SUMS), ("Notebook ID", SUMS)):
            expect(frame.get_by_text(heading)).to_be_visible()
            frame.locator("td").get_by_role("link", name=link).click()
        frame.get_by_role("link", name="Submission #1").click()
        expect(frame.get_by_text(PROOF["ex3"])).to_be_visible()
        expect(frame.locator("a.name-shown")).to_contain_text("Wu, Ann")
        autograde = f"{info['url']}formgrader/api/submission/{SUMS}/{student}/autograde"
        answer = page.request.post(autograde, headers={"Authorization": f"token {info['token']}"})
        assert "sufp-lab grade" in answer.json()["error"]
        score, comment = frame.locator("input#ex3"), frame.locator("#ex3-comment")
        expect(frame.locator("input.needs_manual_grade")).to_have_id("ex3")
        for box, text in ((score, "2"), (comment, "Why does 2 divide it?")):
            box.fill(text)
            with saving():
                box.blur()
        page.screenshot(path=tmp_path / "marking.png")
        grade(folder)
        assert standing(folder, student) == (DONE, 5)
        feedback = folder / "feedback" / student / SUMS / f"{SUMS}.html"
        assert "Why does 2 divide it?" in feedback.read_text("utf-8")

        save(folder, upload, filled(folder, RIGHT | {"ex3": "It is twice something."}))
        grade(folder)
        assert standing(folder, student) == (OPEN, 5)
        frame.locator("body").evaluate("() => location.reload()")
        expect(frame.get_by_text("The work has changed since it was given 2")).to_be_visible()
        expect(score).to_have_value("2")
        score.scroll_into_view_if_needed()
        page.screenshot(path=tmp_path / "changed.png")
        with saving():
            frame.get_by_role("button", name="Resolve").click()
    grade(folder)
    assert standing(folder, student) == (DONE, 5)
