"""When hours cannot be told, and what settles it."""

from datetime import date

import pytest

from schemas.records import Idle, SiteChange
from schemas.standing import StandingReport
from tracker.rules.hours.reasons import hours_reasons


def reasons(yard):
    return [it.code for it in StandingReport.on(yard.today, hours_reasons(yard.assessment())).reasons]


@pytest.fixture
def stuck(ring):
    ring.later(20).log("bolt_check", "regrease", meter=2100)
    ring.later(60).log("regrease", meter=2100)
    return ring


def test_a_meter_that_was_never_read_is_asked_for(yard):
    yard.fit()
    assert reasons(yard) == ["meter_never_read"]


def test_the_same_value_60_days_apart_makes_hour_tasks_due(stuck):
    assert (reasons(stuck), stuck.status("bolt_check")) == (["meter_stuck"], "due")


def test_59_days_or_a_lay_up_in_between_is_no_stuck_meter(ring):
    ring.later(59).log("regrease", meter=2000)
    assert reasons(ring) == []
    ring.lay_up()
    ring.later(200).bring_back(2000)
    assert reasons(ring) == []


def test_idle_holds_for_a_year_at_most(stuck):
    stuck.add_to_machine(Idle())
    assert (reasons(stuck), stuck.status("bolt_check")) == ([], "ok")
    stuck.later(364).read(2100)
    assert [reasons(stuck.later(days)) for days in (0, 1)] == [[], ["meter_stuck"]]


def test_idle_holds_only_until_the_meter_moves(stuck):
    stuck.add_to_machine(Idle())
    stuck.read(2110)
    stuck.later(60).read(2110)
    assert reasons(stuck) == ["meter_stuck"]


def test_hours_stated_for_a_stuck_meter_reach_back_to_when_it_stopped(stuck):
    stuck.state_hours(70)
    assert (stuck.hours(), reasons(stuck)) == (700, ["hours_estimated"])
    assert stuck.status("bolt_check") == "overdue"


def test_replacing_a_stuck_meter_does_not_tell_what_it_missed(stuck):
    stuck.later(1).read(0, old_meter=2100)
    stuck.later(9).read(50)
    assert reasons(stuck) == ["meter_stuck"]
    stuck.state_hours(70, day="2025-12-20")
    assert (stuck.hours(), reasons(stuck)) == (760, ["hours_estimated"])


@pytest.mark.parametrize(("old_meter", "expected"), [(2130, ["meter_stuck"]), (2500, [])])
def test_a_meter_that_died_between_two_readings_is_asked_about_when_replaced(ring, old_meter, expected):
    ring.later(20).read(2100)
    ring.later(140).read(0, old_meter=old_meter)
    assert reasons(ring) == expected
    ring.state_hours(35, day="2025-12-20")
    assert (ring.hours(), reasons(ring)) == (800, ["hours_estimated"])


def test_hours_stated_from_a_later_day_leave_hour_tasks_due(stuck):
    stuck.later(10).read(2102)
    stuck.state_hours(10)
    assert (reasons(stuck)[0], stuck.status("bolt_check")) == ("meter_stuck", "due")


def test_a_stuck_meter_that_moves_again_does_not_tell_what_it_missed(stuck):
    stuck.later(10).read(2102)
    assert (reasons(stuck), stuck.status("bolt_check")) == (["meter_stuck"], "due")
    stuck.state_hours(70, day="2025-12-20")
    assert (stuck.hours(), reasons(stuck)) == (800, ["hours_estimated"])


@pytest.mark.parametrize("answered_on", ["2026-02-18", "2026-03-01"])
def test_idle_settles_a_standstill_for_good_once_the_meter_has_moved(stuck, answered_on):
    stuck.later(10).read(2102)
    stuck.add_to_machine(Idle(), day=answered_on)
    stuck.later(350).read(2200)
    assert reasons(stuck.later(30)) == []


def test_an_unanswered_standstill_is_asked_about_for_as_long_as_its_ring_runs(stuck):
    stuck.later(10).read(2102)
    stuck.later(400).read(3000)
    assert reasons(stuck) == ["meter_stuck"]
    stuck.remove(3000)
    stuck.fit(meter=3000)
    assert reasons(stuck) == []


def test_a_standstill_with_no_work_is_not_asked_about_once_the_meter_moves(ring):
    ring.later(70).read(2000)
    ring.later(5).read(2030)
    assert reasons(ring) == []


def test_a_dead_meter_that_creeps_erases_no_stated_hours(ring):
    ring.state_hours(40)
    ring.later(140).read(2002)
    assert ring.hours() == 800


def test_90_days_unread_make_hour_tasks_due_whatever_the_old_usage(ring):
    ring.later(80).read(2001)
    assert (reasons(ring.later(89)), ring.status("bolt_check")) == ([], "ok")
    assert (reasons(ring.later(1)), ring.status("bolt_check")) == (["meter_unread"], "due")


def test_the_days_of_a_lay_up_do_not_count_as_unread(ring):
    ring.later(80).lay_up()
    assert reasons(ring.later(300)) == []
    ring.bring_back()
    assert [reasons(ring.later(days)) for days in (9, 1)] == [[], ["meter_unread"]]


