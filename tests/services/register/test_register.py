"""Fitting, removing, storing and moving bearings."""

from datetime import date

import pytest

from schemas.errors import Conflict, Refused
from schemas.register import BearingIn, InstallationIn, MachineIn, Removal
from tests.support.yard import BALL
from tracker.queries.bearing import bearing_records
from tracker.services.register import bearings, installations, machines


def test_two_makers_may_use_one_serial_but_one_maker_may_not(yard):
    assert yard.fit("77", maker="Maker A", position="a") != yard.fit("77", maker="Maker B", position="b")
    with pytest.raises(Refused, match="already registered"):
        yard.fit("77", maker="maker a", position="c")


def test_a_position_holds_one_bearing_and_a_bearing_is_in_one_place(ring):
    with pytest.raises(Refused, match="has SB-1 there"):
        ring.fit()
    ring.add_machine()
    with pytest.raises(Refused, match="is in CR-1"):
        ring.refit()


def test_a_model_that_does_not_say_ball_or_roller_is_not_guessed_at(yard):
    with pytest.raises(Refused, match="ball or roller"):
        yard.fit(model="Big ring")


def test_a_removed_bearing_has_no_tasks(ring):
    ring.later(10).remove()
    assert ring.due() == []


def test_a_spare_needs_rust_protection_every_six_months_until_it_is_refitted(ring):
    ring.on("2026-01-10").remove(spare=True)
    assert [(row["task"], row["due_date"]) for row in ring.due()] == [("rust_protection", date(2026, 7, 10))]
    ring.on("2026-07-01").log("rust_protection")
    assert ring.deadline("rust_protection").due_date == date(2027, 1, 1)
    ring.refit()
    assert "rust_protection" not in ring.deadlines()


def test_moving_a_spare_to_another_store_does_not_reset_its_rust_protection(ring):
    ring.remove(spare=True)
    bearings.store_bearing(ring.ctx, ring.bearing, ring.later(300).today, ring.add_site("South yard"))
    assert [(row["site"], row["status"]) for row in ring.due()] == [("South yard", "overdue")]


def test_a_spare_taken_out_by_mistake_can_be_put_back_the_same_day(ring):
    ring.remove(spare=True)
    for site, whereabouts in (ring.site, "stored"), (None, "removed"), (ring.site, "stored"):
        bearings.store_bearing(ring.ctx, ring.bearing, ring.today, site)
        assert ring.view().whereabouts == whereabouts


def test_a_moved_bearing_keeps_its_history_and_every_task_but_its_inspection_starts_again(ring):
    ring.later(20).log("bolt_check", "inspection", meter=2100)
    ring.move(off_at=2100, on_at=700)
    assert [task for task, each in ring.deadlines().items() if each.last_done] == ["inspection"]
    assert ring.deadline("bolt_check").due_meter == 800
    assert len(bearing_records(ring.ctx, ring.bearing).items) == 3


def test_work_entered_after_a_move_goes_to_the_machine_it_was_done_on(ring):
    ring.later(20).move(off_at=2100, on_at=700)
    ring.log("regrease", meter=2100)
    ring.log("inspection", day="2025-12-05")
    assert [task for task, each in ring.deadlines().items() if each.last_done] == ["inspection"]


def test_a_swap_is_all_or_nothing(ring):
    removal = Removal(removed_on=ring.later(10).today, meter_at_removal=2050)
    fitted = ring.view().fitted.id
    with pytest.raises(Refused):
        installations.swap(ring.ctx, fitted, removal, BearingIn(serial="SB-1", model=BALL))
    new = installations.swap(ring.ctx, fitted, removal, BearingIn(serial="SB-2", model=BALL))
    assert (ring.hours(), ring.deadline("bolt_check", new).due_meter) == (50, 2150)


def test_no_change_to_an_installation_may_orphan_its_records(ring):
    ring.later(10).log("inspection")
    with pytest.raises(Refused, match="record of 10 Dec"):
        ring.remove(day="2025-12-05")
    with pytest.raises(Refused, match="Move those records"):
        installations.withdraw_installation(ring.ctx, ring.view().fitted.id, "Wrong machine")


def test_a_corrected_meter_at_installation_moves_the_deadlines_counted_from_it(ring):
    given = InstallationIn(installed_on=ring.today, meter_at_install=200)
    installations.correct_installation(ring.ctx, ring.view().fitted.id, given, "A zero too many")
    assert [ring.deadline(task).due_meter for task in ("regrease", "bolt_check")] == [300, 300]


def test_a_machine_takes_its_bearings_to_its_new_site_and_a_stale_edit_conflicts(ring):
    seen = ring.machine_view().machine.revision
    machines.edit_machine(ring.ctx, ring.machine, MachineIn(name="CR-1", site_id=ring.add_site("Quay")), seen)
    assert {row["site"] for row in ring.due()} == {ring.view().site.name} == {"Quay"}
    with pytest.raises(Conflict):
        machines.edit_machine(ring.ctx, ring.machine, MachineIn(name="CR-9", site_id=ring.site), seen)
