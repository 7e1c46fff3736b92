"""One method's measurements, set against their baseline and their limits."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from statistics import fmean
from typing import NamedTuple

from schemas.limits import Limit, LimitKind, Limits, Method
from schemas.records import Clearance, Reading, position_angle
from schemas.wear import Series, WearPoint, WearState
from tracker.rules.facts import BearingFacts, RecordFacts
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.hours.readings import HOURS_A_DAY

TIMELY_BASELINE_H = 500
# A preloaded ring has no play when new, and any multiple of that is still nothing.
NEAR_ZERO_MM = 0.05

Measurements = list[tuple[RecordFacts, dict[str, float]]]
Trial = Callable[[dict[str, float]], tuple[WearPoint, WearState]]


class Spot(NamedTuple):
    """A position's baseline and its latest reading."""

    base_mm: float
    now_mm: float


@dataclass(frozen=True, slots=True)
class Start:
    """What is known about the wear before an installation's baseline."""

    carried_mm: float = 0
    unknown: bool = False
    new_mm: float | None = None
    """The play when new, once the baseline no longer shows it."""


def _exact(length: float) -> float:
    """Drop floating-point dust, so that a reading exactly on a limit has reached it."""
    return round(length, 9)


def _measurements(bearing: BearingFacts, installation: MeteredInstallation, method: Method) -> Measurements:
    found = [
        (record, clearance.points_mm())
        for record, clearance in bearing.of_kind(Clearance)
        if record.installation_id == installation.id and clearance.method is method
    ]

    def order(measurement: tuple[RecordFacts, dict[str, float]]) -> tuple[object, ...]:
        # Of two at the same hour, the smaller is the baseline and the larger the latest.
        record, points = measurement
        return (
            record.day,
            installation.machine_hours(record) or (),
            max(points.values()),
            sorted(points.items()),
        )

    return sorted(found, key=order)


def _baseline_is_late(installation: MeteredInstallation, record: RecordFacts | None) -> bool:
    """Tell whether the bearing may have run over 500 h here before this record, or before its removal."""
    day, meter = (
        (record.day, record.meter) if record else (installation.removed_on, installation.meter_at_removal)
    )
    if day is None:
        return False
    most_h = HOURS_A_DAY * (day - installation.installed_on).days if installation.installed_on else None
    if most_h is not None and most_h <= TIMELY_BASELINE_H:
        return False
    if installation.start is None:
        return True
    if meter is None and not installation.meter.hours_per_week:
        # An older reading would understate the hours, and pass a late baseline as timely.
        return installation.meter.most_hours_on(day) - installation.start.value > TIMELY_BASELINE_H
    return (installation.since_fitting_h(day, meter) or 0) > TIMELY_BASELINE_H


def _spots(baseline: dict[str, float], points: dict[str, float], method: Method) -> dict[str, Spot]:
    """Pair each reading with the baseline's at that position, or else with the baseline's largest."""
    spots = {
        position: Spot(baseline[position], mm) for position, mm in points.items() if position in baseline
    }
    others = {position: mm for position, mm in points.items() if position not in baseline}
    if others and method is Method.SETTLING:
        # Gaps at different places differ by design, so they are compared only when there is nothing better.
        largest = max(others, key=lambda position: (others[position], position))
        others = {} if spots else {largest: others[largest]}
    return spots | {position: Spot(max(baseline.values()), mm) for position, mm in others.items()}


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
    from_zero = start.unknown or _exact(limit.mm - spot.base_mm) <= 0
    return at_zero_reading if from_zero else 0, at_zero_reading + limit.mm


def _judged(point: WearPoint, spots: dict[str, Spot], start: Start, limits: Limits) -> WearPoint:
    """Add to the point the limit that it has used most of, at its worst position."""
    uses = []
    for limit in limits.limits:
        for position, spot in spots.items():
            if allowance := _allowance(limit, spot, start):
                none_mm, all_mm = allowance
                increase_mm = point.by_position_mm[position]
                if limit.kind is LimitKind.ABSOLUTE:
                    increase_mm = start.carried_mm + spot.now_mm - spot.base_mm
                uses.append(
                    (max(0.0, _exact((increase_mm - none_mm) / (all_mm - none_mm))), allowance, limit)
                )
    if not uses:
        return point
    used, (none_mm, all_mm), limit = max(uses, key=lambda use: (use[0], -use[1][1]))
    warning_mm = none_mm + (all_mm - none_mm) * limits.warning_percent / 100
    return replace(
        point, limit=limit, used=used, limit_mm=max(0.0, _exact(all_mm)), warning_mm=_exact(warning_mm)
    )


def _increases(spots: dict[str, Spot], carried_mm: float, method: Method) -> dict[str, float]:
    changes = {position: spot.now_mm - spot.base_mm for position, spot in spots.items()}
    return {
        position: _exact(carried_mm + (abs(mm) if method is Method.SETTLING else max(0.0, mm)))
        for position, mm in changes.items()
    }


def _combined(spots: dict[str, Spot], limits: Limits) -> dict[str, Spot]:
    return _opposite_means(spots) if limits.combine == "opposite_mean" else spots


