from dataclasses import replace
from datetime import timedelta

import pytest
from pydantic import ValidationError

from schemas.errors import Conflict, Refused, Surprising
from schemas.inspections import ChecklistItem, Evaluation, Inspection
from schemas.records import Visit, Work
from tests.support.yard import clearance
from tracker.rules.schedule.previous_work import cautions_on
from tracker.rules.wear.evaluations import trends_of
from tracker.services.records import visits


def inspection(ring, at=None, wear_seen=False, **results):
    answers = {item: {"result": results.get(item, "satisfactory")} for item in ChecklistItem}
    signature = {"name": "Someone else", "role": "Chief", "at": at or ring.clock()}
    return Inspection(answers=answers, gear_wear_seen=wear_seen, signature=signature)


def log(ring, *details):
    visit = Visit(day=ring.today, details=details)
    visits.log_work(ring.ctx, ring.bearing, visit)
    return str(visit.id)


def bolt_check(*loose):
    return Work(task="bolt_check", bolts=[{"ring": "outer", "loose": loose}])


def cautions(ring, record_id):
    return " ".join(cautions_on(ring.view().history.assessment.facts, record_id))


@pytest.mark.parametrize(
    ("found", "resets"),
    [
        ({"seals": "deficient"}, True),
        ({"seals": "not_applicable"}, True),
        ({"noise": "not_examined"}, False),
        ({"fasteners": "not_applicable"}, False),
        ({"gear": "not_applicable"}, False),
        ({"wear_seen": True}, False),
    ],
    ids=str,
)
def test_only_a_complete_inspection_resets_the_deadline(ring, found, resets):
    log(ring.later(300), inspection(ring, **found))
    assert ring.deadline("inspection").last_done == (ring.today if resets else None)


def test_a_ring_without_a_gear_is_complete_without_one(yard):
    yard.add_machine()
    yard.fit(model="010.45.1250", meter=0)
    log(yard, inspection(yard, gear="not_applicable"))
    assert yard.deadline("inspection").last_done == yard.today


def test_a_visit_cannot_hold_an_unsigned_inspection(ring):
    with pytest.raises(ValidationError, match="signature"):
        log(ring, inspection(ring).model_dump(exclude={"signature"}))


@pytest.mark.parametrize(("hours", "stands"), [(-3, True), (3, False), (-900, False)])
def test_the_signature_is_the_accounts_with_the_tablets_time_if_plausible(ring, hours, stands):
    technician, at = ring.as_a("technician"), ring.clock() + timedelta(hours=hours)
    signature = ring.record(log(technician, inspection(ring, at))).current.detail.signature
    assert (signature.name, signature.role) == (technician.ctx.actor.name, "Technician")
    assert signature.at == (at if stands else ring.clock())


def test_a_resend_is_a_repeat_after_the_bearing_is_removed_and_its_signer_renamed(ring):
    visit = Visit(day=ring.later(5).today, meter=2050, details=[inspection(ring), bolt_check()])
    assert visits.log_work(ring.ctx, ring.bearing, visit)
    for line in [(record := ring.record(str(visit.id))).current, *record.companions]:
        ring.withdraw(line.record.id)
    ring.remove(day=ring.today - timedelta(days=2))
    renamed = ring.later(3).ctx.acting_as(replace(ring.ctx.actor, name="Renamed"))
    assert not visits.log_work(
        renamed, ring.bearing, visit.model_copy(update={"details": (inspection(ring), bolt_check())})
    )
    with pytest.raises(Conflict):
        visits.log_work(
            renamed, ring.bearing, visit.model_copy(update={"details": (inspection(ring), bolt_check(1))})
        )


def test_satisfactory_is_refused_against_the_visits_own_records(ring):
    ring.set_limit(increase=1)
    ring.measure(0.5)
    before = ring.view().history.assessment.facts.records
    for detail, item in (clearance(1.5), "clearance"), (bolt_check(3), "fasteners"):
        with pytest.raises(Refused, match=f"{item.capitalize()} cannot be satisfactory"):
            log(ring.later(1), inspection(ring), detail)
    assert ring.view().history.assessment.facts.records == before
    log(ring, inspection(ring, clearance="deficient"), clearance(1.5))
    assert ring.state() == "end_of_life"


def test_a_correction_is_signed_again_and_the_earlier_version_stays(ring):
    record_id = log(signer := ring.as_a("technician"), inspection(ring))
    ring.later(1)
    now = inspection(ring, seals="deficient")
    with pytest.raises(Refused, match="unsigned"):
        signer.correct(record_id, detail=now, signed=False)
    signer.correct(record_id, detail=now)
    versions = [
        (line.detail.signature.role, line.detail.deficient) for line in ring.record(record_id).versions
    ]
    assert versions == [("Technician", [ChecklistItem.SEALS]), ("Technician", [])]


def test_an_inspections_date_does_not_move_with_another_record(ring):
    regrease = log(ring, Work(task="regrease"), inspection(ring))
    with pytest.raises(Refused, match="Correct the date there"):
        ring.later(200).correct(regrease, day=ring.today)


def test_a_bolt_that_is_loose_again_is_pointed_out_until_the_set_is_replaced(ring):
    ring.later(40).read(2200)
    log(ring, bolt_check(3, 9))
    said = cautions(ring, log(ring.later(5), bolt_check(4, 9)))
    assert (said.count("Bolt"), said[:24]) == (1, "Bolt 9 of the outer ring")
    assert "brings it forward" in ring.deadline("bolt_check").why
    ring.later(1).log("bolts_replaced")
    assert cautions(ring, log(ring.later(5), bolt_check(9))) == ""


def test_a_bolt_that_the_ring_does_not_have_is_queried(ring):
    with pytest.raises(Surprising, match="none is 400"):
        log(ring, bolt_check(400))


def test_another_grease_is_pointed_out_but_not_another_spelling(ring):
    ids = [
        log(ring.later(1), Work(task="regrease", greasing={"grease": it}))
        for it in ("EP 2", "ep 2", "", "Moly")
    ]
    assert [bool(cautions(ring, each)) for each in ids] == [False, False, False, True]


def test_evaluations_that_read_alike_are_all_kept_and_units_are_not_mixed(ring):
    samples = [("ppm", "Fore"), ("ppm", "Aft"), ("%", "")]
    log(ring, *(Evaluation(test="grease_iron", value=3, unit=unit, remark=where) for unit, where in samples))
    assert {it.unit: len(it.values) for it in trends_of(ring.view().history.assessment.facts)} == {
        "ppm": 2,
        "%": 1,
    }
