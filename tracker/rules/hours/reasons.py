"""Whether an installed bearing's hours are known well enough for its standing."""

from collections.abc import Iterator

from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment


def hours_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    meter = assessment.installations[-1].meter
    if meter.hours_per_week:
        yield StandingReason(ReasonCode.HOURS_ESTIMATED)
    elif meter.latest is None:
        yield StandingReason(ReasonCode.METER_NEVER_READ)
