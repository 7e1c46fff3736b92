"""Readings that do not add up."""

from datetime import date

import pytest

from tests.rules.wear.stories import codes, decide, measure_yearly
from tests.support.yard import clearance
from tracker.rules.wear.doubtful_readings import Measured, doubts


@pytest.fixture
def ring(ring):
    ring.set_limit(increase=1.5)
    return ring


def test_readings_well_under_the_baseline_name_it_and_make_the_test_due(ring):
    baseline, *_ = measure_yearly(ring, 4.5, 1.3, 2.3)
    assert (ring.state(), ring.status("clearance"), codes(ring)) == ("uncertain", "due", ["wear_uncertain"])
    assert (ring.series().doubt.against.record_id, ring.series().outlook) == (baseline, None)
    ring.correct(baseline, detail=clearance(0.45))
    assert ring.state() == "end_of_life"


@pytest.mark.parametrize(
    ("baseline", "now", "doubted"), [(1, 0.8, False), (1, 0.79, True), (0.3, 0.2, False)]
)
def test_well_under_is_by_over_a_tenth_of_a_millimetre_and_over_a_fifth(ring, baseline, now, doubted):
    measure_yearly(ring, baseline, now)
    assert (ring.state() == "uncertain") == doubted


@pytest.mark.parametrize(("days", "doubted"), [(7, False), (365, True)])
def test_only_a_prompt_test_outvotes_one_that_was_under_the_baseline(ring, days, doubted):
    measure_yearly(ring, 1.0, 0.5)
    ring.later(days).measure(1.0, meter=4000 + days)
    assert bool(ring.series().doubt) == doubted


def test_letting_low_readings_stand_makes_the_lowest_a_late_baseline(ring):
    measure_yearly(ring, 4.5, 1.3, 1.6)
    decide(ring, "readings")
    assert (ring.wear().increase_mm, ring.series().state) == (0.3, "no_baseline")


@pytest.mark.parametrize("way", ["second test", "correction", "decision"])
def test_a_warning_holds_after_one_lower_reading(ring, way):
    _, high, _ = measure_yearly(ring, 0.4, 1.6, 0.6)
    ring.measure(0.6, meter=6000)  # The same test, entered twice.
    assert (ring.state(), codes(ring)) == ("warning", ["wear_warning"])
    if way == "second test":
        ring.later(1).measure(0.6, meter=6000)
    elif way == "correction":
        ring.correct(high, detail=clearance(0.5))
    else:
        decide(ring, "readings")
    assert ring.series().state == "ok"


def test_a_second_test_must_read_the_position_that_warned(ring):
    measure_yearly(ring, [0.4, 0.4], [0.5, 1.6], [0.5, 0.6], {"0": 0.5})
    assert ring.state() == "warning"


def test_a_warning_at_one_jib_direction_is_held_too(ring):
    measure_yearly(ring, *({"fore/port": mm, "aft/port": 0.4} for mm in (0.4, 1.6, 0.6)))
    assert ring.state() == "warning"


def test_a_held_warning_moves_with_the_ring(ring):
    measure_yearly(ring, 0.4, 1.6, 0.6)
    ring.move(6000, 0)
    ring.measure(0.7, meter=0)
    assert ring.state() == "warning"


def test_a_fall_is_doubted_until_the_next_test(ring):
    measure_yearly(ring, 0.4, 1.2, 0.5)
    assert ring.series().state == "uncertain"
    ring.later(1).measure(0.5, meter=6000)
    assert ring.series().state == "ok"


@pytest.mark.parametrize("readings", [[0, 0, 0, 0], {"0": [1.6, 1.6, 0]}], ids=["zeros", "repeats"])
def test_zeros_and_repeats_that_disagree_are_queried_and_not_believed(yard, readings):
    assert list(doubts([Measured(yard.today, clearance(readings), "new")]))
    yard.fit(day=None)
    yard.set_limit(absolute=3)
    yard.measure(readings)
    assert yard.state() == "uncertain"


def test_a_preloaded_ring_may_go_on_reading_zero(ring):
    measure_yearly(ring, 0, 0)
    assert ring.series().state == "ok"
    assert not list(doubts([Measured(date.min, clearance(0)), Measured(ring.today, clearance(0), "new")]))


@pytest.mark.parametrize(
    ("method", "baseline", "repeats"),
    [("tilt", 0.1, [1.6, 1.6, 0]), ("tilt", [0.1, 0.1, 1.0], 1.6), ("settling", 12, [10.5, 10.5, 12])],
)
def test_repeats_that_disagree_are_not_averaged_under_the_limit(ring, method, baseline, repeats):
    ring.set_limit(method=method, increase=1.5)
    measure_yearly(ring, {"0": baseline}, {"0": repeats}, method=method)
    assert ring.state() == "end_of_life"


def test_the_deadline_is_that_of_the_position_read_longest_ago(ring):
    ring.measure([0.4] * 4, meter=2000)
    ring.later(360).measure({"0": 0.41, "90": 0.41, "180": 0.41}, meter=2300)
    assert ring.deadline("clearance").due_date == date(2026, 11, 30)
    ring.later(10).measure({"270": 0.41}, meter=2310)
    assert ring.deadline("clearance").last_done == date(2026, 11, 25)


def test_a_settling_mark_that_the_baseline_lacks_is_its_own_late_baseline(ring):
    ring.set_limit(method="settling", increase=2)
    measure_yearly(ring, {"fore": 12}, {"fore": 12, "aft": 30}, {"fore": 12, "aft": 29.5}, method="settling")
    series = ring.series("settling")
    assert (series.last.increase_mm, series.last.at_least, series.state) == (0.5, True, "no_baseline")


def test_each_method_has_its_own_deadline_and_its_own_state(ring):
    ring.set_limit(method="settling", increase=2)
    ring.measure(0.4, meter=2000)
    assert ring.deadline("clearance").due_date == ring.today
    ring.later(5).measure(12, method="settling", meter=2010)
    ring.later(360).measure(0.41, meter=2300)
    assert ring.deadline("clearance").due_date == date(2026, 12, 5)
    ring.later(1).measure(1.9, meter=2301)
    condition = ring.assessment().condition
    assert [condition.state_of(it, ring.today) for it in condition.series] == ["end_of_life", "ok"]


def test_a_limit_that_names_no_method_applies_to_each_that_has_none(yard):
    yard.fit(meter=0)
    yard.set_limit(method=None, increase=2)
    yard.set_limit("model", method="radial", increase=0.3)
    for method in "tilt", "settling", "radial":
        yard.measure(0.4, method=method)
    assert [yard.wear(it).limit_mm for it in ("tilt", "settling", "radial")] == [2, 2, 0.3]


def test_a_second_test_of_zeros_does_not_bear_out_the_first(ring):
    ring.set_limit(increase=1.5)
    measure_yearly(ring, 0.05, 0.9, 0, 0)
    assert codes(ring) == ["wear_uncertain"]
    decide(ring, "readings")
    ring.later(30).measure(0, meter=8100)
    assert "wear_uncertain" not in codes(ring)
