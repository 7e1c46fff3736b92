"""The demo's faults, and what its qualified person has decided."""

from datetime import timedelta

from schemas.findings import DecisionIn, FaultReport, Ruling
from schemas.limits import Method
from schemas.records import Visit
from schemas.wear_decisions import WearDecisionIn, WearMatter
from tracker.core.context import Context
from tracker.demo.register import INVENTED, Entered
from tracker.queries.bearing import view_bearing
from tracker.queries.findings import view_finding
from tracker.rules.wear.decisions import revision_of
from tracker.services.records import findings, visits
from tracker.services.records.wear_decisions import decide_on_wear

TAGGED_OUT, MONITORED = "MH-01", "HC-04"
WATCH_SEEN = ("EX-13",)


def _report(technician: Context, entered: Entered, days_ago: int, fault: FaultReport) -> None:
    day = entered.on(entered.history.timeline.last) - timedelta(days=days_ago)
    visit = Visit(day=day, details=(fault,), note=INVENTED)
    visits.log_work(technician, entered.bearing_id, visit)


def decide(qualified: Context, bearing_id: int, reason: str, **ruling: object) -> None:
    """Decide the bearing's one finding. `ruling` has the other fields of a `DecisionIn`."""
    (line,) = view_bearing(qualified, bearing_id).alerts.findings
    seen = view_finding(qualified, bearing_id, line.row.key).finding.revision
    decision = DecisionIn.model_validate(ruling | {"reason": f"{INVENTED} {reason}", "seen": seen})
    findings.decide(qualified, bearing_id, line.row.key, decision)


def add_faults(technician: Context, qualified: Context, fleet: dict[str, Entered]) -> None:
    noise = FaultReport(what="Knocks twice a turn when slewing under load.", tag_out=True)
    _report(technician, fleet[TAGGED_OUT], 0, noise)
    weeping = FaultReport(what="Grease weeps from the outer seal on the seaward side.")
    _report(technician, fleet[MONITORED], 6, weeping)
    reason = "The lip is whole and the grease is clean. Look again at each visit."
    decide(qualified, fleet[MONITORED].bearing_id, reason, ruling=Ruling.MONITOR)


def see_watches(qualified: Context, fleet: dict[str, Entered]) -> None:
    reason = f"{INVENTED} The trend is steady, and the next test is booked."
    for bearing_id in (fleet[machine].bearing_id for machine in WATCH_SEEN):
        seen = revision_of(view_bearing(qualified, bearing_id).condition)
        decision = WearDecisionIn(matter=WearMatter.WATCH, method=Method.TILT, reason=reason, seen=seen)
        decide_on_wear(qualified, bearing_id, decision)
