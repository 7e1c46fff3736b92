"""It stays until a qualified person decides."""

import pytest

from schemas.errors import Conflict, Forbidden, Refused
from schemas.records import Verdict, Visit
from schemas.register import BearingIn, MachineIn
from tests.support.yard import ROLLER, clearance
from tracker.queries.bearing import bearing_records
from tracker.queries.fleet import answers
from tracker.services.admin import audit
from tracker.services.records import verdicts
from tracker.services.register import bearings, machines


@pytest.fixture
def worn(ring):
    ring.set_limit("machine_type", increase=1)
    ring.measure(0.4)
    ring.worst = ring.later(100).measure(1.5)
    return ring.later(1)


def retype(yard):
    machines.edit_machine(yard.ctx, yard.machine, MachineIn(name="CR-1", site_id=yard.site, type="Other"))


WAYS_OUT = {
    "a lower reading": lambda yard: yard.measure(0.6),
    "a raised limit": lambda yard: yard.set_limit("machine_type", increase=5),
    "a limit at a nearer level": lambda yard: yard.set_limit("machine", increase=5),
    "a cleared limit": lambda yard: yard.clear("limit", "tilt", "machine_type"),
    "another machine type": retype,
    "a move": lambda yard: (yard.move(), yard.measure(0.4)),
    "a limit from a file": lambda yard: yard.import_csv(
        "serial,model,machine,wear_limit_mm\nSB-1,011.45.1250,CR-1,5"
    ),
    "a raise and a new note": lambda yard: (
        yard.set_limit(increase=5),
        yard.correct(yard.worst, note="Cold"),
    ),
}


@pytest.mark.parametrize("way", WAYS_OUT)
def test_it_is_not_cleared_by(worn, way):
    WAYS_OUT[way](worn)
    audit.rebuild_summaries(worn.ctx)
    assert (worn.state(), answers.wear(worn.ctx)[0]["state"]) == ("end_of_life", "end_of_life")


def test_it_is_not_cleared_by_calling_the_bearing_another_model(ring):
    ring.set_limit("model", absolute=1)
    ring.measure(1.2)
    bearings.edit_bearing(ring.ctx, ring.bearing, BearingIn(serial="SB-1", model=ROLLER))
    assert ring.state() == "end_of_life"


def test_a_raised_limit_and_then_a_correction_clear_nothing(worn):
    worn.set_limit(increase=5)
    worn.correct(worn.worst, detail=clearance(0.5))
    assert worn.state() == "end_of_life"


def test_nobody_can_withdraw_the_record_that_keeps_it(worn):
    worn.set_limit(increase=5)
    lines = bearing_records(worn.ctx, worn.bearing).items
    (kept,) = [line.record.id for line in lines if line.record.kind == "kept_alarm"]
    with pytest.raises(Forbidden):
        worn.as_a("admin", qualified=True).withdraw(kept)


def test_no_verdict_lifts_it_while_the_latest_reading_is_past_the_limit(worn):
    with pytest.raises(Refused, match="measure again"):
        worn.verdict(end_of_life=False)


def test_a_verdict_lifts_what_came_before_it_and_nothing_after(worn):
    worn.measure(0.6)
    worn.verdict(end_of_life=False)
    assert worn.view().history.assessment.measured.state(worn.today) == "ok"
    worn.later(1).measure(1.6)
    worn.later(1).measure(0.6)
    assert worn.state() == "end_of_life"


def test_a_verdict_condemns_a_sound_bearing_and_clearance_is_then_due_every_100_hours(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4, meter=2000)
    ring.later(10).read(2150)
    ring.later(5).verdict(end_of_life=True)
    assert (ring.state(), ring.deadline("clearance").due_meter) == ("end_of_life", 2100)


def test_not_even_an_administrator_gives_a_verdict_unless_qualified(ring):
    visit = Visit(day=ring.today, details=[Verdict(end_of_life=True)], note="Grinding")
    with pytest.raises(Forbidden):
        verdicts.give_verdict(ring.as_a("admin").ctx, ring.bearing, visit)


def test_a_verdict_sent_twice_is_stored_once_but_another_under_its_id_is_not_swallowed(worn):
    worn.measure(0.6)
    ctx = worn.as_a("technician", qualified=True).ctx
    visit = Visit(day=worn.today, details=[Verdict(end_of_life=False)], note="Gauge had slipped")
    verdicts.give_verdict(ctx, worn.bearing, visit)
    verdicts.give_verdict(ctx, worn.bearing, visit)
    with pytest.raises(Conflict):
        verdicts.give_verdict(
            ctx, worn.bearing, visit.model_copy(update={"details": (Verdict(end_of_life=True),)})
        )


def test_a_verdict_needs_a_verdict(ring):
    with pytest.raises(Refused):
        verdicts.give_verdict(ring.ctx, ring.bearing, Visit(day=ring.today, meter=2000))