def test_three_greasings_in_a_lay_up_ask_whether_it_is_back_at_work(ring):
    ring.later(5).lay_up(2010)
    for expected in [], [], ["back_at_work"]:
        ring.later(50).log("regrease")
        assert reasons(ring) == expected
    ring.read(2010)
    assert reasons(ring) == []


def test_stated_hours_are_confirmed_once_a_year_and_on_a_change_of_site(yard):
    yard.state_hours(40)
    yard.fit()
    known, asked = ["hours_estimated"], ["stated_hours_unconfirmed", "hours_estimated"]
    assert [reasons(yard.later(days)) for days in (364, 1)] == [known, asked]
    stated = yard.state_hours(40)
    assert reasons(yard) == known
    yard.add_to_machine(SiteChange(outdates=stated))
    assert reasons(yard) == asked
    yard.later(1).state_hours(40)
    assert reasons(yard) == known


@pytest.mark.parametrize(("typed", "due_meter"), [(13_900, 14_400), (41_200, 14_700)])
def test_a_held_value_counts_if_it_is_the_lower(yard, typed, due_meter):
    yard.fit(meter=13_000)
    yard.later(200).read(14_200)
    yard.correct(yard.log("bolt_check"), held_meter=typed)
    assert yard.deadline("bolt_check").due_meter == due_meter


def test_a_meter_at_an_undated_installation_is_not_believed_over_a_later_reading(yard):
    yard.fit(meter=5000, day=None)
    yard.log("bolt_check", meter=3000)
    assert (yard.deadline("bolt_check").due_meter, reasons(yard)[0]) == (3500, "meter_contradicted")


def test_readings_that_contradict_each_other_leave_the_hours_unknown(ring):
    ring.later(10).read(1900)
    assert reasons(ring) == ["meter_contradicted"]


def test_work_without_a_meter_value_is_counted_back_from_a_later_reading(yard):
    yard.on("2020-12-01").fit(meter=0)
    yard.on("2026-12-17").log("regrease")
    yard.on("2026-12-24").read(14_200)
    assert (yard.deadline("regrease").due_meter, reasons(yard)) == (14_255, ["hours_estimated"])


@pytest.mark.parametrize(("day", "hours"), [(14, 2000), (15, 2000), (190, 2100), (199, 2190)])
def test_counting_back_takes_the_higher_usage_and_stops_at_the_earlier_reading(ring, day, hours):
    first = ring.today.toordinal()
    ring.later(200).read(2200)
    ring.later(10).read(2300)
    assert ring.meter().hours_at(date.fromordinal(first + day)).value == hours


def test_with_no_usage_known_a_task_is_due_and_never_overdue(yard):
    yard.fit(day="2020-01-01")
    yard.log("regrease", day="2025-11-20")
    yard.read(9000)
    assert (yard.status("regrease"), reasons(yard)[0]) == ("due", "usage_unknown")
    yard.state_hours(35)
    assert (yard.deadline("regrease").due_meter, reasons(yard)) == (9050, ["hours_estimated"])


def test_a_swap_with_the_meter_left_empty_gives_each_ring_its_own_hours(yard):
    old = yard.fit(meter=0)
    yard.later(399).remove()
    yard.fit()
    yard.later(1).read(2000)
    assert yard.running_hours()[:2] == (5, True)
    yard.bearing = old
    assert yard.running_hours()[:2] == (1995, True)


@pytest.mark.parametrize("stated_on", [0, 140])
@pytest.mark.parametrize("is_read_meanwhile", [False, True])
def test_hours_counted_while_a_meter_was_dead_are_never_lost(yard, stated_on, is_read_meanwhile):
    yard.fit(meter=5000)
    yard.later(30).log("bolt_check", meter=5200)
    died = yard.today.toordinal()
    yard.state_hours(40, day=date.fromordinal(died + stated_on))
    if is_read_meanwhile:
        yard.read(5200, day=date.fromordinal(died + 70))
    overdue_from = yard.later(140).deadline("bolt_check").overdue_from
    yard.read(0, old_meter=5200)
    bolts = yard.deadline("bolt_check")
    assert (yard.hours(), bolts.hours_left, yard.status("bolt_check")) == (1000, -300, "overdue")
    assert bolts.overdue_from == overdue_from == date.fromordinal(died + 88)
    yard.later(10).read(30)
    assert yard.hours() == 1030


def test_a_meter_that_is_mended_loses_none_either(ring):
    ring.state_hours(70)
    ring.later(50).state_hours(None)
    ring.later(10).read(2030)
    assert ring.hours() == 530


def test_a_meter_that_kept_counting_wins_over_stated_hours(ring):
    ring.state_hours(70)
    ring.later(50).read(2300)
    assert ring.hours() == 300


@pytest.mark.parametrize("days", [0, 1, 200])
def test_a_replacement_stored_twice_counts_once(ring, days):
    ring.later(10).read(0, old_meter=2060)
    ring.later(days).read(0, old_meter=2060)
    assert ring.hours() == 60
