from datetime import date

import pytest

from schemas.errors import Conflict, Forbidden, Refused
from schemas.records import Work


def test_a_correction_is_a_new_version_with_who_when_and_why(ring):
    record = ring.later(10).log("regrease", meter=2050)
    manager = ring.later(1).as_a("manager")
    manager.correct(record, meter=2060, reason="Misread")
    new, old = (line.record for line in ring.record(record).versions)
    assert (new.meter, new.reason, new.entered_at) == (2060, "Misread", ring.clock())
    assert (new.entered_by, old.entered_by, old.meter) == (manager.ctx.actor.name, "Command line", 2050)


def test_correcting_a_mistyped_meter_puts_every_deadline_right_again(ring):
    ring.later(20).read(2050)
    right = ring.due()
    ring.withdraw(ring.machine_view().records.items[0].record.id)
    slip = ring.read(2500)
    assert ring.due() != right
    ring.correct(slip, meter=2050)
    assert ring.due() == right


def test_a_withdrawn_record_stays_visible_counts_for_nothing_and_can_be_brought_back(ring):
    record = ring.later(10).log("regrease", meter=2050)
    ring.withdraw(record)
    assert [line.record.withdrawn for line in ring.record(record).versions] == [True, False]
    assert (ring.deadline("regrease").due_meter, ring.hours()) == (2100, 0)
    ring.correct(record)
    assert ring.deadline("regrease").due_meter == 2150


def test_a_corrected_date_is_that_of_the_whole_visit(ring):
    ring.correct(ring.later(10).log("regrease", "inspection", meter=2050), day="2025-12-08")
    assert ring.deadline("inspection").last_done == date(2025, 12, 8)


def test_moving_a_record_to_another_day_and_meter_leaves_that_days_other_records_alone(ring):
    misplaced = ring.log("inspection", meter=2000)
    ring.later(20).correct(misplaced, day=ring.today, meter=2079)
    assert (ring.view().fitted.meter_at_install, ring.deadline("regrease").due_meter) == (2000, 2100)
    assert ring.hours() == 79


def test_two_people_cannot_unknowingly_correct_the_same_version(ring):
    record = ring.later(10).log("regrease", meter=2050)
    ring.correct(record, meter=2051)
    with pytest.raises(Conflict):
        ring.correct(record, meter=2052, version=1)


def test_a_correction_cannot_leave_the_installation_or_the_past(ring):
    record = ring.log("inspection")
    for day in "2025-11-01", "2026-01-01":
        with pytest.raises(Refused):
            ring.correct(record, day=day)


def test_work_in_store_cannot_be_turned_into_work_on_a_machine_that_would_count_for_nothing(ring):
    record = ring.log("rust_protection")
    with pytest.raises(Refused, match="Withdraw"):
        ring.correct(record, detail=Work(task="inspection"))


def test_technicians_mend_their_own_records_and_only_the_meter_on_others(ring):
    one, other = ring.later(10).as_a("technician"), ring.as_a("technician")
    record = one.log("regrease", meter=2050)
    with pytest.raises(Forbidden):
        other.correct(record, note="Not mine")
    with pytest.raises(Forbidden):
        other.withdraw(record)
    other.correct(record, meter=2055)
    one.withdraw(record)
    assert len(ring.record(record).versions) == 3
