"""From measurements to the increase."""

import pytest

BASELINE = [0.40, 0.42, 0.38, 0.41]
NOW = [0.90, 0.95, 1.16, 0.93]


def test_each_position_is_set_against_the_same_one_in_the_baseline(ring):
    ring.measure(BASELINE)
    ring.later(200).measure(NOW)
    assert ring.wear().increase_mm == ring.wear().by_position_mm["180"] == 0.78


def test_with_no_position_in_common_the_largest_is_set_against_the_largest(ring):
    ring.measure(BASELINE)
    ring.later(200).measure({"fore": 0.9, "aft": 1.0})
    assert ring.wear().increase_mm == 0.58


def test_a_position_left_out_keeps_its_last_increase(ring):
    ring.measure(BASELINE)
    ring.later(200).measure(NOW)
    ring.later(30).measure({"0": 0.95})
    assert ring.wear().increase_mm == 0.78


def test_positions_that_the_baseline_lacks_are_each_followed_too(ring):
    ring.measure(0.4)
    ring.later(100).measure({"fore": 1.0, "aft": 0.9})
    ring.later(1).measure({"fore": 0.8})
    assert ring.wear().increase_mm == 0.5
    ring.later(1).measure({"fore": 0.6, "aft": 0.7})
    assert ring.wear().increase_mm == 0.3


def test_repeats_are_averaged_and_units_may_differ(ring):
    ring.measure({"0": [0.009, 0.011]}, unit="in")
    ring.later(100).measure({"0": [19, 20, 21]}, unit="thou")
    assert ring.wear().increase_mm == 0.254


@pytest.mark.parametrize("gap", [11.2, 12.8])
def test_settling_is_the_size_of_a_gaps_change(ring, gap):
    ring.measure(12, method="settling")
    ring.later(100).measure(gap, method="settling")
    assert ring.wear("settling").increase_mm == 0.8


def test_methods_are_separate_series_and_the_worst_counts(ring):
    ring.set_limit(increase=2)
    ring.set_limit(method="radial", increase=0.5)
    for tilt, radial in (0.4, 0.1), (0.8, 0.5):
        ring.measure(tilt)
        ring.measure(radial, method="radial")
        ring.later(100)
    assert (ring.wear().used, ring.wear("radial").used, ring.state()) == (0.2, 0.8, "warning")


def test_a_moved_bearing_gets_a_new_baseline_and_keeps_its_increase(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.later(100).measure(0.9)
    ring.move()
    assert ring.state() == "no_baseline"
    ring.measure(0.7)
    assert (ring.wear().increase_mm, ring.state()) == (0.5, "ok")
    ring.later(100).measure(1.0)
    assert (ring.wear().increase_mm, ring.state()) == (0.8, "warning")


def test_an_as_new_value_does_not_wipe_out_the_increase_carried_through_a_move(ring):
    ring.set_limit(increase=1, as_new=0.4)
    ring.measure(0.4)
    ring.later(100).measure(1.2)
    ring.move(on_at=0)
    ring.later(100).measure(0.5, meter=900)
    assert (ring.wear().increase_mm, ring.state()) == (0.8, "warning")


def test_a_refurbished_bearing_starts_afresh(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.later(100).measure(1.5)
    ring.move(refurbished=True)
    ring.measure(0.3)
    assert (ring.wear().increase_mm, ring.state()) == (0, "ok")
