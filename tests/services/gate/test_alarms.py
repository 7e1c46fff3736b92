"""Who may lift what: the change is stored, and the alarm stays until a qualified person closes it."""

import pytest

from schemas.errors import Refused, Surprising
from schemas.findings import END_OF_LIFE, FaultReport
from schemas.records import Work
from schemas.register import BearingIn
from tests.support.faults import decide, is_out, put_back, report, states
from tests.support.yard import BALL, clearance
from tracker.imports.withdrawal import withdraw_import
from tracker.queries.findings import closable_with, view_finding
from tracker.queries.fleet import answers
from tracker.services.admin import audit
from tracker.services.gate import backlog
from tracker.services.register import bearings, installations

WORN_OUT = "serial,date,clearance_mm\nSB-1,2026-03-10,1.5"


@pytest.fixture
def measured(ring):
    ring.set_limit("machine_type", increase=1)
    ring.baseline = ring.measure(0.4)
    return ring.on("2026-03-10")


@pytest.fixture
def worn(measured):
    measured.worst = measured.measure(1.5, meter=2400)
    return measured.later(1)


def finding(yard, key=END_OF_LIFE):
    return view_finding(yard.ctx, yard.bearing, key).finding


def refurbish(yard):
    yard.remove()
    yard.refit(refurbished=True)


TAKING_THE_EVIDENCE = {
    "corrected its record": lambda it: it.correct(it.worst, detail=clearance(0.5)),
    "withdrew its record": lambda it: it.withdraw(it.worst),
    "added or changed another record": lambda it: it.withdraw(it.baseline),
    "changed the limit": lambda it: it.set_limit("machine_type", increase=5),
    "changed the bearing, its installation or its machine": lambda it: it.move(type="Other"),
    "imported a file": lambda it: it.import_csv(RAISED),
}
RAISED = f"serial,model,machine,wear_limit_mm\nSB-1,{BALL},CR-1,5"


@pytest.mark.parametrize("how", TAKING_THE_EVIDENCE)
def test_an_end_of_life_stays_and_says_how_its_evidence_changed(worn, how):
    TAKING_THE_EVIDENCE[how](worn)
    assert answers.wear(worn.ctx)[0]["state"] == "end_of_life"
    assert "clearance of 10 Mar 2026 reached the limit" in finding(worn).note
    assert how in finding(worn).note
    assert audit.check(worn.ctx).problems == []


def test_moving_a_test_to_before_the_baseline_lifts_nothing(worn):
    worn.correct(worn.baseline, day=worn.today, meter=2400)
    assert (worn.state(), states(worn)) == ("end_of_life", ["undecided"])


def test_lowering_the_prior_hours_lifts_nothing(ring):
    ring.set_life(hours=1000)
    bearings.edit_bearing(ring.ctx, ring.bearing, BearingIn(serial="SB-1", model=BALL, prior_hours=1200))
    bearings.edit_bearing(ring.later(1).ctx, ring.bearing, BearingIn(serial="SB-1", model=BALL))
    assert (ring.state(), ring.hours()) == ("end_of_life", 0)


def test_an_age_that_the_calendar_reached_is_kept_and_one_still_to_come_is_not(ring):
    ring.set_life(years=1)
    ring.later(100).set_life(years=2)
    assert ring.on("2027-01-01").state() != "end_of_life"
    ring.on("2027-12-01").clear("life")
    assert ring.state() == "end_of_life"


def test_a_second_cause_is_no_way_to_drop_the_first(worn):
    slip = worn.measure(1.9)
    worn.withdraw(worn.worst)
    worn.withdraw(slip)
    assert worn.state() == "end_of_life"


