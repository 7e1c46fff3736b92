"""Whether an installed bearing's hours are known well enough for its standing."""

from collections.abc import Iterator

from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment
from tracker.rules.hours.installations import is_estimated


def hours_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    installation = assessment.installations[-1]
    meter = installation.meter
    yield from meter.doubts
    if clash := meter.contradiction:
        yield StandingReason(ReasonCode.METER_CONTRADICTED, day=clash.later.day)
    elif installation.start is None and installation.meter_at_install is not None:
        yield StandingReason(ReasonCode.METER_CONTRADICTED, day=meter.latest and meter.latest.day)
    if not (meter.hours_per_week or meter.latest):
        yield StandingReason(ReasonCode.METER_NEVER_READ)
    elif is_estimated(assessment.installations) or any(each.estimated for each in assessment.deadlines):
        yield StandingReason(ReasonCode.HOURS_ESTIMATED)
    if meter.latest and not meter.usage_h_per_day:
        for each in assessment.deadlines:
            # On a machine with a meter, only a guess leaves the hours that are left untold.
            is_guess = each.hours_left is None and not each.paused
            if is_guess and each.due_meter is not None and each.due_meter < meter.latest.value.meter:
                yield StandingReason(ReasonCode.USAGE_UNKNOWN, about=each.task)
