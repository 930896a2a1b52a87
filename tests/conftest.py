import os
import signal
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
LONGEST = (
    "test_book.py",
    "test_browser.py",
    "test_sheets.py",
    "test_story.py",
    "08_case_study.ipynb::",
    "10_how_good_is_a_plan.ipynb::",
)

# The tests fill every core. Idle BLAS threads would spin in each process that they start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# A script that starts the tests in the background has them ignore Ctrl-C, and so would every
# process that they start. Some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slowest suites too")


def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.nodeid.startswith("solutions/10_"):  # the project is played six times over
            item.add_marker(pytest.mark.slow)
    # The workers take whole files in this order. With the longest first, they finish together.
    items.sort(key=lambda item: not any(name in item.nodeid for name in LONGEST))
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(scope="session")
def sandbox_fault(tmp_path_factory):
    """Why this computer has no sandbox, or None."""
    from sufp_course.runner.sandbox import proved_sandbox

    try:
        proved_sandbox(tmp_path_factory.mktemp("class"))
    except ValueError as fault:
        if os.environ.get("SUFP_REQUIRE_SANDBOX"):
            raise
        return str(fault)


@pytest.fixture
def real_sandbox(sandbox_fault):
    if sandbox_fault:
        pytest.skip(sandbox_fault)


@pytest.fixture(autouse=True)
def grading_anywhere(request, monkeypatch):
    """On a computer with no sandbox, the grader's other tests run their own notebooks without."""
    grades = {"grading", "stored", "scripts"} & set(request.path.relative_to(TESTS).parts)
    if grades and request.getfixturevalue("sandbox_fault"):
        from sufp_course.runner.execution import unconfined

        monkeypatch.setattr("sufp_course.grading.grader.Grader._sandbox", lambda _: unconfined)


@pytest.fixture(scope="module")
def browser():
    import lab  # only here, so that the other tests need no Playwright

    if not lab.find_browser():
        reason = "Chromium is not on PATH; install it, or point SUFP_BROWSER at it"
        (pytest.fail if os.environ.get("SUFP_REQUIRE_BROWSER") else pytest.skip)(reason)
    with lab.browser() as browser:
        yield browser


@pytest.fixture
def page(browser):
    import lab

    page = lab.new_page(browser)
    yield page
    page.context.close()
