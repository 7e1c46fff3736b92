"""What opens a finding, and what each decision does to it."""

from datetime import timedelta

import pytest
from pydantic import ValidationError
from sqlmodel import delete

from schemas.errors import Conflict, Forbidden, NotFound, Refused
from schemas.findings import END_OF_LIFE, FaultReport
from schemas.inspections import Evaluation, Inspection, RingFaults
from schemas.records import Work
from tests.support.faults import decide, decision, qualified, record, report, states
from tests.support.yard import clearance
from tracker.queries.findings import list_findings, view_finding
from tracker.queries.fleet import answers
from tracker.services.admin import audit
from tracker.services.records import findings
from tracker.store.tables import FindingRow


@pytest.fixture
def key(ring):
    return report(ring, tag_out=False)


@pytest.fixture
def worn(ring):
    ring.set_limit(increase=1)
    ring.measure(0.4)
    ring.worst = ring.later(100).measure(1.5)
    return ring


def test_each_deficiency_opens_a_finding_and_nothing_else_does(ring):
    deficient = {"result": "deficient", "note": "Torn"}
    answered = {"seals": deficient, "gear": deficient, "noise": {"result": "satisfactory"}}
    signature = {"name": ring.ctx.actor.name, "role": "Inspector", "at": ring.clock()}
    record(ring, Inspection(answers=answered, signature=signature))
    record(ring, Evaluation(test="ultrasonic", deficient=True, remark="Echo at 90°"))
    record(ring, Evaluation(test="vibration", value=2, unit="mm/s"))
    record(ring, Work(task="bolt_check", bolts=[RingFaults(ring="outer", loose=[7, 3], broken=[4])]))
    record(ring, Work(task="bolt_check", bolts=[RingFaults(ring="outer", replaced=[4])]))
    assert {(it["title"], it["note"], it["state"]) for it in list_findings(ring.ctx)} == {
        ("Seals: deficient", "Torn", "undecided"),
        ("Gear: deficient", "Torn", "undecided"),
        ("Ultrasonic test, deficient", "Echo at 90°", "undecided"),
        (
            "Loose or broken bolts",
            "Bolts 3 and 7 of the outer ring were loose. Bolt 4 of the outer ring was broken.",
            "undecided",
        ),
    }


def test_only_a_qualified_person_of_the_site_decides(ring, key):
    with pytest.raises(Forbidden):
        decide(ring, key, "no_fault", by=ring.as_a("admin"))
    stranger = ring.as_a("admin", [ring.add_site("South")], qualified=True)
    with pytest.raises(NotFound):
        decide(ring, key, "no_fault", by=stranger)
    assert (states(ring), states(stranger)) == (["undecided"], [])


def test_a_decision_needs_a_reason(ring, key):
    with pytest.raises(ValidationError, match="reason"):
        decision(ring, key, "no_fault", reason=" ")


def test_a_repair_is_overdue_after_its_date_until_it_is_recorded_as_done(ring, key):
    for day in None, ring.today - timedelta(1):
        with pytest.raises(Refused) as refusal:
            decide(ring, key, "repair", repair_by=day)
        assert refusal.value.field == "repair_by"
    decide(ring, key, "repair", repair_by=ring.today + timedelta(3))
    assert states(ring.later(3)) == ["repair"]
    assert states(ring.later(1)) == [view_finding(ring.ctx, ring.bearing, key).state] == ["repair_overdue"]
    decide(ring, key, "repaired")
    assert (states(ring), states(ring, closed=True)) == ([], ["repaired"])


def test_the_latest_of_one_days_decisions_stands(ring, key):
    for ruling, expected in ("monitor", ["monitor"]), ("no_fault", []), ("hazard", ["hazard"]):
        decide(ring, key, ruling)
        assert states(ring) == expected


def test_a_decision_sent_twice_is_stored_once_and_another_under_its_id_is_refused(ring, key):
    ctx, given = qualified(ring).ctx, decision(ring, key, "hazard")
    findings.decide(ctx, ring.bearing, key, given)
    findings.decide(ctx, ring.bearing, key, given)
    with pytest.raises(Conflict):
        findings.decide(ctx, ring.bearing, key, given.model_copy(update={"reason": "Another"}))
    assert len(view_finding(ctx, ring.bearing, key).finding.decisions) == 1


def test_a_decision_on_what_has_since_changed_is_refused(ring, key):
    given = decision(ring, key, "no_fault")
    ring.correct(key, detail=FaultReport(what="A crack"))
    with pytest.raises(Conflict):
        findings.decide(qualified(ring).ctx, ring.bearing, key, given)