def _points(
    installation: MeteredInstallation,
    baseline: dict[str, float],
    measurements: Measurements,
    start: Start,
    method: Method,
    limits: Limits,
) -> Iterator[WearPoint]:
    as_new_mm = limits.as_new_mm if start.unknown else None
    carried_mm = start.carried_mm
    if as_new_mm is not None:
        start = Start()
    spots: dict[str, Spot] = {}
    from_new: dict[str, Spot] = {}
    for record, points in measurements:
        spots |= _spots(baseline, points, method)  # A position left out keeps its last reading.
        counted = _combined(spots, limits)
        increases = _increases(counted, carried_mm, method)
        if as_new_mm is not None:
            for position, mm in points.items():
                # A ring that was tighter than the maker's figure has worn from what was measured.
                tighter = method is not Method.SETTLING and baseline.get(position, as_new_mm) < as_new_mm
                from_new[position] = Spot(baseline[position] if tighter else as_new_mm, mm)
            counted = _combined(from_new, limits)
            # The maker's figure can add to the wear that was measured, but never take from it.
            increases = {
                position: max(mm, increases.get(position, carried_mm))
                for position, mm in _increases(counted, 0, method).items()
            }
        point = WearPoint(
            record_id=record.id,
            key=record.key,
            day=record.day,
            running_h=installation.running_h(record.day, record.meter),
            installation_id=installation.id,
            increase_mm=max(increases.values()),
            by_position_mm=increases,
            at_least=start.unknown,
        )
        yield _judged(point, counted, start, limits)


def _state(
    last: WearPoint | None, limits: Limits, new_mm: float | None, *, has_baseline: bool
) -> tuple[WearState, str]:
    if last and last.used is not None and last.used >= limits.warning_percent / 100:
        return WearState.END_OF_LIFE if last.reached else WearState.WARNING, ""
    if last is None or not has_baseline:
        also = "" if limits.limits else ", and enter the limit from the machine's manual"
        return WearState.NO_BASELINE, f"Measure the clearance for a baseline{also}."
    if not limits.limits:
        return WearState.NO_LIMIT, "Enter the wear limit from the machine's manual."
    only_multiple = all(limit.kind is LimitKind.MULTIPLE for limit in limits.limits)
    # One position that cannot be judged may be the worn one.
    if last.used is None or (only_multiple and (new_mm or 0) < NEAR_ZERO_MM):
        return WearState.NO_LIMIT, "The baseline is too near zero for a multiple. Enter a limit as a length."
    if last.at_least and any(limit.kind is not LimitKind.ABSOLUTE for limit in limits.limits):
        return WearState.NO_BASELINE, "Wear before the first measurement is unknown. Enter the as-new value."
    return WearState.OK, ""


def _new_mm(start: Start, baseline: dict[str, float], limits: Limits) -> float:
    new_mm = start.new_mm if start.new_mm is not None else min(baseline.values())
    return min(new_mm, limits.as_new_mm) if start.unknown and limits.as_new_mm is not None else new_mm


def _follow_installations(
    bearing: BearingFacts, installations: list[MeteredInstallation], method: Method, limits: Limits
) -> tuple[list[WearPoint], Measurements, Start]:
    """Return every point, the last installation's measurements, and the wear carried to the next one."""
    points: list[WearPoint] = []
    measurements: Measurements = []
    start = Start()
    for installation in installations:
        measurements = _measurements(bearing, installation, method)
        if _baseline_is_late(installation, measurements[0][0] if measurements else None):
            start = replace(start, unknown=True)
        if measurements:
            baseline = measurements[0][1]
            points += _points(installation, baseline, measurements, start, method, limits)
            start = Start(points[-1].increase_mm, points[-1].at_least, _new_mm(start, baseline, limits))
    return points, measurements, start


def series_of(
    bearing: BearingFacts, installations: list[MeteredInstallation], method: Method, limits: Limits
) -> Series:
    """Judge one method's measurements. Pass the installations since the bearing was new or refurbished."""
    points, measurements, start = _follow_installations(bearing, installations, method, limits)
    state, missing = _state(
        points[-1] if points else None, limits, start.new_mm, has_baseline=bool(measurements)
    )
    last_mm = {position: mm for _, each in measurements for position, mm in each.items()}
    baseline_mm = measurements[0][1] if measurements else {}
    return Series(method, limits, state, missing, tuple(points), baseline_mm, last_mm)


def trial_of(
    bearing: BearingFacts,
    installations: list[MeteredInstallation],
    method: Method,
    limits: Limits,
    today: date,
) -> Trial:
    """Return a function that judges unsaved readings, by themselves, as the next measurement."""
    installation, start = (
        installations[-1],
        _follow_installations(bearing, installations[:-1], method, limits)[2],
    )
    record, first = next(
        iter(_measurements(bearing, installation, method)), (RecordFacts("", today, Reading()), {})
    )
    if _baseline_is_late(installation, record):
        start = replace(start, unknown=True)

    def trial(points: dict[str, float]) -> tuple[WearPoint, WearState]:
        point = next(_points(installation, first or points, [(record, points)], start, method, limits))
        new_mm = _new_mm(start, first or points, limits)
        return point, _state(point, limits, new_mm, has_baseline=bool(first))[0]

    return trial
