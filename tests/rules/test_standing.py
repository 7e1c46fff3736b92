import re
from datetime import date, timedelta
from pathlib import Path

import pytest

from schemas.findings import FaultReport
from schemas.register import Whereabouts
from schemas.standing import ReasonCode, Standing, StandingReason, StandingReport
from schemas.wear import WearState
from tests.support.paper_yard import PaperYard
from tracker.rules.findings.stops import Stop
from tracker.rules.forecast.spares import Claim, is_spare, served
from tracker.rules.standing import (
    Circumstances,
    Occupancy,
    empty_positions,
    left_behind,
    machine_reasons,
    machine_standing,
    standing_on,
    standing_reasons,
)

TODAY = date(2026, 3, 1)
STILL = date.max


def day(number):
    return TODAY + timedelta(number)


def report(*codes):
    return StandingReport.on(TODAY, map(StandingReason, codes))


def keep_well(yard):
    yard.fit(meter=0)
    yard.set_limit(increase=1.5)
    yard.measure(0.4, meter=0)
    yard.log("regrease", "bolt_check", "inspection", meter=0)


@pytest.fixture
def yard():
    yard = PaperYard(TODAY)
    yard.add_machine()
    keep_well(yard)
    return yard


def standing(yard, waits=False, **circumstances):
    reasons = standing_reasons(yard.assessment(), Circumstances(**circumstances))
    return standing_on(yard.today, reasons, waits=waits)


def test_a_ring_that_is_kept_well_is_good(yard):
    assert standing(yard).standing is Standing.GOOD


@pytest.mark.parametrize(
    ("given", "code", "expected"),
    [
        ({"stops": (Stop(TODAY, "a", "a", "Knocks"),)}, "out_of_service", "stop"),
        ({"held_entries": (TODAY,)}, "entry_held", "unknown"),
        ({"held_meter_id": "a"}, "meter_held", "unknown"),
        ({"waits": True}, "being_worked_out", "unknown"),
    ],
)
def test_its_circumstances_keep_a_sound_ring_from_good(yard, given, code, expected):
    found = standing(yard, **given)
    assert (found.reasons[0].code, found.standing) == (code, expected)


def test_waiting_to_be_worked_out_softens_nothing(yard):
    yard.later(1).measure(2.0, meter=8)
    assert standing(yard, waits=True).standing is Standing.STOP


def test_a_finding_stays_with_its_machine_and_an_end_of_life_leaves_with_its_ring(yard):
    yard.later(1).measure(2.0, meter=8)
    key = yard.add(FaultReport(what="The flange is cracked", tag_out=False))
    machine, former = yard.machine, yard.bearing
    yard.later(1).move(off_at=8, on_at=0)
    assert left_behind(yard.assessment(), yard.machine, former, "SB-1") == []
    (left,) = left_behind(yard.assessment(), machine, former, "SB-1")
    assert (left.code, left.about, left.bearing_id) == ("finding_undecided", key, former)


@pytest.mark.parametrize(
    ("occupancies", "empty"),
    [
        ([], [""]),
        ([("", 0, None)], []),
        ([("", 0, 5)], [""]),
        ([("Main", 0, 5), ("main", 9, None)], []),
        ([("", 0, 5), ("Main", 5, None)], []),
        ([("Main", 0, None), ("Jib", 0, 5)], ["Jib"]),
        ([("Main", 0, 7), ("Jib", 0, 5), ("Main", 7, None)], ["Jib"]),
        ([("Main", 0, 5), ("Jib", 0, 5)], ["Jib", "Main"]),
    ],
)
def test_a_position_is_empty_until_it_is_filled_under_its_own_name_or_a_new_one(occupancies, empty):
    given = [Occupancy(name, day(first), day(last) if last else STILL) for name, first, last in occupancies]
    assert empty_positions(given) == empty_positions(given[::-1]) == empty


def test_an_empty_position_is_unknown_only_while_its_machine_runs():
    reasons = machine_reasons(Circumstances(), [""], laid_up_since=day(1))
    assert [standing_on(day(it), reasons).standing for it in (0, 1)] == ["unknown", "good"]


def test_a_machine_stands_as_its_worst_position_and_gives_a_shared_reason_once():
    held = ReasonCode.ENTRY_HELD
    bearings = [(1, "SB-1", report(held, ReasonCode.WORK_DUE)), (2, "SB-2", report(held, ReasonCode.HAZARD))]
    found = machine_standing(TODAY, report(held), bearings)
    assert found.standing is Standing.STOP
    assert [(it.code, it.serial) for it in found.reasons] == [
        ("hazard", "SB-2"),
        (held, ""),
        ("work_due", "SB-1"),
    ]


def test_only_a_sound_ring_in_store_is_a_spare():
    stored, sound = Whereabouts.STORED, report(ReasonCode.NOT_INSTALLED, ReasonCode.WORK_OVERDUE)
    assert is_spare(stored, WearState.NO_BASELINE, sound)
    assert not is_spare(stored, WearState.NO_BASELINE, sound, "Unknown ball model")
    assert not is_spare(Whereabouts.REMOVED, WearState.OK, sound)
    assert not is_spare(stored, WearState.WARNING, sound)
    for code in ReasonCode.HAZARD, ReasonCode.END_OF_LIFE, ReasonCode.FINDING_UNDECIDED:
        assert not is_spare(stored, WearState.OK, report(code))


def test_spares_go_to_the_bearings_of_their_model_that_need_them_soonest():
    needs = (1, 7, None), (2, 7, day(9)), (3, 7, day(2)), (4, 8, day(0))
    claims = [Claim(id_, model, WearState.OK, order_by=order_by) for id_, model, order_by in needs]
    assert served(claims, [7, 7, 9]) == {2, 3}


def test_the_manual_lists_every_reason_in_order_of_gravity():
    manual = (Path(__file__).parents[2] / "docs" / "standing.md").read_text().partition("## Reasons")[2]
    assert re.findall(r"^\| `(\w+)`", manual, re.MULTILINE) == list(ReasonCode)
