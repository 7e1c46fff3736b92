"""A meter value that contradicts another."""

import pytest

from schemas.errors import Refused
from schemas.records import Reading


def held(yard):
    return [record.meter for record in yard.machine_view().held]


def test_the_refusal_names_the_reading_it_contradicts_and_both_ways_out(ring):
    with pytest.raises(Refused, match=r"2,000 h on 30 Nov 2025.*replaced.*wrong"):
        ring.later(10).read(1999, hold=False)


def test_a_reading_higher_than_a_later_days_is_refused(ring):
    ring.later(10).read(2050)
    with pytest.raises(Refused, match="2,050 h on 10 Dec 2025"):
        ring.read(2060, day="2025-12-05", hold=False)


def test_24_hours_a_day_counts_both_end_days(ring):
    with pytest.raises(Refused, match="24 h a day"):
        ring.later(1).read(2048.1, hold=False)
    ring.read(2048, hold=False)
    assert ring.hours() == 48


def test_the_work_is_stored_and_only_its_meter_value_waits(ring):
    ring.later(10).log("regrease", meter=20_500)
    regrease = ring.deadline("regrease")
    assert (regrease.last_done, regrease.due_meter, held(ring)) == (ring.today, 2100, [20_500])


def test_correcting_it_puts_every_record_of_the_visit_right(ring):
    slip = ring.later(10).log("regrease", "bolt_check", meter=20_900)
    ring.correct(slip, meter=2090)
    assert [ring.deadline(task).due_meter for task in ("regrease", "bolt_check")] == [2190, 2590]
    assert held(ring) == []


def test_it_is_released_once_the_meter_is_recorded_as_replaced(ring):
    ring.later(10).log("regrease", meter=15)
    ring.read(0, day="2025-12-05", old_meter=2040)
    assert (held(ring), ring.deadline("regrease").due_meter, ring.hours()) == ([], 115, 55)


def test_a_held_reading_can_itself_become_the_replacement(ring):
    ring.correct(ring.later(10).read(0), detail=Reading(old_meter=2060))
    assert (held(ring), ring.deadline("regrease").due_meter) == ([], 40)


@pytest.mark.parametrize("mend", ["correct", "withdraw"])
def test_it_is_released_once_the_earlier_reading_is_mended(ring, mend):
    wrong = ring.later(10).read(2210)
    right = ring.later(1).log("regrease", meter=2125)
    assert ring.record(right).clash.other_record_id == wrong
    ring.correct(wrong, meter=2120) if mend == "correct" else ring.withdraw(wrong)
    assert (held(ring), ring.deadline("regrease").due_meter) == ([], 2225)


def test_a_replacement_that_later_readings_stand_on_cannot_be_withdrawn(ring):
    replacement = ring.later(10).read(0, old_meter=2060)
    ring.later(1).read(8)
    with pytest.raises(Refused):
        ring.withdraw(replacement)


def test_an_installation_cannot_bring_in_a_contradiction(ring):
    with pytest.raises(Refused, match="lower"):
        ring.later(10).fit(meter=200, position="jib")
