"""Work done on time. A ball ring is greased every 100 h or 3 months; its bolts are first checked at 100 h."""

from datetime import date

import pytest

from schemas.events import Event
from schemas.inspections import Greasing
from tracker.rules.schedule.on_time import jobs_done


def jobs(yard, bearing=None, start="2025-01-02", end="2030-01-01"):
    places = {}
    for each in yard._installations.values():
        for it in each:
            places.setdefault(it.machine_id, []).append(it)
    period = date.fromisoformat(start), date.fromisoformat(end)
    return list(jobs_done(yard.assessment(bearing), places, {}, *period))


def on_time(yard, task="regrease", **which):
    return [it.on_time for it in jobs(yard, **which) if it.task == task]


@pytest.mark.parametrize(
    ("logged", "read", "expected"),
    [
        ([("01-20", 1100)], [], [True]),
        ([("01-20", 1101)], [], [False]),
        ([("04-01", 1010)], [], [True]),
        ([("04-02", 1010)], [], [False]),
        ([("01-20", None)], [("01-19", 1101)], [False]),
        ([("01-20", None)], [("01-20", 1101)], [False]),
        # What the meter showed afterwards does not make it late.
        ([("01-20", 1095)], [("01-20", 1105), ("01-21", 1120)], [True]),
        # Entered twice, and done twice in a day.
        ([("01-20", 1101), ("01-20", 1101), ("01-20", None)], [], [False]),
        ([("01-20", 1110), ("01-20", 1101)], [], [False, True]),
        # One that is entered late puts its successor in time.
        ([("02-10", 1180)], [], [False]),
        ([("02-10", 1180), ("01-20", 1090)], [], [True, True]),
    ],
)
def test_a_regrease_is_judged_by_what_was_known_then(greased, logged, read, expected):
    for day, meter in logged:
        greased.log("regrease", meter=meter, day=f"2025-{day}")
    for day, meter in read:
        greased.read(meter, day=f"2025-{day}")
    assert on_time(greased) == expected


def test_corrections_withdrawals_and_the_period(greased):
    first = greased.log("regrease", meter=1105, day="2025-01-20")
    greased.log("regrease", meter=1180, day="2025-02-10")
    assert on_time(greased) == [False, True]
    assert on_time(greased, end="2025-01-20") == [False]
    assert on_time(greased, start="2025-01-21") == [True]
    greased.correct(first, meter=1095)
    assert on_time(greased) == [True, True]
    greased.withdraw(first)
    assert on_time(greased) == [False]


def test_work_with_the_meter_long_unread_is_marked(greased):
    greased.log("regrease", day="2025-03-20")
    assert [(it.on_time, it.unread) for it in jobs(greased)] == [(True, True)]


def test_each_ring_of_a_swap_has_its_own_jobs(greased):
    old = greased.bearing
    greased.on("2025-02-01").log("regrease", meter=1150)
    greased.remove(1150)
    greased.fit(meter=1150)
    greased.log("regrease", meter=1150)
    assert (on_time(greased, bearing=old), on_time(greased)) == ([False], [True])


@pytest.mark.parametrize(("day", "expected"), [("2025-09-01", True), ("2025-09-02", False)])
def test_a_regrease_is_due_on_return_from_a_lay_up(greased, day, expected):
    greased.on("2025-01-10").lay_up(1050)
    greased.log("regrease")
    greased.bring_back(1050, day="2025-09-01")
    greased.log("regrease", meter=1050, day=day)
    assert on_time(greased) == [True, expected]


def test_a_lay_up_does_not_excuse_the_work_of_its_own_day(greased):
    greased.on("2025-02-01").lay_up(1200)
    greased.log("regrease", meter=1200)
    assert on_time(greased) == [False]


def test_an_early_bolt_check_is_no_job_and_new_bolts_are_one(greased):
    greased.log("bolt_check", meter=1030, day="2025-01-05")
    assert on_time(greased, "bolt_check") == []
    greased.log("bolt_check", meter=1120, day="2025-01-25")
    greased.log("bolts_replaced", meter=1620, day="2025-06-01")
    assert on_time(greased, "bolt_check") == [False, True]


def test_a_test_that_leaves_out_a_position_is_no_job(greased):
    greased.measure([0.4, 0.4, 0.4, 0.4])
    greased.measure({"0": 0.4}, day="2025-12-01")
    greased.measure([0.4, 0.4, 0.4, 0.4], day="2026-01-02")
    assert on_time(greased, "clearance") == [False]


def test_greasing_the_gear_too_is_a_job_of_each_task(greased):
    greased.set_interval("Grease the gear", every_days=7)
    greased.log("regrease", meter=1050, day="2025-01-20", greasing=Greasing(gear_greased=True))
    assert [(it.task, it.on_time) for it in jobs(greased)] == [("regrease", True), ("Grease the gear", False)]


def test_the_first_record_of_a_ring_with_no_history_is_late(yard):
    yard.on("2025-03-01").add_machine()
    yard.fit(day=None)
    yard.log("regrease", meter=8000)
    yard.log("regrease", meter=8050, day="2025-03-10")
    assert on_time(yard) == [False, True]


@pytest.mark.parametrize(("days", "expected"), [(0, [True]), (1, [False])])
def test_the_bolt_check_after_an_erection_counts_although_the_bolts_have_not_settled(greased, days, expected):
    greased.later(5).add_to_machine(Event(event="erected", bolts_undone=True), 1020)
    greased.later(days).log("bolt_check", meter=1020)
    assert on_time(greased, "bolt_check") == expected
