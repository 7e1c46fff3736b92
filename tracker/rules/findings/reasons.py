"""What findings and an end of life mean for a bearing's standing."""

from collections.abc import Iterator
from datetime import date

from schemas.findings import END_OF_LIFE, FindingState
from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment
from tracker.rules.facts import BearingFacts
from tracker.rules.findings.findings import Finding, findings_of
from tracker.rules.hours.meter import DAY
from tracker.rules.next_inspection import next_inspection_after


def reasons_of_finding(bearing: BearingFacts, finding: Finding) -> Iterator[StandingReason]:
    def reason(
        code: ReasonCode, day: date, since: date | None = None, until: date | None = None
    ) -> StandingReason:
        return StandingReason(code, since, until, finding.key, finding.title, day)

    if held_to := finding.restricted_by:
        review_on = held_to.review_on or finding.day
        yield StandingReason(ReasonCode.RESTRICTED, None, None, finding.key, held_to.restriction, review_on)
        if finding.state is FindingState.RESTRICTED:
            yield reason(ReasonCode.RESTRICTION_LAPSED, review_on, since=review_on)
    if finding.is_hazard:
        yield reason(ReasonCode.HAZARD, finding.day)
    elif finding.key == END_OF_LIFE:
        return
    elif finding.state is FindingState.UNDECIDED:
        yield reason(ReasonCode.FINDING_UNDECIDED, finding.day)
    elif finding.repair_by:
        yield reason(ReasonCode.REPAIR_PENDING, finding.repair_by, until=finding.repair_by + DAY)
        yield reason(ReasonCode.REPAIR_OVERDUE, finding.repair_by, since=finding.repair_by + DAY)
    elif finding.state is FindingState.MONITOR:
        record, decision = finding.decisions[-1]
        lapses = decision.look_again or next_inspection_after(bearing, record.day)
        yield reason(ReasonCode.MONITORED, record.day, until=lapses)
        if lapses:
            yield reason(ReasonCode.MONITOR_LAPSED, lapses, since=lapses)


def finding_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    if since := assessment.measured.end_of_life_from:
        yield StandingReason(ReasonCode.END_OF_LIFE, since, about=END_OF_LIFE)
    if serial := assessment.facts.resembles:
        yield StandingReason(ReasonCode.MAY_BE_UNFIT_RING, name=serial)
    for finding in findings_of(assessment):
        yield from reasons_of_finding(assessment.facts, finding)
