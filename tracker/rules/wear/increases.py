"""Setting each measurement against its baseline and its limits."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from statistics import fmean
from typing import NamedTuple

from schemas.limits import Limit, LimitKind, Limits, Method
from schemas.positions import position_angle
from schemas.wear import WearPoint
from tracker.rules.facts import RecordFacts
from tracker.rules.wear.measurements import Measurement
from tracker.rules.wear.readings import NEAR_ZERO_MM, as_baseline, as_reading, exact, is_well_under


class Spot(NamedTuple):
    """A position's baseline and its latest reading."""

    base_mm: float
    now_mm: float


@dataclass(frozen=True, slots=True)
class Start:
    """What is known about the wear before a baseline."""

    carried_mm: float = 0
    unknown: bool = False
    new_mm: float | None = None
    """The play when new, once the baseline no longer shows it."""


class Baseline(NamedTuple):
    record: RecordFacts
    mm: dict[str, float]
    late: frozenset[str] = frozenset()
    """The positions whose baseline comes from a later test."""


class Judged(NamedTuple):
    """A measurement, with what was made of it."""

    measurement: Measurement
    point: WearPoint
    baseline: Baseline
    read_mm: dict[str, float]
    warned: frozenset[str]
    """The positions that are at or past the warning level."""
    is_late: bool
    """Whether the ring had run before its baseline, even if an as-new value stands in for that."""


def _spots(baseline: Mapping[str, float], points: Mapping[str, float]) -> dict[str, Spot]:
    """Pair each reading with the baseline's at that position, or else with the baseline's largest."""
    largest_mm = max(baseline.values())
    return {position: Spot(baseline.get(position, largest_mm), mm) for position, mm in points.items()}


def axis_of(position: str) -> int | str:
    """Return a key that opposite positions share, such as 90 for both 90° and 270°."""
    angle = position_angle(position)
    return position if angle is None else angle % 180


def _opposite_means(spots: dict[str, Spot]) -> dict[str, Spot]:
    pairs: dict[object, list[str]] = {}
    for position in spots:
        pairs.setdefault(axis_of(position), []).append(position)
    return {
        "/".join(pair): Spot(fmean(spots[p].base_mm for p in pair), fmean(spots[p].now_mm for p in pair))
        for pair in pairs.values()
    }


def _allowance(limit: Limit, spot: Spot, start: Start) -> tuple[float, float] | None:
    """Return the increases at which none and all of this limit is used, or None if it cannot apply."""
    if limit.kind is LimitKind.INCREASE:
        return 0, limit.mm
    if limit.kind is LimitKind.MULTIPLE:
        new_mm = spot.base_mm if start.new_mm is None else start.new_mm
        return (0, (limit.value - 1) * new_mm) if new_mm >= NEAR_ZERO_MM else None
    at_zero_reading = start.carried_mm - spot.base_mm
    from_zero = start.unknown or exact(limit.mm - spot.base_mm) <= 0
    return at_zero_reading if from_zero else 0, at_zero_reading + limit.mm


def _with_limit(
    point: WearPoint, spots: dict[str, Spot], start: Start, limits: Limits
) -> tuple[WearPoint, frozenset[str]]:
    """Add to the point the limit that it has used most of. Also return the positions that warn."""
    uses = []
    by_position: dict[str, float] = {}
    warned: set[str] = set()
    for limit in limits.limits:
        for position, spot in spots.items():
            if allowance := _allowance(limit, spot, start):
                none_mm, all_mm = allowance
                increase_mm = point.by_position_mm[position]
                if limit.kind is LimitKind.ABSOLUTE:
                    increase_mm = start.carried_mm + spot.now_mm - spot.base_mm
                used = max(0.0, exact((increase_mm - none_mm) / (all_mm - none_mm)))
                uses.append((used, allowance, limit))
                by_position[position] = max(used, by_position.get(position, 0))
                if used >= limits.warning_percent / 100:
                    # A stroke joins two opposite positions, or else a point and a jib direction.
                    warned.update([position, *position.split("/")])
    if not uses:
        return point, frozenset()
    used, (none_mm, all_mm), limit = max(uses, key=lambda use: (use[0], -use[1][1]))
    warning_mm = exact(none_mm + (all_mm - none_mm) * limits.warning_percent / 100)
    point = replace(
        point,
        limit=limit,
        used=used,
        limit_mm=max(0.0, exact(all_mm)),
        warning_mm=warning_mm,
        used_by_position=by_position,
        least_allowance_mm=min((allowance for _, allowance, _ in uses), key=lambda it: it[1]),
    )
    return point, frozenset(warned)


