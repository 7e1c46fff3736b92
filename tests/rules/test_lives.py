"""Which hours enter a median, and which are only a lower bound."""

import pytest

from schemas.lives import RemovalCause
from tracker.rules.lives import achieved, cause_of_removal, life_of

WORN, DAMAGED, OTHER = RemovalCause


def summed(yard, *rings):
    return achieved([life_of(yard.assessment(it)) for it in rings or [None]], yard.today)


def test_only_worn_rings_enter_the_median(yard):
    rings = []
    for hours, cause in (9000, WORN), (8400, WORN), (300, OTHER), (50, DAMAGED), (70, None):
        yard.add_machine()
        rings.append(yard.fit(meter=0))
        yard.later(500).remove(hours, cause=cause)
    it = summed(yard, *rings)
    assert (it.rings, it.worn_out, it.median_h, it.at_least_h) == (5, 2, 8700, [50, 70, 300])


def test_a_life_takes_in_prior_hours_and_every_machine(yard):
    yard.fit(meter=100, prior_hours=2000)
    yard.later(100).move(1100, 5000)
    yard.later(100).remove(5500, cause=WORN)
    assert summed(yard).median_h == 3500


@pytest.mark.parametrize(
    ("fitted", "off_at", "median_h", "at_least_h"),
    [
        ({"day": None}, 3000, None, [1000]),
        ({"meter": 1900}, None, None, [100]),
        ({"day": None, "meter": 0}, 3000, 3000, []),
    ],
)
def test_uncounted_hours_give_only_a_lower_bound(yard, fitted, off_at, median_h, at_least_h):
    yard.fit(**fitted)
    yard.later(10).read(2000)
    yard.later(200).remove(off_at, cause=WORN)
    it = summed(yard)
    assert (it.worn_out, it.median_h, it.at_least_h) == (1, median_h, at_least_h)


@pytest.mark.parametrize(
    ("refurbished", "expected"), [(True, (1000, [], OTHER)), (False, (None, [1400], WORN))]
)
def test_a_worn_ring_that_runs_again(yard, refurbished, expected):
    yard.fit(meter=0)
    yard.later(100).remove(1000, cause=WORN)
    yard.refit(1000, refurbished=refurbished)
    yard.later(100).remove(1400, cause=OTHER)
    it = summed(yard)
    assert (it.median_h, it.at_least_h, cause_of_removal(yard.assessment())) == expected


def test_stated_hours_run_on_with_the_calendar(yard):
    yard.state_hours(70)
    yard.fit()
    assert summed(yard.later(30)).at_least_h == [300]
    yard.remove(cause=WORN)
    it = summed(yard.later(30))
    assert (it.median_h, it.is_estimated) == (300, True)


def test_wear_per_1000_hours(yard):
    yard.fit(meter=0)
    yard.measure(0.4, meter=0)
    yard.later(20).measure(0.45, meter=100)
    assert summed(yard).wear_mm_per_1000_h == {}
    yard.later(300).measure(1.0, meter=4000)
    assert summed(yard).wear_mm_per_1000_h == {"tilt": 0.15}
