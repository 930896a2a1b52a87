"""Every released name, command and flag is still there, and takes what it took."""

import inspect
import re
import subprocess
import sys

import pytest
import records
from folders import ROOT
from releases import commands, names

import sufp_lab as sl


def accepts(function, released):
    """Whether every call that fitted the released parameters means the same to `function`."""
    now = inspect.signature(function).parameters
    by_position = [name for name, p in now.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    starred = {re.sub(r"\w", "", str(p).split(":")[0]) for p in now.values()}
    old = dict(re.findall(r"(\*{0,2}\w+|\*)(?:=(\(.*?\)|[^,]+))?", released))
    stars = [name for name in old if name.startswith("*")]
    positional = list(old)[: list(old).index(stars[0])] if stars else list(old)
    named = {name: default for name, default in old.items() if name not in stars}
    added = [p for name, p in now.items() if name not in named and not str(p).startswith("*")]
    return (
        by_position[: len(positional)] == positional
        and all(star == "*" or re.sub(r"\w", "", star) in starred for star in stars)
        and all(n in now and text in ("", repr(now[n].default)) for n, text in named.items())
        and all(p.default is not p.empty for p in added)
    )


def is_kept(line):
    name, bracket, parameters = line.partition("(")
    try:
        thing = names.resolve(name)
    except (ImportError, AttributeError, KeyError):
        return False
    return not bracket or accepts(thing, parameters[:-1])


def test_both_releases_are_recorded():
    assert {"efc2f1f", "b724935"} <= set(records.RELEASES)


def test_every_released_name_keeps_its_parameters():
    assert [line for line in records.lines("names.txt") if not is_kept(line)] == []


@pytest.mark.parametrize("name", ["tight_bound", "solve_adaptive", "read_bookings", "save_plan"])
def test_a_lost_function_is_noticed(monkeypatch, name):
    monkeypatch.delattr(sl, name)
    with pytest.raises(AssertionError, match=f"sufp_lab:{name}"):
        test_every_released_name_keeps_its_parameters()


@pytest.mark.parametrize(("member", "kept"), [("mean", True), ("median", False)])
def test_a_lost_field_of_a_result_is_noticed(member, kept):
    assert is_kept(f"sufp_lab:solve.{member}") == kept


@pytest.mark.parametrize(
    ("function", "released", "fits"),
    [
        (lambda a, b=1, c=2: 0, "a, b=1", True),
        (lambda b, a=1: 0, "a, b=1", False),
        (lambda a, b=2: 0, "a, b=1", False),
        (lambda a, *, b=1: 0, "a, b=1", False),
        (lambda a, b=1, *, c: 0, "a, b=1", False),
        (lambda a, c=0, *, b=1: 0, "a, *, b=1", True),
        (lambda a, *more: 0, "a, *parts", True),
        (lambda a, **options: 0, "a, *parts", False),
        (lambda a: 0, "", False),
    ],
)
def test_a_changed_signature_is_noticed(function, released, fits):
    assert accepts(function, released) == fits


def test_every_released_command_keeps_its_flags():
    def help_of(*arguments):
        return subprocess.check_output([sys.executable, *arguments, "--help"], cwd=ROOT, text=True)

    now = commands.listing(lambda *a: help_of("-m", "sufp_lab", *a), lambda: help_of("run.py"))
    assert set(records.lines("commands.txt")) - set(now) == set()
