"""What its duty means for an installed bearing's standing."""

from collections.abc import Iterator

from schemas.events import in_doubt
from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment
from tracker.rules.duty.timeline import duties_in, in_force, open_duties
from tracker.rules.hours.doubts import ANSWER_HOLDS


def duty_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    for duty in open_duties(assessment.facts):
        code = ReasonCode.DUTY_FAILS if duty.rating.verdict == "fail" else ReasonCode.DUTY_REFERRED
        yield StandingReason(code, about=duty.record.id, name=duty.saved.name, day=duty.record.day)
    installation = assessment.installations[-1]
    erections = installation.meter.erections
    if erections and (saved := in_force(duties_in(assessment.facts, installation.id))):
        since = [it for it in erections if it[0].day > saved.record.day]
        if (at := in_doubt([(it.day, event.same_duty) for it, event in since])) is not None:
            erected, event = since[at]
            # A no stands until the duty is entered. What nobody answered in a year, nobody can.
            until = erected.day + ANSWER_HOLDS if event.same_duty is None else None
            yield StandingReason(ReasonCode.DUTY_UNCONFIRMED, None, until, erected.id, day=erected.day)
