"""Anyone stops a machine. Only a qualified person starts it again."""

from copy import copy

import pytest

from schemas.errors import Conflict, Forbidden, NotFound, Refused
from schemas.findings import FaultReport
from schemas.tasks import Status
from tests.support.faults import a_return, decide, is_out, put_back, qualified, report, states
from tracker.queries.findings import list_findings
from tracker.queries.fleet import answers, lists
from tracker.services.admin import audit
from tracker.services.records import findings


def test_a_technician_tags_out_and_only_a_qualified_person_returns(ring):
    key = report(ring.as_a("technician"))
    with pytest.raises(Refused, match="undecided"):
        put_back(ring)
    decide(ring, key, "no_fault")
    with pytest.raises(Forbidden):
        put_back(ring, by=ring.as_a("admin"))
    with pytest.raises(NotFound):
        put_back(ring, by=ring.as_a("admin", [ring.add_site("South")], qualified=True))
    assert is_out(ring)
    put_back(ring)
    assert not is_out(ring)
    with pytest.raises(Refused, match="not out of service"):
        put_back(ring)


def test_a_viewer_reports_nothing(ring):
    with pytest.raises(Forbidden):
        report(ring.as_a("viewer"))


def test_a_hazard_stops_the_machine_until_it_is_dealt_with_and_returned(ring):
    key = report(ring, tag_out=False)
    assert not is_out(ring)
    decide(ring, key, "hazard")
    ring.correct(key, detail=FaultReport(what="Only a little noise"))
    with pytest.raises(Refused, match="hazard"):
        put_back(ring)
    decide(ring, key, "repaired")
    assert is_out(ring)
    put_back(ring)
    assert not is_out(ring)


def test_withdrawing_a_hazard_is_not_a_return(ring):
    manager = ring.as_a("manager", qualified=True)
    manager.withdraw(decide(ring, report(ring, tag_out=False), "hazard"))
    (mark,) = a_return(ring).covers
    with pytest.raises(Forbidden, match="return to service"):
        manager.withdraw(mark)
    assert is_out(ring)


def test_a_tag_out_that_arrives_after_the_return_still_counts(ring):
    made_on = ring.today
    decide(ring, report(ring.later(2)), "no_fault")
    put_back(ring)
    report(ring.later(1), "Dropped a load", day=made_on)
    assert is_out(ring)


def test_a_return_covers_nothing_that_its_maker_has_not_seen(ring):
    decide(ring, report(ring), "no_fault")
    given = a_return(ring)
    decide(ring, report(ring, "Dropped a load"), "monitor")
    with pytest.raises(Conflict):
        findings.return_to_service(qualified(ring).ctx, ring.machine, given)
    assert is_out(ring)


def test_a_return_sent_again_lifts_no_later_tag_out(ring):
    decide(ring, report(ring), "no_fault")
    ctx, given = qualified(ring).ctx, a_return(ring)
    findings.return_to_service(ctx, ring.machine, given)
    report(ring, "Again")
    findings.return_to_service(ctx, ring.machine, given)
    assert is_out(ring)


def test_no_unqualified_person_lifts_a_tag_out_through_its_record(ring):
    key = report(ring)
    decide(ring, key, "no_fault")
    ring.withdraw(key)
    assert is_out(ring)
    ring.correct(key, detail=FaultReport(what="Knocks under load"))
    assert is_out(ring)


def test_it_survives_a_new_bearing(ring):
    report(ring)
    ring.remove()
    ring.fit("SB-2")
    assert (is_out(ring), states(ring), answers.wear(ring.ctx)[0]["out_of_service"]) == (
        True,
        ["undecided"],
        True,
    )


def test_a_hazard_in_a_moved_bearing_stops_both_machines_and_each_site_can_decide(ring):
    key, before = report(ring, tag_out=False), copy(ring)
    ring.remove()
    south = ring.add_site("South")
    ring.add_machine(site=south)
    ring.refit()
    decide(ring, key, "hazard", by=ring.as_a("technician", [ring.site], qualified=True))
    assert (is_out(before), is_out(ring)) == (True, True)
    (seen,) = list_findings(ring.as_a("viewer", [south]).ctx)
    assert (seen["machine"], seen["site"]) == (None, "South")
    assert audit.check(ring.ctx).problems == []


def test_scripts_are_told_and_an_earlier_day_is_as_it_was(ring):
    report(ring.later(5))
    for day, expected in (None, (True, 1)), ("2025-12-05", (True, 1)), ("2025-12-04", (False, 0)):
        assert {(it["out_of_service"], it["open_findings"]) for it in ring.due(day)} == {expected}


def test_the_work_list_has_them_after_the_jobs_even_with_nothing_due(ring):
    ring.later(400)
    for name, tag_out, ruling in ("Watched", False, "monitor"), ("Faulty", False, None), ("Out", True, None):
        ring.add_machine(name)
        ring.fit(meter=0)
        key = report(ring, tag_out=tag_out)
        if ruling:
            decide(ring, key, ruling)

    def listed(text=""):
        groups = lists.work_list(ring.ctx, [Status.OVERDUE], text=text).items
        return [(group.machine.machine.name, bool(group.lines)) for group in groups]

    assert listed() == [("CR-1", True), ("Out", False), ("Faulty", False), ("Watched", False)]
    assert [name for _, name in lists.work_alarms(ring.ctx).stopped] == ["Out"]
    assert listed("faulty") == [("Faulty", False)]
