from datetime import date

import pytest


@pytest.mark.parametrize("prior_hours", [0, 4000])
def test_a_bearings_hours_are_its_prior_hours_and_its_hours_on_each_machine(yard, prior_hours):
    yard.fit(meter=2000, prior_hours=prior_hours)
    first = yard.machine
    yard.later(100).move(off_at=2600, on_at=9000)
    yard.later(30).read(9150)
    yard.machine = first
    yard.read(2900)
    assert yard.hours() == prior_hours + 750


def test_a_replaced_meter_loses_no_hours_and_shows_deadlines_on_the_new_one(ring):
    ring.later(10).read(0, old_meter=2060)
    assert (ring.deadline("regrease").due_meter, ring.hours()) == (40, 60)
    ring.later(10).read(500, old_meter=30)
    assert (ring.deadline("regrease").due_meter, ring.hours()) == (510, 90)


@pytest.mark.parametrize(("meter", "due_meter"), [(2055, 95), (3, 103)], ids=["old", "new"])
def test_work_on_the_day_of_a_replacement_belongs_to_the_meter_it_fits(ring, meter, due_meter):
    ring.later(10).read(0, old_meter=2060)
    ring.log("regrease", meter=meter)
    assert ring.deadline("regrease").due_meter == due_meter


def test_the_expected_date_is_counted_from_the_reading_not_from_today(yard):
    yard.on("2026-02-19").fit(meter=900)
    yard.on("2026-03-01").log("regrease", meter=1000)
    assert yard.on("2026-03-08").deadline("regrease").expected_date == date(2026, 3, 11)


def test_an_unread_meter_makes_a_task_due_but_never_overdue(yard):
    yard.on("2026-02-19").fit(meter=900)
    yard.on("2026-03-01").log("regrease", meter=1000)
    days = "2026-03-10", "2026-03-11", "2026-05-31"
    assert [yard.on(day).status("regrease") for day in days] == ["ok", "due", "due"]


def test_usage_is_that_of_the_last_90_days_of_readings(ring):
    ring.later(300).read(2010)
    ring.later(90).log("regrease", meter=2460)
    assert (ring.deadline("regrease").expected_date - ring.today).days == 20


def test_with_no_usage_known_the_meter_is_asked_for_after_30_days(ring):
    assert [ring.later(days).status("bolt_check") for days in (29, 1, 300)] == ["ok", "due", "due"]


def test_a_machine_that_was_never_read_is_not_fine_for_ever(yard):
    yard.fit()
    assert yard.running_hours() is None
    assert [yard.later(days).status("bolt_check") for days in (29, 1)] == ["ok", "due"]
