"""What its duty means for an installed bearing's standing."""

from collections.abc import Iterator

from schemas.events import is_confirmed
from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment
from tracker.rules.duty.timeline import duties_in, in_force, open_duties


def duty_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    for duty in open_duties(assessment.facts):
        code = ReasonCode.DUTY_FAILS if duty.rating.verdict == "fail" else ReasonCode.DUTY_REFERRED
        yield StandingReason(code, about=duty.record.id, name=duty.saved.name, day=duty.record.day)
    installation = assessment.installations[-1]
    erections = installation.meter.last_erections
    if not is_confirmed([event.same_duty for _, event in erections]):
        erected, saved = erections[0][0], in_force(duties_in(assessment.facts, installation.id))
        if saved and saved.record.day < erected.day:
            yield StandingReason(ReasonCode.DUTY_UNCONFIRMED, about=erected.id, day=erected.day)