def test_a_correction_reopens_it_only_if_it_changes_what_was_found(ring, key):
    decide(ring, key, "no_fault")
    ring.correct(key, note="Heard from the cab")
    assert states(ring) == []
    ring.correct(key, detail=FaultReport(what="A crack"))
    assert states(ring) == ["undecided"]
    ring.later(1).correct(key, detail=FaultReport(what="Knocks under load"))
    assert states(ring) == ["undecided"]


def test_only_a_qualified_person_closes_it_by_changing_its_record(ring):
    key = ring.log("bolt_check", loose_bolts=True)
    ring.later(1).withdraw(key)
    assert states(ring) == ["undecided"]
    ring.correct(key, detail=Work(task="bolt_check"))
    assert states(ring) == ["undecided"]
    ring.correct(key, detail=Work(task="bolt_check", loose_bolts=True))
    ring.as_a("manager", qualified=True).confirming().withdraw(key)
    assert states(ring, closed=True) == ["lifted"]


def test_a_decision_is_not_corrected_and_only_a_qualified_person_withdraws_it(ring, key):
    manager = ring.as_a("manager", qualified=True)
    made = decide(ring, key, "no_fault")
    with pytest.raises(Refused, match="cannot be corrected"):
        manager.correct(made, note="Other")
    with pytest.raises(Forbidden):
        ring.withdraw(made)
    manager.withdraw(made)
    assert states(ring) == ["undecided"]


def test_it_stays_with_the_machine_and_follows_the_bearing(ring, key):
    first = ring.machine
    ring.move()
    assert [line.row.key for line in ring.machine_view().alerts.findings] == [key]
    ring.machine = first
    assert [line.row.key for line in ring.machine_view().alerts.findings] == [key]


def test_a_hazard_is_not_fitted_to_another_machine(ring, key):
    decide(ring, key, "hazard")
    with pytest.raises(Refused, match="stands as a hazard"):
        ring.move()
    decide(ring, key, "repaired")
    ring.refit()
    assert ring.view().machine.id == ring.machine


def test_deciding_on_end_of_life_condemns_the_bearing(ring, key):
    decide(ring, key, "end_of_life")
    assert (ring.state(), states(ring, closed=True)) == ("end_of_life", ["replace", "condemned"])


def test_no_decision_lifts_a_limit_in_force(worn):
    for ruling, words in ("no_fault", "limit in force"), ("repaired", "not repaired"):
        with pytest.raises(Refused, match=words):
            decide(worn, END_OF_LIFE, ruling)
    worn.later(1).measure(0.6)
    decide(worn, END_OF_LIFE, "no_fault")
    assert (worn.view().condition.reasons(worn.today), states(worn, closed=True)) == ([], ["lifted"])
    worn.later(1).measure(1.6)
    assert states(worn) == ["undecided"]


def test_a_further_measurement_past_the_limit_needs_a_new_decision(worn):
    decide(worn, END_OF_LIFE, "monitor")
    assert (worn.state(), states(worn)) == ("end_of_life", ["monitor"])
    worn.later(9).measure(1.9)
    assert states(worn) == ["undecided"]


def test_a_mistyped_measurement_can_be_put_right_until_someone_has_ruled_on_it(worn):
    worn.correct(worn.worst, detail=clearance(0.5))
    assert states(worn) == []
    worn.correct(worn.worst, detail=clearance(1.5))
    decide(worn, END_OF_LIFE, "monitor")
    worn.correct(worn.worst, detail=clearance(0.5))
    assert worn.state() == "end_of_life"


def test_end_of_life_closes_on_removal_and_returns_on_refitting(worn):
    decide(worn, END_OF_LIFE, "monitor")
    worn.remove()
    assert states(worn, closed=True) == ["removed"]
    worn.refit()
    assert states(worn) == ["undecided"]


def test_end_of_life_arrives_by_the_calendar_with_nothing_written(ring):
    ring.set_life(years=1)
    assert (states(ring.on("2026-11-29")), answers.wear(ring.ctx)[0]["open_findings"]) == ([], 0)
    with pytest.raises(NotFound):
        view_finding(ring.ctx, ring.bearing, END_OF_LIFE)
    assert (states(ring.on("2026-11-30")), answers.wear(ring.ctx)[0]["open_findings"]) == (["undecided"], 1)
    assert list_findings(ring.ctx)[0]["day"] == ring.today


def test_check_notices_a_lost_finding_and_a_rebuild_brings_it_back(ring, key):
    report(ring, "Another")
    assert audit.check(ring.ctx).problems == []
    with ring.ctx.database.session(writes=True) as session:
        session.exec(delete(FindingRow).where(FindingRow.key == key))
    assert audit.check(ring.ctx).problems
    audit.rebuild_summaries(ring.ctx)
    assert len(states(ring)) == 2
