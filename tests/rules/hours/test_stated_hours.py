"""Machines without a meter."""

import pytest


@pytest.fixture
def tower(yard):
    """Ten hours a day, fitted and greased today."""
    yard.add_machine(hours_per_week=70)
    yard.fit()
    yard.log("regrease")
    return yard


def test_stated_hours_can_make_a_task_overdue(tower):
    assert [tower.later(days).status("regrease") for days in (7, 1, 2, 1)] == ["ok", "due", "due", "overdue"]


def test_figures_that_rest_on_them_are_marked_as_estimated(tower):
    assert tower.later(5).running_hours()[:2] == (50, True)
    assert [tower.deadline(task).estimated for task in ("regrease", "inspection")] == [True, False]


def test_a_new_statement_counts_from_its_day(tower):
    tower.later(5).state_hours(7)
    assert tower.later(10).hours() == 60


def test_they_do_not_accrue_in_a_lay_up(tower):
    tower.later(5).lay_up()
    tower.later(100).bring_back()
    assert tower.later(2).hours() == 70


@pytest.mark.parametrize("meter", [None, 0])
def test_they_cover_the_time_before_the_machine_was_registered(yard, meter):
    yard.add_machine(hours_per_week=70)
    yard.fit(day="2024-11-30", meter=meter)
    assert (yard.hours(), yard.status("bolt_check")) == (3650, "overdue")


def test_fitting_a_meter_at_last_loses_none_of_them(tower):
    tower.later(9).state_hours(None)
    tower.read(0)
    assert (tower.hours(), tower.deadline("regrease").due_meter) == (90, 10)
