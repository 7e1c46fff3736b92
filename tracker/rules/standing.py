"""A bearing's standing. `good` is a conclusion: each part below must find its evidence, or give a reason."""

from collections.abc import Iterator
from dataclasses import dataclass

from schemas.standing import ReasonCode, StandingReason
from tracker.rules.assessment import Assessment
from tracker.rules.duty.reasons import duty_reasons
from tracker.rules.findings.reasons import finding_reasons
from tracker.rules.findings.stops import Stop
from tracker.rules.hours.reasons import hours_reasons
from tracker.rules.schedule.reasons import work_reasons
from tracker.rules.wear.reasons import wear_reasons


@dataclass(frozen=True)
class Circumstances:
    """What bears on a bearing's standing, and is not in its own history."""

    stops: tuple[Stop, ...] = ()
    """Of the machine that it is in."""


def _reasons(assessment: Assessment, circumstances: Circumstances) -> Iterator[StandingReason]:
    for stop in circumstances.stops[:1]:
        yield StandingReason(ReasonCode.OUT_OF_SERVICE, day=stop.day)
    yield from finding_reasons(assessment)
    yield from work_reasons(assessment)
    if not assessment.facts.fitted:
        yield StandingReason(ReasonCode.NOT_INSTALLED)
        return
    yield from wear_reasons(assessment)
    yield from hours_reasons(assessment)
    yield from duty_reasons(assessment)


def standing_reasons(assessment: Assessment, circumstances: Circumstances) -> list[StandingReason]:
    """Every reason, with the days on which it holds. `StandingReport.on` gives the standing on one day."""
    return list(_reasons(assessment, circumstances))
