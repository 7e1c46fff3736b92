"""Wear belongs to the ring, wherever it is fitted."""

from datetime import date

import pytest

from tests.rules.wear.stories import codes, decide, measure_yearly
from tests.support.yard import clearance
from tracker.rules.wear.doubtful_readings import Measured, doubts


@pytest.fixture
def taken_off(ring):
    """Limit +1.5 mm, baseline 0.4, 1.0 after 4,000 h, and taken off after 8,000 h."""
    ring.set_limit(increase=1.5)
    ring.measure(0.4, meter=2000)
    ring.later(700).measure(1.0, meter=6000)
    ring.later(700).remove(10_000)
    return ring.later(5)


def test_put_back_in_the_same_position_it_keeps_its_baseline(taken_off):
    taken_off.refit(10_000)
    assert "wear_out_of_date" in codes(taken_off)
    taken_off.measure(2.4, meter=10_000)
    assert (taken_off.wear().used, taken_off.state()) == (pytest.approx(4 / 3), "end_of_life")


@pytest.mark.parametrize("where", ["machine", "position"])
def test_fitted_elsewhere_after_running_unmeasured_its_wear_is_a_lower_bound(taken_off, where):
    if where == "machine":
        taken_off.add_machine()
    taken_off.refit(10_000, position="jib" if where == "position" else "")
    taken_off.measure(2.4, meter=10_000)
    assert (taken_off.wear().increase_mm, taken_off.wear().at_least) == (0.6, True)
    assert taken_off.state() == "no_baseline"


def test_a_short_stay_without_a_test_adds_to_the_unmeasured_hours(ring):
    ring.set_limit(increase=1.5)
    ring.measure(0.4, meter=2000)
    ring.later(60).move(2300, 0)
    ring.later(60).move(300, 0)
    ring.measure(0.9, meter=0)
    assert ring.state() == "no_baseline"


@pytest.mark.parametrize(("as_new", "used", "state"), [(0.6, 1.1, "end_of_life"), (None, 0, "no_baseline")])
def test_a_second_hand_rings_first_reading_is_not_its_play_when_new(yard, as_new, used, state):
    yard.fit(meter=0, prior_hours=18_000)
    yard.set_limit(increase=3, as_new=as_new)
    yard.measure(3.9, meter=0)
    assert (yard.wear().used, yard.state()) == (used, state)


@pytest.mark.parametrize(("mm", "is_doubted"), [(1.0, True), (0.4, False)])
def test_a_refurbished_ring_that_reads_as_before_is_doubted(taken_off, mm, is_doubted):
    worn, new = Measured(date(2027, 1, 1), clearance(1.0)), Measured(taken_off.today, clearance(mm), "new")
    assert bool(list(doubts([new], [worn]))) == is_doubted
    taken_off.refit(10_000, refurbished=True)
    taken_off.measure(mm, meter=10_000)
    assert codes(taken_off) == ["wear_uncertain"] * is_doubted
    decide(taken_off, "readings")
    assert codes(taken_off) == []


@pytest.mark.parametrize("change", ["withdrawn", "another method"])
def test_taking_the_baseline_away_does_not_make_a_worn_ring_new(ring, change):
    ring.set_limit(increase=3)
    baseline = ring.measure(1.0, meter=2000)
    ring.later(10).measure(2.7, meter=2100)
    if change == "withdrawn":
        ring.withdraw(baseline)
    else:
        ring.correct(baseline, detail=clearance(1.0, method="radial"))
    assert ring.series().state == "no_baseline"
    assert "late_baseline" in codes(ring)


def test_a_baseline_withdrawn_and_entered_again_is_as_good_as_before(ring):
    ring.set_limit(increase=3)
    ring.withdraw(ring.measure(0.04, meter=2000))
    measure_yearly(ring, 0.4, 0.5)
    assert codes(ring) == []


def test_dating_a_worn_test_before_the_baseline_does_not_make_the_ring_new(yard):
    yard.fit(meter=1990, day="2025-11-20")
    yard.set_limit(increase=3)
    _, worn = measure_yearly(yard, 0.4, 2.4)
    yard.correct(worn, day=date(2025, 11, 25), meter=None)
    assert yard.state() == "uncertain"


@pytest.fixture
def just_measured(ring):
    """Limit +1.5 mm, baseline 0.4, and 1.0 just before it is taken off the position “Main”."""
    ring.fit(meter=2000, position="Main")
    ring.set_limit(increase=1.5)
    ring.measure(0.4, meter=2000)
    ring.later(700).measure(1.0, meter=6000)
    ring.later(30).remove(6200)
    return ring.later(5)


@pytest.mark.parametrize(("position", "state"), [("main", "end_of_life"), ("", "no_baseline")])
def test_retyping_its_position_hides_no_wear(just_measured, position, state):
    just_measured.refit(6200, position=position)
    just_measured.measure(2.4, meter=6200)
    assert just_measured.state() == state


def test_back_from_another_machine_it_is_set_against_its_old_baseline(just_measured):
    ring, home = just_measured, just_measured.machine
    ring.add_machine()
    ring.refit(0)
    ring.later(10).remove(50)
    ring.machine = home
    ring.refit(6200, position="Main")
    ring.later(1).measure(2.4, meter=6200)
    assert (ring.wear().used, ring.state()) == (pytest.approx(4 / 3), "end_of_life")


@pytest.mark.parametrize(("first_mm", "is_late"), [(2.4, False), (2.5, True)])
def test_a_new_baseline_a_whole_limit_above_its_last_reading_is_late(just_measured, first_mm, is_late):
    just_measured.add_machine()
    just_measured.refit(0)
    just_measured.measure(first_mm, meter=0)
    assert just_measured.wear().at_least is is_late


@pytest.mark.parametrize(("first_mm", "used"), [(0.9, 0), (3.9, 1.1)])
def test_a_worn_out_ring_is_not_new_because_its_prior_hours_were_left_empty(ring, first_mm, used):
    ring.set_limit(increase=3, as_new=0.6)
    ring.measure(first_mm, meter=2000)
    assert ring.wear().used == pytest.approx(used)
