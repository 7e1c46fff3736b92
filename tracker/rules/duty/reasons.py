"""What its duty means for an installed bearing's standing."""

from collections.abc import Iterator

from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment
from tracker.rules.duty.timeline import duty_alert


def duty_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    if verdict := duty_alert(assessment.facts):
        yield StandingReason(ReasonCode.DUTY_FAILS if verdict == "fail" else ReasonCode.DUTY_REFERRED)
