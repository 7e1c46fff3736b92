"""What condemns a bearing, and what a qualified person has lifted."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from uuid import UUID, uuid5

from schemas.alarms import KeptAlarm, LifeEnd
from schemas.findings import END_OF_LIFE, Decision
from schemas.records import FormerLimit, Verdict
from schemas.wear import Condemnation, Series
from tracker.rules.facts import BearingFacts, RecordFacts
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.wear.life import life_ends
from tracker.rules.wear.series import series_of


def verdict_id(decision_id: UUID | str) -> UUID:
    """The id of the verdict that a decision gives. Only these are UUIDs of version 5."""
    return uuid5(UUID(str(decision_id)), "verdict")


def verdicts_in_force(bearing: BearingFacts) -> list[tuple[RecordFacts, Verdict]]:
    """A decision's verdict goes when it is withdrawn and, if it condemns, when it is replaced.

    On the end of life itself it is not replaced, or else Monitor and Hazard would lift that.
    """
    verdicts = bearing.of_kind(Verdict)
    decided = {record.id for record, _ in verdicts if record.id[13:15] == "-5"}
    if not decided:
        return verdicts
    decisions = sorted(bearing.of_kind(Decision), key=lambda it: it[1].number)
    latest = {decision.finding: record.id for record, decision in decisions}
    live = {str(verdict_id(record.id)) for record, _ in decisions}
    on_life = (record.id for record, decision in decisions if decision.finding == END_OF_LIFE)
    standing = {str(verdict_id(id_)) for id_ in (*latest.values(), *on_life)}
    return [
        (record, verdict)
        for record, verdict in verdicts
        if record.id not in decided or record.id in (standing if verdict.end_of_life else live)
    ]


def _by_measurement(series: Series) -> Iterator[Condemnation]:
    for point in series.points:
        if point.reached:
            end = LifeEnd(
                by="measurement",
                day=point.day,
                record_id=point.record_id,
                method=series.method,
                limit=point.limit,
                used=point.used,
            )
            yield Condemnation(end, point.key)


def _by_former_limits(
    bearing: BearingFacts, installations: list[MeteredInstallation]
) -> Iterator[Condemnation]:
    for record, former in bearing.of_kind(FormerLimit):
        if former.method and former.limits:
            series = series_of(bearing, installations, former.method, former.limits)
            reached = (it for it in _by_measurement(series) if it.end.record_id in former.measurements)
            yield from (replace(it, former=former) for it in reached)
        elif former.life and former.through:
            end = min(life_ends(former.life, bearing, installations), key=lambda it: it.day, default=None)
            if end and end.day <= former.through:
                yield Condemnation(end, record.key, former=former)


def _on_record(bearing: BearingFacts, installations: list[MeteredInstallation]) -> Iterator[Condemnation]:
    """The verdicts and kept alarms since the bearing was last refurbished."""
    worn_in = since_refurbished(installations)
    renewed_on = worn_in[0].installed_on if worn_in and worn_in[0].refurbished else None
    for record, verdict in verdicts_in_force(bearing):
        is_since = renewed_on is None or record.day > renewed_on or record.installation_id == worn_in[0].id
        if verdict.end_of_life and is_since:
            yield Condemnation(LifeEnd(by="verdict", day=record.day, record_id=record.id), record.key)
    before = {it.id for it in installations} - {it.id for it in worn_in}
    for record, kept in bearing.of_kind(KeptAlarm):
        if isinstance(kept.found, LifeEnd) and record.installation_id not in before:
            yield Condemnation(kept.found, record.key, kept=kept)


def _is_closed(kept: KeptAlarm | None, covered: set[str]) -> bool:
    return kept is not None and kept.closed and (not kept.lifted_as or kept.lifted_as in covered)


def condemnations_of(
    bearing: BearingFacts,
    installations: list[MeteredInstallation],
    series: list[Series],
    lives: Iterable[LifeEnd],
) -> tuple[tuple[Condemnation, ...], tuple[Condemnation, ...]]:
    """Those that stand and those that were lifted, oldest first. `lives` are of the limits in force."""
    found = [each for one in series for each in _by_measurement(one)]
    found += [*_by_former_limits(bearing, installations), *_on_record(bearing, installations)]
    # While the latest measurement is past a limit in force, no verdict lifts it.
    in_force = {one.last.key for one in series if one.last and one.last.reached}
    found = [replace(each, key=None) if each.key in in_force else each for each in found]
    found += map(Condemnation, lives)
    found.sort(key=lambda it: (it.since, it.name))
    covered = {key for _, verdict in verdicts_in_force(bearing) for key in verdict.covers}
    lifted = tuple(it for it in found if it.key in covered or _is_closed(it.kept, covered))
    return tuple(it for it in found if it not in lifted), lifted