def test_a_kept_end_of_life_is_lifted_by_a_decision_and_returns_when_that_is_withdrawn(worn):
    worn.withdraw(worn.worst)
    made = decide(worn, END_OF_LIFE, "no_fault")
    assert (worn.state(), states(worn, closed=True)) == ("ok", ["lifted"])
    assert (str(finding(worn).day), "reached the limit" in finding(worn).note) == ("2026-03-10", True)
    worn.as_a("manager", qualified=True).withdraw(made)
    assert (worn.state(), states(worn)) == ("end_of_life", ["undecided"])


@pytest.mark.parametrize("undo", ["withdrawn", "replaced"])
def test_a_decision_that_condemned_is_undone_whole(measured, undo):
    key = report(measured, tag_out=False)
    made = decide(measured, key, "end_of_life")
    assert measured.later(1).state() == "end_of_life"
    if undo == "withdrawn":
        measured.as_a("manager", qualified=True).withdraw(made)
    else:
        decide(measured, key, "monitor")
    assert (measured.state(), states(measured)) == ("ok", ["undecided" if undo == "withdrawn" else "monitor"])


@pytest.mark.parametrize(
    ("minutes", "by_another", "ruled", "state"),
    [
        (60, False, False, "ok"),
        (61, False, False, "end_of_life"),
        (1, True, False, "end_of_life"),
        (1, False, True, "end_of_life"),
    ],
)
def test_only_its_author_takes_back_a_slip_within_the_hour_and_before_a_ruling(
    measured, minutes, by_another, ruled, state
):
    author = measured.as_a("manager")
    slip = author.measure(5)
    if ruled:
        decide(measured, END_OF_LIFE, "monitor")
    measured.clock.advance(minutes=minutes)
    (measured.as_a("manager") if by_another else author).correct(slip, detail=clearance(0.5))
    assert measured.state() == state


def test_a_true_reading_is_not_lifted_by_its_author_changing_something_else(measured):
    measured.measure(1.5)
    measured.set_limit("machine_type", increase=5)
    assert measured.state() == "end_of_life"


def test_a_limit_that_came_with_the_worn_reading_is_not_raised_as_a_slip(ring):
    ring.measure(0.4)
    ring.on("2026-03-10").import_csv(RAISED.replace(",5", ",1"), WORN_OUT)
    ring.import_csv(RAISED)
    assert ring.state() == "end_of_life"


@pytest.fixture
def three(yard):
    for _ in range(3):
        yard.add_machine(type="Deck crane")
        yard.fit(meter=0)
        yard.measure(0.4)
        yard.measure(0.7, day=yard.later(1).today)
    yard.set_limit("machine_type", increase=1.5)
    return yard.later(1)


def test_a_mistyped_limit_put_right_at_once_leaves_no_trace_on_the_rings(three):
    three.set_limit("machine_type", increase=0.15)
    assert states(three) == ["undecided"] * 3
    three.set_limit("machine_type", increase=1.5)
    assert states(three, closed=True) == []


def test_alarms_that_one_change_raised_are_closed_together(three):
    three.set_limit("machine_type", increase=0.15)
    assert closable_with(three.ctx, three.bearing, END_OF_LIFE) == []
    three.later(1).set_limit("machine_type", increase=1.5)
    assert len(closable_with(three.ctx, three.bearing, END_OF_LIFE)) == 2
    decide(three, END_OF_LIFE, "no_fault", together=True)
    assert states(three, closed=True) == ["lifted"] * 3


def test_whoever_raises_or_lifts_is_told_first_and_a_qualified_person_closes_by_confirming(three):
    three.add_machine(type="Deck crane")
    three.fit(meter=0)
    three.measure(0.4)
    three.measure(0.7)
    with pytest.raises(Surprising, match="This puts 4 rings at end of life") as raising:
        three.confirming("").set_limit("machine_type", increase=0.15)
    assert states(three) == []
    three.confirming(raising.value.mark).set_limit("machine_type", increase=0.15)

    qualified = three.later(1).as_a("manager", qualified=True)
    for tick in "", raising.value.mark:
        with pytest.raises(Surprising, match="lifts the end of life of 4 rings") as lifting:
            qualified.confirming(tick).set_limit("machine_type", increase=1.5)
    qualified.confirming(lifting.value.mark).set_limit("machine_type", increase=1.5)
    assert states(three, closed=True) == ["lifted"] * 4


