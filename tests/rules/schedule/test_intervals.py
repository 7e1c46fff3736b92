"""The default tasks, for a ball bearing fitted and greased on 2025-11-30 at meter 2,000."""

from datetime import date

import pytest

from tests.support.yard import BALL, ROLLER


def test_79_hours_after_greasing_it_is_ok_and_due_at_100_hours_or_3_months(ring):
    ring.on("2025-12-20").read(2079)
    regrease = ring.deadline("regrease")
    assert (ring.status("regrease"), regrease.due_meter, regrease.due_date) == ("ok", 2100, date(2026, 2, 28))


def test_it_is_due_through_the_last_fifth_and_overdue_only_past_the_meter(ring):
    ring.on("2025-12-20")
    for meter, status in (2079.9, "ok"), (2080, "due"), (2100, "due"), (2100.1, "overdue"):
        ring.read(meter)
        assert ring.status("regrease") == status, meter


def test_a_meter_exactly_on_the_deadline_is_due_despite_floating_point(yard):
    yard.fit(meter=28.02)
    yard.log("regrease", meter=28.02)
    yard.later(10).read(128.02)
    assert yard.status("regrease") == "due"


def test_a_roller_is_overdue_after_51_hours(yard):
    yard.fit(model=ROLLER, meter=2000)
    yard.log("regrease", meter=2000)
    yard.on("2025-12-20").read(2051)
    assert (yard.status("regrease"), yard.deadline("regrease").due_meter) == ("overdue", 2050)


@pytest.mark.parametrize(("model", "due_meter"), [(BALL, 50), (ROLLER, 25), ("131.45.2000", 25)])
def test_a_harsh_environment_halves_the_hours_and_allows_one_month(yard, model, due_meter):
    yard.fit(model=model, meter=0, harsh=True)
    yard.log("regrease", meter=0)
    regrease = yard.deadline("regrease")
    assert (regrease.due_meter, regrease.due_date) == (due_meter, date(2025, 12, 30))


def test_the_calendar_gives_a_weeks_notice_and_is_overdue_the_day_after(ring):
    ring.on("2026-02-20").read(2010)
    days = "2026-02-20", "2026-02-21", "2026-02-28", "2026-03-01"
    assert [ring.on(day).status("regrease") for day in days] == ["ok", "due", "due", "overdue"]


def test_an_inspection_is_first_due_after_a_year_with_30_days_notice(ring):
    days = "2026-10-30", "2026-10-31", "2026-11-30", "2026-12-01"
    assert [ring.on(day).status("inspection") for day in days] == ["ok", "due", "due", "overdue"]


def test_an_inspection_on_a_leap_day_is_next_due_on_28_february(yard):
    yard.fit(day="2023-06-01")
    yard.log("inspection", day="2024-02-29")
    assert yard.deadline("inspection").due_date == date(2025, 2, 28)


def test_greasing_and_the_baseline_are_due_at_installation(yard):
    yard.fit(meter=2000)
    assert [yard.status(task) for task in ("regrease", "clearance")] == ["due", "due"]
    assert [yard.later(1).status(task) for task in ("regrease", "clearance")] == ["overdue", "overdue"]
    assert yard.deadline("regrease").last_done is None


def test_with_no_record_and_no_installation_date_everything_is_overdue(yard):
    yard.fit(day=None)
    yard.read(11_500)
    assert {(it.status(yard.today), it.last_done) for it in yard.deadlines().values()} == {("overdue", None)}


def test_a_bearing_registered_in_mid_life_is_overdue_until_the_last_dates_are_given(yard):
    yard.fit(day="2015-01-01")
    yard.read(11_500)
    assert {(it.status(yard.today), it.last_done) for it in yard.deadlines().values()} == {("overdue", None)}
    yard.log("regrease", "bolt_check", "inspection", meter=11_490, day="2025-11-25")
    assert [yard.status(task) for task in ("regrease", "bolt_check", "inspection")] == ["ok"] * 3


@pytest.mark.parametrize("meter", [2030, 2170], ids=["early", "late"])
def test_work_gives_exactly_one_next_deadline_counted_from_that_work(ring, meter):
    ring.on("2025-12-20").log("regrease", meter=meter)
    found = [(it.due_meter, it.due_date) for it in ring.assessment().deadlines if it.task == "regrease"]
    assert found == [(meter + 100, date(2026, 3, 20))]


def test_only_the_task_itself_resets_it(ring):
    ring.later(20).log("inspection", "bolt_check", meter=2090)
    ring.measure(0.4, meter=2090)
    assert ring.deadline("regrease").due_meter == 2100


def test_work_without_a_meter_takes_the_latest_reading_on_or_before_its_date(ring):
    ring.on("2025-12-10").read(2040)
    ring.on("2025-12-20").read(2090)
    ring.log("regrease", day="2025-12-19")
    assert ring.deadline("regrease").due_meter == 2140


def test_a_meter_on_one_bearings_record_is_a_reading_for_the_other(ring):
    first = ring.bearing
    ring.fit(meter=2000)
    ring.later(20).log("regrease", meter=2101)
    assert (ring.status("regrease"), ring.status("regrease", first)) == ("ok", "overdue")


def test_a_deadline_names_its_rule_where_that_was_set_and_its_record(ring):
    ring.set_interval("regrease", "machine_type", every_h=250, source="Manual, section 4")
    why = ring.deadline("regrease").why
    assert all(part in why for part in ("250 h", "machine type", "Manual, section 4", "30 Nov 2025"))