def _increases(spots: dict[str, Spot], carried_mm: float, method: Method) -> dict[str, float]:
    changes = {position: spot.now_mm - spot.base_mm for position, spot in spots.items()}
    return {
        position: exact(carried_mm + (abs(mm) if method is Method.SETTLING else max(0.0, mm)))
        for position, mm in changes.items()
    }


def _combined(spots: dict[str, Spot], limits: Limits) -> dict[str, Spot]:
    return _opposite_means(spots) if limits.combine == "opposite_mean" else spots


def _extended(baseline: Baseline, it: Measurement, method: Method, accepted: Collection[str]) -> Baseline:
    """Give a new settling mark its own baseline. Lower one that a qualified person has overruled."""
    if method is Method.SETTLING:
        # Gaps at different places differ by design, so one is never set against another.
        own = {name: mm for name, mm in as_baseline(it.repeats).items() if name not in baseline.mm}
    elif it.record.key in accepted and baseline.record.key in accepted:
        spots = _spots(baseline.mm, as_reading(it.repeats, method, baseline.mm))
        own = {name: spot.now_mm for name, spot in spots.items() if is_well_under(spot.now_mm, spot.base_mm)}
    else:
        return baseline
    late = baseline.late.union(own if it.record.day > baseline.record.day else ())
    return Baseline(baseline.record, baseline.mm | own, late)


def judged(
    measurements: list[Measurement],
    start: Start,
    method: Method,
    limits: Limits,
    accepted: Collection[str] = (),
    baseline: Baseline | None = None,
) -> Iterator[Judged]:
    """Judge measurements that share a baseline, which is the first of them unless one is given.

    `accepted` has the keys of the measurements that a qualified person has let stand.
    """
    spots: dict[str, Spot] = {}
    from_new: dict[str, Spot] = {}
    for it in measurements:
        record, is_first = it.record, baseline is None
        baseline = _extended(baseline or Baseline(record, as_baseline(it.repeats)), it, method, accepted)
        read_mm = as_reading(it.repeats, method, baseline.mm)
        # A position left out keeps its last reading.
        spots |= _spots(read_mm if is_first else baseline.mm, read_mm)
        before = replace(start, unknown=True) if baseline.late else start
        counted = _combined(spots, limits)
        increases = _increases(counted, start.carried_mm, method)
        if before.unknown and (as_new_mm := limits.as_new_mm) is not None:
            before, from_new = Start(), spots | from_new
            for position, mm in read_mm.items():
                # A ring that was tighter than the maker's figure has worn from what was measured.
                tighter = method is not Method.SETTLING and baseline.mm.get(position, as_new_mm) < as_new_mm
                is_known = tighter or not (start.unknown or position in baseline.late)
                from_new[position] = spots[position] if is_known else Spot(as_new_mm, mm)
            counted = _combined(from_new, limits)
            # The maker's figure can add to the wear that was measured, but never take from it.
            increases = {
                position: max(mm, increases.get(position, start.carried_mm))
                for position, mm in _increases(counted, 0, method).items()
            }
        point = WearPoint(
            record_id=record.id,
            key=record.key,
            day=record.day,
            running_h=it.installation.running_h(record.day, record.meter),
            installation_id=it.installation.id,
            baseline_id=baseline.record.id,
            increase_mm=max(increases.values()),
            by_position_mm=increases,
            at_least=before.unknown,
        )
        point, warned = _with_limit(point, counted, before, limits)
        yield Judged(it, point, baseline, read_mm, warned, start.unknown)
