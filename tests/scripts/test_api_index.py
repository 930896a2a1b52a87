"""docs/api.md is written by hand, so this holds it to the code."""

import re
from importlib import import_module

import pytest
from folders import ROOT

PUBLIC_MODULES = [
    "sufp_lab",
    "sufp_lab.factors",
    "sufp_lab.examples",
    "sufp_lab.display",
    "sufp_course",
    "sufp_course.explorers",
    "sufp_course.checker.tools",
]


@pytest.mark.parametrize("module", PUBLIC_MODULES)
def test_the_index_lists_each_public_name_once_and_no_other(module):
    index = (ROOT / "docs" / "api.md").read_text("utf-8")
    _, rest = index.split(f"\n## `{module}`\n")
    section, _, _ = rest.partition("\n## ")
    listed = re.findall(r"`(\w+)`", section)
    assert sorted(listed) == sorted(import_module(module).__all__)
