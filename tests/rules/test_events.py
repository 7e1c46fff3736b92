from datetime import date

import pytest

from schemas.events import Event
from schemas.records import Work
from tracker.rules.findings.findings import findings_of
from tracker.rules.standing import Circumstances, standing_on, standing_reasons

THREE = {"inspection", "bolt_check", "clearance"}


def _service(yard, meter):
    yard.log("regrease", "bolt_check", "inspection", meter=meter)
    yard.measure([0.4, 0.4], meter=meter)


def _good_ring(yard, **how):
    yard.on("2026-01-05").add_machine()
    yard.fit(meter=1000, **how)
    yard.set_limit(increase=2)
    _service(yard, 1000)
    _service(yard.on("2026-02-05"), 1100)
    yard.log("lubricator_check", meter=1100)
    return yard.on("2026-02-10")


@pytest.fixture
def crane(yard):
    return _good_ring(yard)


def happens(yard, event, meter=None, day=None, **answers):
    return yard.add_to_machine(Event(event=event, **answers), meter, day or yard.today)


def standing(yard, bearing=None):
    return standing_on(yard.today, standing_reasons(yard.assessment(bearing), Circumstances()))


def owed(yard, bearing=None):
    return {it.about for it in standing(yard, bearing).reasons if it.code == "event_check_due"}


def codes(yard):
    return {it.code for it in standing(yard).reasons}


@pytest.mark.parametrize(
    ("event", "tasks", "findings"),
    [("erected", THREE, 0), ("overload", THREE, 1), ("returned", {"regrease", "bolt_check"}, 0)],
)
def test_an_event_makes_its_checks_due_until_they_are_done(crane, event, tasks, findings):
    assert standing(crane).standing == "good"
    happens(crane, event, 1110)
    assert {task for task, status in crane.statuses().items() if status == "due"} == tasks == owed(crane)
    assert all("Due at once after the" in crane.deadline(task).why for task in tasks)
    assert standing(crane).standing == "attend"
    assert len(findings_of(crane.assessment())) == findings
    assert {task for task, status in crane.later(1).statuses().items() if status == "overdue"} == tasks
    _service(crane, 1110)
    assert standing(crane).standing == ("attend" if findings else "good")


@pytest.mark.parametrize(
    ("day", "tasks"), [("2026-02-05", set()), ("2026-02-06", THREE), ("2026-01-04", set())]
)
def test_only_work_on_or_after_its_day_settles_an_event_entered_late(crane, day, tasks):
    happens(crane, "erected", day=day, bolts_undone=False)
    assert owed(crane) == tasks


def test_neither_half_a_test_nor_work_with_an_estimated_day_settles_it(crane):
    happens(crane, "overload", 1110)
    crane.measure({"0": 0.4}, meter=1110)
    crane.add(Work(task="bolt_check", at_meter=1110))
    assert owed(crane) == THREE


@pytest.mark.parametrize(("undone", "due_meter"), [(True, 1210), (None, 1210), (False, 1610)])
def test_undone_bolts_start_the_first_check_again(crane, undone, due_meter):
    happens(crane, "erected", 1110, bolts_undone=undone)
    _service(crane, 1110)
    assert crane.deadline("bolt_check").due_meter == due_meter
    crane.later(20).log("bolt_check", meter=1210)
    assert crane.deadline("bolt_check").due_meter == 1710


def test_a_return_from_hire_asks_for_the_meter(crane):
    happens(crane, "returned")
    crane.log("regrease", "bolt_check")
    assert [it.code for it in standing(crane).reasons][:1] == ["event_meter_due"]
    assert crane.meter().wanted_from(date.min) == crane.today
    crane.read(1110)
    assert standing(crane).standing == "good"


def test_the_lubricators_check_stands_for_the_regrease(yard):
    happens(_good_ring(yard, auto_lubricator=True), "returned", 1110)
    assert owed(yard) == {"lubricator_check", "bolt_check"}
    yard.log("regrease", "bolts_replaced", meter=1110)
    assert not owed(yard)


@pytest.mark.parametrize(("day", "status"), [("2026-02-07", "paused"), ("2026-02-10", "due")])
def test_a_lay_up_pauses_only_what_happened_before_it_and_hides_neither(crane, day, status):
    crane.lay_up(1110, day="2026-02-08")
    happens(crane, "erected", day=day)
    assert (crane.status("inspection"), owed(crane)) == (status, THREE)


def test_an_overload_stays_with_the_ring_that_took_it(crane):
    happens(crane, "overload", 1110)
    old, machine = crane.bearing, crane.machine
    crane.move(off_at=1112, on_at=0)
    crane.machine = machine
    new = crane.fit(meter=1112)
    assert (owed(crane, old), len(findings_of(crane.assessment(old)))) == (THREE, 1)
    assert (owed(crane, new), findings_of(crane.assessment(new))) == (set(), [])


@pytest.mark.parametrize(("answers", "asks"), [([True], False), ([None], True), ([True, False], True)])
def test_an_erection_asks_to_confirm_stated_hours(crane, answers, asks):
    crane.state_hours(40, day="2026-02-05")
    for answer in answers:
        happens(crane, "erected", same_hours=answer)
    assert ("stated_hours_unconfirmed" in codes(crane)) == asks
    crane.state_hours(30)
    assert "stated_hours_unconfirmed" not in codes(crane)


def test_a_later_erection_does_not_confirm_hours_that_an_earlier_one_changed(crane):
    crane.state_hours(40, day="2026-02-05")
    happens(crane, "erected", day="2026-02-07", same_hours=False)
    happens(crane, "erected", same_hours=True)
    assert "stated_hours_unconfirmed" in codes(crane)


def test_a_task_that_is_put_off_for_ever_is_due_after_an_event(crane):
    crane.set_interval("inspection", every_months=600)
    happens(crane, "erected", 1110)
    assert crane.status("inspection") == "due"


def test_the_unread_meter_of_a_return_makes_no_other_task_due(crane):
    crane.set_interval("inspection", every_h=2000)
    happens(crane, "returned")
    assert {task for task, status in crane.statuses().items() if status != "ok"} == {"regrease", "bolt_check"}
