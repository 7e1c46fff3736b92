"""End of life by hours and by age."""

import pytest


def test_an_hours_limit_counts_prior_hours_and_every_machine(yard):
    yard.fit(meter=0, prior_hours=9000)
    yard.set_life("model", hours=10_000)
    yard.later(100).move(off_at=600, on_at=5000)
    yard.later(100).read(5399.9)
    assert yard.state() != "end_of_life"
    yard.read(5400)
    assert yard.state() == "end_of_life"


def test_an_age_limit_is_reached_with_no_record_being_made(ring):
    ring.set_life(years=10)
    assert ring.on("2035-11-29").state() != "end_of_life"
    assert ring.on("2035-11-30").state() == "end_of_life"


def test_a_life_limit_on_a_bearing_of_unknown_age_is_not_ok(yard):
    yard.fit(day=None)
    yard.set_limit(absolute=2)
    yard.measure(0.4)
    yard.set_life(years=10)
    assert yard.state() == "no_baseline"


@pytest.mark.parametrize(("off_at", "is_unknown"), [(None, True), (6000, False)])
def test_years_in_a_machine_whose_meter_was_not_read_leave_the_hours_unknown(ring, off_at, is_unknown):
    ring.set_life(hours=10_000)
    ring.later(2000).move(off_at=off_at, on_at=0)
    assert [it.is_unknown for it in ring.assessment().condition.lives] == [is_unknown]
