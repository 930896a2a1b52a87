"""Pictures of many bookings: a window of time, and a word on what is left out."""

import datetime
import io

import pytest

import sufp_lab as sl
from sufp_lab.display.instance_view import overview
from sufp_lab.display.window import within


def bookings(*rows):
    return sl.read_bookings(io.StringIO("\n".join(["task,start,end,value,size", *rows])), 9)


DAYS = bookings(
    *(
        f"${d}-{m}$,2026-01-{d:02} 9:{m:02},2026-01-{d:02} 11:{m:02},1,2"
        for d in range(1, 9)
        for m in range(30)
    )
)


@pytest.mark.parametrize(
    "window",
    [("2026-01-03", "2026-01-04"), (datetime.datetime(2026, 1, 3, 8), "3 Jan 2026 6pm")],
)
def test_a_window_names_its_tasks_and_counts_the_others(window):
    fig = overview(DAYS, window=window)
    assert [t.get_text() for t in fig.axes[0].get_yticklabels()] == [f"$3-{m}$" for m in range(30)]
    assert fig.get_suptitle() == "This window leaves out 210 of 240 tasks."
    run = overview(sl.trace(DAYS, DAYS.names), window=window)
    assert "210 of 240" in run.get_suptitle() and "Payoff 32" in run.axes[0].get_title()


def test_with_no_window_every_size_is_drawn_and_the_way_to_names_is_given():
    fig = overview(DAYS)
    assert sum(len(dots.get_offsets()) for dots in fig.axes[1].collections) == 240
    assert "window=" in fig.get_suptitle()


def test_a_window_cuts_tasks_short_and_may_pass_midnight():
    night = bookings("a,18:00,20:00,1,1", "b,19:00,2:00,1,1")
    assert within(night, ("9pm", "01:00 +1d")).tasks == (
        sl.Task("b", ("20:00", "02:00 +1d"), 1, 1),
    )
    assert within(sl.examples.charging_day(), (6.5, 8)).tree.vertices == [6, 7, 8]


@pytest.mark.parametrize(
    ("window", "message"),
    [
        (("9:00", "10:00"), "as the vertices are written"),
        (("2027-01-01", "2027-01-02"), "holds no edge"),
        (("2026-01-03 10:01", "2026-01-03 10:00"), "holds no edge"),
        (("2026-01-03",), "a pair"),
    ],
)
def test_a_bad_window_is_refused(window, message):
    with pytest.raises(sl.InputError, match=message):
        within(DAYS, window)


def test_a_window_keeps_its_time_zone():
    rows = [("a", "28T09", "28T10", 1), ("b", "30T09", "30T10", 2), ("c", "30T11", "30T12", 2)]
    log = bookings(*(f"{t},2026-03-{a}:00+0{z},2026-03-{b}:00+0{z},1,1" for t, a, b, z in rows))
    assert within(log, ("2026-03-30 9:00+02:00", "2026-03-30 10:00+02:00")).names == ("b",)
    assert within(log, ("2026-03-30 9:00", "2026-03-30 10:00")).names == ("c",)  # in UTC
