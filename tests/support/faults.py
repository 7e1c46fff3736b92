"""Steps for a yard in which something is found. Each is played through the real services."""

from schemas.findings import DecisionIn, FaultReport, ReturnIn
from schemas.records import Visit
from tracker.queries.findings import list_findings, view_finding, view_return
from tracker.services.records import findings, visits


def record(yard, detail, day=None):
    visit = Visit(day=day or yard.today, details=[detail])
    visits.log_work(yard.ctx, yard.bearing, visit)
    return str(visit.id)


def report(yard, what="Knocks under load", tag_out=True, day=None):
    """Returns the record's id, which is the finding's key too."""
    return record(yard, FaultReport(what=what, tag_out=tag_out), day)


def qualified(yard):
    return yard.as_a("technician", qualified=True)


def decision(yard, key, ruling, **given):
    seen = view_finding(yard.ctx, yard.bearing, key).finding.revision
    return DecisionIn(**{"ruling": ruling, "reason": "Examined under load", "seen": seen} | given)


def decide(yard, key, ruling, by=None, **given):
    made = decision(yard, key, ruling, **given)
    findings.decide((by or qualified(yard)).ctx, yard.bearing, key, made)
    return str(made.id)


def a_return(yard):
    covers = [stop.record_id for stop in view_return(yard.ctx, yard.machine).stops]
    return ReturnIn(covers=covers, reason="Turns freely")


def put_back(yard, by=None):
    given = a_return(yard)
    findings.return_to_service((by or qualified(yard)).ctx, yard.machine, given)
    return str(given.id)


def states(yard, closed=False):
    return [each["state"] for each in list_findings(yard.ctx, closed=closed)]


def is_out(yard):
    return bool(yard.machine_view().alerts.stopped)