def test_bad_news_is_stored_without_a_question(measured):
    measured.confirming("").measure(1.5)
    report(measured.confirming(""))
    assert states(measured) == ["undecided"] * 2


def test_neither_confirming_unqualified_nor_being_qualified_unasked_closes_anything(worn):
    worn.as_a("admin").confirming().withdraw(worn.worst)
    worn.as_a("admin", qualified=True).withdraw(worn.baseline)
    assert states(worn) == ["undecided"]


def test_refurbishing_ends_it_only_for_a_qualified_person(worn):
    refurbish(worn.as_a("manager", qualified=True).confirming())
    assert worn.state() == "no_baseline"
    worn.later(1).verdict(end_of_life=True)
    worn.later(1).remove()
    worn.later(1).as_a("manager", qualified=True).refit(refurbished=True)
    assert worn.state() == "end_of_life"


def test_a_finding_keeps_what_was_found_when_its_record_is_corrected_or_withdrawn(ring):
    key = ring.log("bolt_check", loose_bolts=True)
    ring.later(1).correct(key, detail=Work(task="bolt_check"))
    assert (states(ring), finding(ring, key).title) == (["undecided"], "Loose or broken bolts")
    decide(ring, key, "repaired")
    ring.withdraw(key)
    assert (states(ring, closed=True), str(finding(ring, key).day)) == (["repaired"], "2025-11-30")


def test_correcting_it_back_does_not_bring_back_an_overtaken_decision(ring):
    key = report(ring, "A click", tag_out=False)
    decide(ring, key, "no_fault")
    ring.correct(key, detail=FaultReport(what="A crack"))
    ring.later(1).correct(key, detail=FaultReport(what="A click"))
    assert states(ring) == ["undecided"]
    assert [it.found.text for it in finding(ring, key).kept] == ["A click", "A crack"]


def test_a_stop_ends_only_with_a_return_to_service(ring):
    key = report(ring)
    ring.later(1).as_a("manager", qualified=True).confirming().withdraw(key)
    assert (states(ring), is_out(ring)) == ([], True)
    put_back(ring)
    assert not is_out(ring)


def test_a_tag_out_ticked_by_mistake_is_its_authors_to_take_back_at_once(ring):
    ring.correct(report(ring), detail=FaultReport(what="Knocks under load"))
    assert (states(ring), is_out(ring)) == (["undecided"], False)


def test_no_machine_returns_on_a_condemned_ring(worn):
    decide(worn, END_OF_LIFE, "hazard")
    decide(worn, END_OF_LIFE, "end_of_life")
    with pytest.raises(Refused, match="at end of life"):
        put_back(worn)
    worn.remove()
    put_back(worn)
    assert not is_out(worn)


def test_history_that_fits_a_hazard_is_stored_and_stops_that_machine(worn):
    decide(worn, END_OF_LIFE, "hazard")
    worn.remove()
    worn.add_machine("CR-2")
    worn.import_csv(f"serial,model,machine,installed\nSB-1,{BALL},CR-2,{worn.today}")
    assert is_out(worn)
    assert audit.check(worn.ctx).problems == []


@pytest.mark.parametrize("at_a_time", [25, 0], ids=["at once", "deferred"])
@pytest.mark.parametrize("on_the_server", [True, False])
def test_only_on_the_server_does_withdrawing_an_import_lift_what_it_raised(
    measured, monkeypatch, at_a_time, on_the_server
):
    monkeypatch.setattr(backlog, "MOST_AT_ONCE", at_a_time)
    manager = measured.as_a("manager")
    batch_id = manager.import_csv(WORN_OUT).batch_id
    notes = withdraw_import((measured if on_the_server else manager).later(1).ctx, batch_id, "Wrong file")
    assert measured.state() == ("ok" if on_the_server else "end_of_life")
    assert ("This lifts" if on_the_server else "until a qualified person closes it") in notes[-1]
    assert audit.check(measured.ctx).problems == []


