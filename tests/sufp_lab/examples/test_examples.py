"""The real data."""

import sufp_lab as sl


def test_charging_sizes_are_learnt_from_earlier_days_only():
    earlier = {v.power for day in (1, 2) for v in sl.examples.charging_visits(f"2019-05-0{day}")}
    assert {s for t in sl.examples.charging_day("2019-05-03") for s in t.size.values} <= earlier
    assert {v.power for v in sl.examples.charging_visits("2019-05-03")} - earlier
