"""The demo's findings: one machine tagged out, and one fault that is being monitored."""

from datetime import timedelta

from schemas.findings import DecisionIn, FaultReport, Ruling
from schemas.records import Visit
from tracker.core.context import Context
from tracker.demo.register import INVENTED, Entered
from tracker.queries.findings import view_finding
from tracker.services.records import findings, visits

TAGGED_OUT, MONITORED = "MH-01", "HC-04"


def _report(technician: Context, entered: Entered, days_ago: int, fault: FaultReport) -> str:
    day = entered.on(entered.history.timeline.last) - timedelta(days=days_ago)
    visit = Visit(day=day, details=(fault,), note=INVENTED)
    visits.log_work(technician, entered.bearing_id, visit)
    return str(visit.id)


def add_faults(technician: Context, qualified: Context, fleet: dict[str, Entered]) -> None:
    noise = FaultReport(what="Knocks twice a turn when slewing under load.", tag_out=True)
    _report(technician, fleet[TAGGED_OUT], 0, noise)
    weeping = FaultReport(what="Grease weeps from the outer seal on the seaward side.")
    bearing_id = fleet[MONITORED].bearing_id
    key = _report(technician, fleet[MONITORED], 6, weeping)
    reason = f"{INVENTED} The lip is whole and the grease is clean. Look again at each visit."
    seen = view_finding(qualified, bearing_id, key).finding.revision
    findings.decide(qualified, bearing_id, key, DecisionIn(ruling=Ruling.MONITOR, reason=reason, seen=seen))
