"""Setting intervals and limits: what is refused, what is logged, and what a change leaves standing."""

import pytest

from schemas.errors import Refused
from tracker.queries.bearing import bearing_changes

LEVELS = "bearing", "machine", "machine_type", "model"


def test_the_work_list_follows_an_interval_set_or_cleared_at_any_level(ring):
    for level, hours in zip(LEVELS, (10, 20, 30, 40), strict=True):
        ring.set_interval("regrease", level, every_h=hours)
    for level, due_meter in zip(LEVELS, (2010, 2020, 2030, 2040), strict=True):
        assert [row["due_meter"] for row in ring.due() if row["task"] == "regrease"] == [due_meter]
        ring.clear("interval", "regrease", level)
    assert ring.deadline("regrease").due_meter == 2100


def test_a_limit_can_be_set_and_cleared_at_any_level(ring):
    ring.measure(0.4)
    for level, mm in zip(LEVELS, (4, 3, 2, 1), strict=True):
        ring.set_limit(level, increase=mm)
    for level, mm in zip(LEVELS, (4, 3, 2, 1), strict=True):
        assert ring.wear().limit_mm == mm
        ring.clear("limit", "tilt", level)
    assert ring.state() == "no_limit"


def test_changes_to_intervals_and_limits_are_kept(ring):
    ring.set_interval("regrease", every_h=80)
    ring.set_interval("regrease", every_h=120)
    ring.set_limit(increase=1.5)
    limit, interval = bearing_changes(ring.ctx, ring.view())[:2]
    assert interval.differences == [["interval", "every 80 h", "every 120 h"]]
    assert "1.5 mm" in limit.differences[0][2]


def test_a_known_task_in_another_spelling_is_not_a_new_task(ring):
    ring.set_interval("Bolt check", first_h=50, every_h=600)
    assert (len(ring.deadlines()), ring.deadline("bolt_check").due_meter) == (4, 2050)


def test_a_task_needs_a_name(ring):
    with pytest.raises(Refused):
        ring.set_interval(" ", every_h=50)


def test_work_under_a_name_that_no_task_has_is_refused(ring):
    with pytest.raises(Refused, match="not a task"):
        ring.log("regrase")


def test_work_on_an_own_task_is_accepted_in_another_spelling(ring):
    ring.set_interval("Gear grease", "model", every_h=200)
    ring.later(31).log("gear  GREASE", meter=2150)
    assert ring.deadline("Gear grease").due_meter == 2350


def test_a_multiple_is_refused_on_a_baseline_near_zero(ring):
    ring.measure(0.01)
    with pytest.raises(Refused, match="near zero"):
        ring.set_limit(multiple=3)


def test_settling_takes_only_an_increase_limit(ring):
    with pytest.raises(Refused, match="increase"):
        ring.set_limit(method="settling", absolute=14)


def test_a_raised_life_limit_clears_nothing_without_a_verdict(ring):
    ring.set_life(hours=100)
    ring.later(20).read(2150)
    ring.set_life(hours=5000)
    assert ring.state() == "end_of_life"
    ring.verdict(end_of_life=False)
    assert ring.state() != "end_of_life"


def test_an_age_limit_raised_in_time_is_never_reached(ring):
    ring.set_life(years=1)
    ring.later(300).set_life(years=5)
    assert ring.later(300).state() != "end_of_life"


def test_correcting_the_meter_that_reached_it_clears_it(ring):
    ring.set_life(hours=300)
    slip = ring.later(20).read(2410)
    assert ring.state() == "end_of_life"
    ring.correct(slip, meter=2140)
    assert ring.state() != "end_of_life"
