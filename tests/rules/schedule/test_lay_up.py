from datetime import date

import pytest


def test_greasing_is_due_as_it_starts_and_then_everything_is_paused(ring):
    ring.later(5).lay_up(2010)
    paused = dict.fromkeys(["bolt_check", "inspection", "clearance"], "paused")
    assert ring.statuses() == {"regrease": "due"} | paused
    ring.log("regrease")
    assert set(ring.later(800).statuses().values()) == {"paused"}


def test_greasing_is_due_again_on_return(ring):
    ring.lay_up(2000)
    ring.later(20).bring_back()
    assert ring.status("regrease") == "due"
    ring.log("regrease")
    assert ring.status("regrease") == "ok"


def test_an_inspection_that_fell_due_meanwhile_is_due_on_return(ring):
    ring.lay_up(2000)
    ring.on("2027-03-01").bring_back()
    assert (ring.status("inspection"), ring.deadline("inspection").due_date) == ("due", date(2027, 3, 1))


def test_a_lay_up_does_not_forgive_what_was_overdue_before_it(ring):
    ring.on("2027-01-01").lay_up(2200)
    ring.later(30).bring_back()
    assert [ring.status(task) for task in ("inspection", "bolt_check")] == ["overdue", "overdue"]


def test_only_a_meter_that_advances_over_8_hours_ends_it(ring):
    ring.lay_up(2000)
    ring.later(20).read(2008)
    assert ring.status("inspection") == "paused"
    ring.later(20).read(2008.1)
    assert [ring.status(task) for task in ("inspection", "regrease")] == ["ok", "due"]


def test_a_return_made_by_mistake_can_be_undone_the_same_day(ring):
    ring.lay_up()
    ring.bring_back()
    assert ring.status("inspection") == "ok"
    ring.lay_up()
    assert ring.status("inspection") == "paused"


def test_the_greasing_due_as_it_starts_becomes_overdue(ring):
    ring.later(5).lay_up(2010)
    assert ring.later(1).status("regrease") == "overdue"


@pytest.mark.parametrize(("days", "status"), [(14, "paused"), (15, "ok")])
def test_with_no_meter_value_it_takes_the_first_reading_of_the_next_14_days(ring, days, status):
    ring.later(10).lay_up()
    ring.later(days).read(2045)
    assert ring.status("inspection") == status