def test_an_earlier_baseline_is_no_mending_because_its_file_also_edits_the_ring(yard):
    ring = f"serial,model,machine,installed,wear_limit_mm,prior_hours\nSB-1,{BALL},CR-1,2025-01-01,1.5,"
    tests = "serial,date,clearance_mm\nSB-1,"
    yard.import_csv(ring, f"{tests}2025-01-10,0.4\nSB-1,2025-11-01,2.0")
    yard.import_csv(f"{ring}5", f"{tests}2025-01-01,0.52")
    assert [row["state"] for row in answers.wear(yard.ctx)] == ["end_of_life"]


@pytest.mark.parametrize("ruling", ["monitor", "hazard"])
def test_no_ruling_but_no_fault_lifts_a_ruling_of_end_of_life(worn, ruling):
    decide(worn, END_OF_LIFE, "end_of_life")
    worn.as_a("manager", qualified=True).confirming().withdraw(worn.worst)
    decide(worn, END_OF_LIFE, ruling)
    assert (worn.state(), states(worn)) == ("end_of_life", [ruling])
    decide(worn, END_OF_LIFE, "no_fault")
    assert worn.state() == "ok"


def test_withdrawing_no_fault_brings_the_end_of_life_back_though_its_test_has_gone_since(worn):
    worn.measure(0.5)
    made = decide(worn, END_OF_LIFE, "no_fault")
    worn.later(1).withdraw(worn.worst)
    assert worn.state() == "ok"
    worn.as_a("manager", qualified=True).withdraw(made)
    assert (worn.state(), states(worn)) == ("end_of_life", ["undecided"])
    decide(worn, END_OF_LIFE, "no_fault")
    assert worn.state() == "ok"


def test_a_decision_counts_when_it_follows_one_that_was_overtaken_and_withdrawn(ring):
    key = report(ring, tag_out=False)
    made = decide(ring, key, "monitor")
    qualified = ring.later(1).as_a("manager", qualified=True)
    qualified.confirming().withdraw(key)
    qualified.withdraw(made)
    decide(ring, key, "hazard")
    assert states(ring) == ["hazard"]
    with pytest.raises(Refused, match="stands as hazard"):
        put_back(ring)


def test_whoever_would_close_a_hazard_by_confirming_is_told_that_it_is_one(ring):
    key = report(ring, tag_out=False)
    decide(ring, key, "hazard")
    with pytest.raises(Surprising, match="closes a finding on SB-1 that was ruled a hazard"):
        ring.as_a("manager", qualified=True).confirming("").withdraw(key)


def test_a_hazard_outlasts_the_withdrawal_of_its_only_installation(yard):
    yard.fit(meter=0, prior_hours=2000)
    yard.set_life(hours=1000)
    decide(yard, END_OF_LIFE, "hazard")
    installations.withdraw_installation(yard.later(1).ctx, yard.view().fitted.id, "Wrong machine")
    with pytest.raises(Refused, match="stands as a hazard"):
        yard.refit()
    yard.clear("life")
    decide(yard, END_OF_LIFE, "no_fault")
    assert states(yard, closed=True) == ["lifted"]


def test_greasing_closes_nothing_that_a_waiting_import_took_the_evidence_from(worn, monkeypatch):
    monkeypatch.setattr(backlog, "MOST_AT_ONCE", 0)
    monkeypatch.setattr(backlog, "work_through", lambda *_: set())
    worn.import_csv(RAISED)
    worn.as_a("manager", qualified=True).confirming().log("regrease")
    assert (worn.state(), "imported a file" in finding(worn).note) == ("end_of_life", True)
