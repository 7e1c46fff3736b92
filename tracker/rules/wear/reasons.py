"""What its wear means for an installed bearing's standing."""

from collections.abc import Iterator

from schemas.standing import ReasonCode, StandingReason
from schemas.wear import WearState
from tracker.rules.assessment import Assessment

_CODES = {
    WearState.WARNING: ReasonCode.WEAR_WARNING,
    WearState.NO_LIMIT: ReasonCode.NO_LIMIT,
    WearState.NO_BASELINE: ReasonCode.NO_BASELINE,
}


def wear_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    for series in assessment.condition.series:
        day, used = (series.last.day, series.last.used) if series.last else (None, None)
        if code := _CODES.get(series.state):
            yield StandingReason(code, about=series.method, day=day, share=used)
        if series.watch_from:
            yield StandingReason(
                ReasonCode.WEAR_WATCH, series.watch_from, about=series.method, day=day, share=used
            )
