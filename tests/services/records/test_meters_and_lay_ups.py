"""Meter readings and lay-ups: what is accepted, and what the work list then shows."""

from datetime import date

import pytest

from schemas.errors import Refused


def test_a_meter_keeps_its_half_hour(yard):
    yard.read("1234.5")
    assert yard.machine_view().meter.latest.hours == 1234.5


def test_a_reading_entered_late_does_not_wind_the_meter_back(yard):
    yard.on("2026-05-02")
    for day, meter in ("2026-04-01", 100), ("2026-05-01", 200), ("2026-04-27", 180):
        yard.read(meter, day)
    view = yard.machine_view()
    assert (view.meter.latest.hours, view.held) == (200, [])


@pytest.mark.parametrize("meter", [2070, 95], ids=["past the old one's last", "under the new one's first"])
def test_a_reading_on_the_day_of_a_replacement_that_fits_neither_meter_is_refused(ring, meter):
    ring.later(10).read(100, old_meter=2060)
    with pytest.raises(Refused):
        ring.read(meter, hold=False)


@pytest.mark.parametrize(("meter", "due_meter"), [(2055, 95), (3, 103)], ids=["old", "new"])
def test_work_on_the_day_of_a_replacement_is_accepted_on_either_meter(ring, meter, due_meter):
    ring.later(10).read(0, old_meter=2060)
    ring.log("regrease", meter=meter)
    assert ring.deadline("regrease").due_meter == due_meter


def test_a_working_machine_cannot_return(ring):
    with pytest.raises(Refused, match="not laid up"):
        ring.bring_back()


def test_a_machine_may_be_laid_up_again_on_the_day_of_its_return(ring):
    ring.lay_up()
    ring.bring_back()
    assert ring.status("inspection") == "ok"
    ring.lay_up()
    assert ring.status("inspection") == "paused"


def statuses(yard):
    return {row["task"]: row["status"] for row in yard.due()}


def test_the_work_list_shows_a_lay_up_as_paused(ring):
    ring.later(5).lay_up(2010)
    assert statuses(ring) == {"regrease": "due"} | dict.fromkeys(
        ["bolt_check", "inspection", "clearance"], "paused"
    )
    ring.log("regrease")
    assert set(statuses(ring.later(800)).values()) == {"paused"}


@pytest.mark.parametrize("day", [None, "2015-01-01"])
def test_the_work_list_shows_work_never_recorded_as_overdue(yard, day):
    yard.fit(day=day)
    yard.read(11_500)
    assert {(row["status"], row["last_done"]) for row in yard.due()} == {("overdue", None)}


@pytest.mark.parametrize("meter", [2030, 2170], ids=["early", "late"])
def test_the_work_list_has_one_row_for_a_task_that_was_done(ring, meter):
    ring.on("2025-12-20").log("regrease", meter=meter)
    found = [(row["due_meter"], row["due_date"]) for row in ring.due() if row["task"] == "regrease"]
    assert found == [(meter + 100, date(2026, 3, 20))]
