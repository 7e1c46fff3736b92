"""What its duty means for an installed bearing's standing."""

from collections.abc import Iterator

from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment
from tracker.rules.duty.timeline import open_duties


def duty_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    for duty in open_duties(assessment.facts):
        code = ReasonCode.DUTY_FAILS if duty.rating.verdict == "fail" else ReasonCode.DUTY_REFERRED
        yield StandingReason(code, about=duty.record.id, name=duty.saved.name, day=duty.record.day)
