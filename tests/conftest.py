import os

import lab
import pytest


@pytest.fixture
def page():
    if not lab.find_browser():
        reason = "Chromium is not on PATH; install it, or point SUFP_BROWSER at it"
        (pytest.fail if os.environ.get("SUFP_REQUIRE_BROWSER") else pytest.skip)(reason)
    with lab.chromium() as page:
        yield page
