"""What its wear means for an installed bearing's standing.

It gives no reason only where each method has a limit, a baseline, and a current, believable measurement.
An end of life is a finding, and a position left unread too long makes the test overdue.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from schemas.standing import ReasonCode, StandingReason
from schemas.wear import Lack, Series, WearState
from schemas.wear_decisions import WearMatter
from tracker.rules.assessment import Assessment
from tracker.rules.facts import BearingFacts
from tracker.rules.wear.decisions import (
    Substitute,
    age_substitute,
    is_watch_seen,
    substitute_for,
    unmeasurable,
)


def _unless(reason: StandingReason, *substitutes: Substitute | None) -> Iterator[StandingReason]:
    """Put a note in the reason's place for as long as the ring is judged by something else."""
    found = max(filter(None, substitutes), key=lambda it: it.until or date.max, default=None)
    if found is None:
        yield reason
        return
    yield _note(found)
    if found.until:
        yield replace(reason, since=max(found.until, reason.since or found.until))


def _note(it: Substitute) -> StandingReason:
    about, name = it.decision.method or "", it.decision.reason
    return StandingReason(ReasonCode.JUDGED_OTHERWISE, None, it.until, about, name, it.record.day)


def _of_series(bearing: BearingFacts, series: Series, excuse: Substitute | None) -> Iterator[StandingReason]:
    def reason(code: ReasonCode, since: date | None = None) -> StandingReason:
        point = series.held or series.last
        day, used = (point.day, point.used) if point else (None, None)
        return StandingReason(code, since, about=series.method, day=day, share=used)

    if series.state is WearState.WARNING:
        yield reason(ReasonCode.WEAR_WARNING)
    elif series.watch_from:
        is_seen = is_watch_seen(bearing, series)
        yield reason(ReasonCode.WATCH_SEEN if is_seen else ReasonCode.WEAR_WATCH, series.watch_from)
    if series.doubt:
        doubted = reason(ReasonCode.WEAR_UNCERTAIN)
        yield replace(doubted, day=series.doubt.against.day, share=None)
    if series.lacks_limit:
        judged_by = substitute_for(bearing, series, WearMatter.NO_LIMIT)
        yield from _unless(reason(ReasonCode.NO_LIMIT), judged_by, excuse)
    if series.lacks is Lack.AS_NEW:
        judged_by = substitute_for(bearing, series, WearMatter.LATE_BASELINE)
        yield from _unless(reason(ReasonCode.LATE_BASELINE), judged_by, excuse)
    if series.oldest_reading is None:
        yield from _unless(reason(ReasonCode.NO_BASELINE), excuse)
    elif series.oldest_reading.installation_id != bearing.installations[-1].id:
        yield from _unless(reason(ReasonCode.WEAR_OUT_OF_DATE), excuse)
    elif series.untold_from:
        yield from _unless(reason(ReasonCode.WEAR_OUT_OF_DATE, series.untold_from), excuse)


def wear_reasons(assessment: Assessment) -> Iterator[StandingReason]:
    bearing, condition = assessment.facts, assessment.condition
    if excuse := unmeasurable(bearing):
        yield _note(excuse)
    for series in condition.series:
        yield from _of_series(bearing, series, excuse)
    for life in condition.lives:
        if life.is_unknown:
            yield StandingReason(ReasonCode.LIFE_UNKNOWN)
        elif life.may_be_older:
            yield from _unless(StandingReason(ReasonCode.LIFE_UNKNOWN, about="age"), age_substitute(bearing))
        if life.warning_from:
            about = "hours" if life.criterion.measure == "hours" else "age"
            yield StandingReason(ReasonCode.LIFE_WARNING, life.warning_from, life.reached_on, about)
