"""Which of a qualified person's decisions on wear hold, and what is left for them to decide."""

from collections.abc import Iterator
from datetime import date
from hashlib import blake2b
from typing import NamedTuple

from schemas.limits import Method
from schemas.records import Clearance, Verdict
from schemas.wear import Condition, Lack, Series, WearPoint, WearState
from schemas.wear_decisions import WearDecision, WearMatter
from tracker.rules.facts import BearingFacts, RecordFacts
from tracker.rules.next_inspection import next_inspection_after


class Substitute(NamedTuple):
    """A record of what the ring is judged by instead of its clearance against a limit."""

    record: RecordFacts
    decision: WearDecision
    until: date | None
    """The day of the next inspection, once that has been made."""


def _decisions(
    bearing: BearingFacts, matter: WearMatter, method: Method | None
) -> list[tuple[RecordFacts, WearDecision]]:
    found = (it for it in bearing.of_kind(WearDecision) if (it[1].matter, it[1].method) == (matter, method))
    return sorted(found, key=lambda it: (it[0].day, len(it[1].covers), it[0].id))


def accepted_readings(bearing: BearingFacts, method: Method) -> set[str]:
    """Return the keys of the measurements that were before a qualified person who let the latest stand."""
    return {key for _, it in _decisions(bearing, WearMatter.READINGS, method) for key in it.covers}


def lifted_readings(bearing: BearingFacts, points: list[WearPoint]) -> set[str]:
    """Return the keys of the measurements up to a verdict that lifted one of them, which decides them too."""
    keys = {it.key for it in points}
    days = [record.day for record, verdict in bearing.of_kind(Verdict) if not keys.isdisjoint(verdict.covers)]
    return {it.key for it in points if days and it.day <= max(days)}


def is_watch_seen(bearing: BearingFacts, series: Series) -> bool:
    keys = {it.key for it in series.points}
    return any(keys == set(it.covers) for _, it in _decisions(bearing, WearMatter.WATCH, series.method))


def _latest(bearing: BearingFacts, found: list[tuple[RecordFacts, WearDecision]]) -> Substitute | None:
    here = [it for it in found if bearing.fitted and it[0].installation_id == bearing.fitted.id]
    return Substitute(*here[-1], next_inspection_after(bearing, here[-1][0].day)) if here else None


def unmeasurable(bearing: BearingFacts) -> Substitute | None:
    """Return the record that clearance cannot be measured, unless it has been measured since."""
    found = _latest(bearing, _decisions(bearing, WearMatter.UNMEASURABLE, None))
    is_refuted = found and any(it.day > found.record.day for it, _ in bearing.of_kind(Clearance))
    return None if is_refuted else found


def age_substitute(bearing: BearingFacts) -> Substitute | None:
    return _latest(bearing, _decisions(bearing, WearMatter.UNKNOWN_AGE, None))


def substitute_for(bearing: BearingFacts, series: Series, matter: WearMatter) -> Substitute | None:
    """Return what stands in for a limit or an as-new value. The latter holds for one baseline only."""
    found = _decisions(bearing, matter, series.method)
    if matter is WearMatter.LATE_BASELINE and series.last:
        baseline = f"{series.last.baseline_id}/"
        found = [it for it in found if any(key.startswith(baseline) for key in it[1].covers)]
    return _latest(bearing, found)


def open_matters(
    bearing: BearingFacts, condition: Condition, today: date
) -> Iterator[tuple[WearMatter, Method | None]]:
    """Yield what a qualified person can decide today, the most pressing first."""
    if not bearing.fitted:
        return
    for series in condition.series:
        if series.doubt or series.held:
            yield WearMatter.READINGS, series.method
        if series.state_on(today) is WearState.WATCH and not is_watch_seen(bearing, series):
            yield WearMatter.WATCH, series.method
        if series.lacks_limit:
            yield WearMatter.NO_LIMIT, series.method
        if series.lacks is Lack.AS_NEW:
            yield WearMatter.LATE_BASELINE, series.method
    if any(it.may_be_older for it in condition.lives):
        yield WearMatter.UNKNOWN_AGE, None
    yield WearMatter.UNMEASURABLE, None


def revision_of(condition: Condition) -> str:
    """Return a mark that changes with any measurement."""
    keys = sorted(point.key for series in condition.series for point in series.points)
    return blake2b(" ".join(keys).encode(), digest_size=8).hexdigest()
