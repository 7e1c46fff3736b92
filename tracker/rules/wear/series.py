"""One method's measurements through a ring's installations, and the state that they give."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date

from schemas.limits import SINGLE_READING, LimitKind, Limits, Method
from schemas.records import Reading
from schemas.wear import Doubt, DoubtKind, Lack, Series, WearPoint, WearState
from tracker.rules.facts import BearingFacts, RecordFacts
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.wear.contradictions import doubt_about, held_warning
from tracker.rules.wear.decisions import accepted_readings, lifted_readings
from tracker.rules.wear.increases import Judged, Start, judged
from tracker.rules.wear.measurements import (
    Measurement,
    by_seat,
    lost_a_lower_baseline,
    measurements_in,
    seat_of,
    unmeasured_h,
)
from tracker.rules.wear.readings import (
    NEAR_ZERO_MM,
    as_baseline,
    as_reading,
    exact,
    is_as_worn,
    is_well_under,
)

TIMELY_BASELINE_H = 500

Trial = Callable[[dict[str, float]], tuple[WearPoint, WearState]]


@dataclass
class _Seat:
    """The ring's stay in one position of one machine."""

    start: Start
    unmeasured_h: float
    """What it may have run since it was new or last measured, when it came here."""
    tests: list[Judged] = field(default_factory=list)
    held: WearPoint | None = None
    doubt: Doubt | None = None


def _new_mm(start: Start, baseline: dict[str, float], limits: Limits) -> float:
    new_mm = start.new_mm if start.new_mm is not None else min(baseline.values())
    return min(new_mm, limits.as_new_mm) if start.unknown and limits.as_new_mm is not None else new_mm


def _late_after(start: Start, hours: float) -> Start:
    return replace(start, unknown=True) if hours > TIMELY_BASELINE_H else start


def _hides_wear(first: Measurement, last: Judged | None, method: Method, limits: Limits) -> bool:
    """Tell whether a baseline is too far above the ring's last reading, or its as-new value, to be timely."""
    known_mm = max(last.read_mm.values()) if last else limits.as_new_mm
    if known_mm is None or method is Method.SETTLING:
        return False
    mm = max(as_baseline(first.repeats).values())
    if last and last.measurement.installation.machine_id == first.installation.machine_id:
        return is_well_under(known_mm, mm)  # It may be the same position under another name.
    return any(it.kind is LimitKind.INCREASE and exact(mm - known_mm) >= it.mm for it in limits.limits)


def _start_at(
    first: Measurement, start: Start, earlier: list[_Seat], method: Method, limits: Limits
) -> Start:
    """Add what a seat's first test shows of earlier wear. Back in a former seat, its baseline there tells."""
    here = seat_of(first.installation)
    former = [it for it in earlier if seat_of(it.tests[0].measurement.installation) == here]
    if former:
        (again,) = judged([first], former[-1].start, method, limits, baseline=former[-1].tests[-1].baseline)
        return replace(start, carried_mm=max(start.carried_mm, again.point.increase_mm))
    last = earlier[-1].tests[-1] if earlier else None
    return replace(start, unknown=True) if _hides_wear(first, last, method, limits) else start


def _seats(
    bearing: BearingFacts, installations: list[MeteredInstallation], method: Method, limits: Limits
) -> Iterator[_Seat]:
    """Follow the ring since it was new or refurbished, carrying its wear from each seat to the next."""
    worn_in = since_refurbished(installations)
    start, hours = Start(), 0 if worn_in and worn_in[0].refurbished else bearing.prior_hours
    accepted = accepted_readings(bearing, method)
    measured: list[_Seat] = []
    for stay in by_seat(worn_in):
        seat = _Seat(start, hours)
        if measurements := measurements_in(bearing.records, stay, method):
            start = _late_after(start, hours + unmeasured_h(stay, until=measurements[0]))
            start = _start_at(measurements[0], start, measured, method, limits)
            if lost_a_lower_baseline(bearing, stay, measurements, method):
                start = replace(start, unknown=True)
            tests = list(judged(measurements, start, method, limits, accepted))
            decided = accepted | lifted_readings(bearing, [it.point for it in tests])
            seat = _Seat(
                start, hours, tests, held_warning(tests, decided), doubt_about(tests, method, decided)
            )
            measured.append(seat)
            last, hours = tests[-1].point, 0
            start = Start(
                max(last.increase_mm, (seat.held or last).increase_mm),
                last.at_least or seat.doubt is not None,
                _new_mm(start, tests[-1].baseline.mm, limits),
            )
        hours += unmeasured_h(stay, since=measurements[-1] if measurements else None)
        yield seat


def _not_renewed(
    bearing: BearingFacts, installations: list[MeteredInstallation], first: Judged, method: Method
) -> Doubt | None:
    """Doubt a refurbishment after which the ring first read as high as it last did before."""
    before = installations[: len(installations) - len(since_refurbished(installations))]
    worn = measurements_in(bearing.records, before, method)
    if not worn or first.point.key in accepted_readings(bearing, method):
        return None
    is_same = is_as_worn(first.read_mm, as_reading(worn[-1].repeats, method, {}), method)
    return Doubt(DoubtKind.NOT_RENEWED, first.point, first.point) if is_same else None


def _lack(seat: _Seat, limits: Limits) -> Lack | None:
    if not seat.tests:
        return Lack.BASELINE
    if not limits.limits:
        return Lack.LIMIT
    last = seat.tests[-1]
    only_multiple = all(limit.kind is LimitKind.MULTIPLE for limit in limits.limits)
    # One position that cannot be judged may be the worn one.
    if last.point.used is None or (
        only_multiple and _new_mm(seat.start, last.baseline.mm, limits) < NEAR_ZERO_MM
    ):
        return Lack.LIMIT_AS_LENGTH
    if last.point.at_least and any(limit.kind is not LimitKind.ABSOLUTE for limit in limits.limits):
        return Lack.AS_NEW
    return None


def _state(measured: _Seat | None, doubt: Doubt | None, lack: Lack | None) -> WearState:
    if measured and (measured.tests[-1].warned or measured.held):
        return WearState.END_OF_LIFE if measured.tests[-1].point.reached else WearState.WARNING
    if doubt:
        return WearState.UNCERTAIN
    return lack.state if lack else WearState.OK


def _oldest_reading(tests: list[Judged]) -> WearPoint:
    """Return the test that last read whichever position of the baseline has waited longest."""
    positions = tests[-1].baseline.mm.keys()
    waiting = set(positions)
    for test in reversed(tests):
        waiting -= test.read_mm.keys()
        # Where the pattern has changed, a test with as many positions stands for the old ones.
        is_whole = positions.isdisjoint(test.read_mm) and len(test.read_mm) >= len(positions)
        if not waiting - {SINGLE_READING} or is_whole:
            return test.point
    return tests[0].point


def series_of(
    bearing: BearingFacts, installations: list[MeteredInstallation], method: Method, limits: Limits
) -> Series:
    seats = list(_seats(bearing, installations, method, limits)) or [_Seat(Start(), 0)]
    here, measured = seats[-1], [it for it in seats if it.tests]
    latest = measured[-1] if measured else None
    doubt = here.doubt
    if here.tests and not doubt:
        doubt = _not_renewed(bearing, installations, measured[0].tests[0], method)
    lack = _lack(here, limits)
    return Series(
        method,
        limits,
        _state(latest, doubt, lack),
        lack,
        points=tuple(test.point for seat in measured for test in seat.tests),
        baseline_mm=here.tests[-1].baseline.mm if here.tests else {},
        last_mm={position: mm for test in here.tests for position, mm in test.read_mm.items()},
        doubt=doubt,
        held=latest.held if latest else None,
        oldest_reading=_oldest_reading(here.tests) if here.tests else None,
    )


def trial_of(
    bearing: BearingFacts,
    installations: list[MeteredInstallation],
    method: Method,
    limits: Limits,
    today: date,
) -> Trial:
    """Return a function that judges unsaved readings, by themselves, as the next measurement."""
    *_, seat = _seats(bearing, installations, method, limits)
    unsaved = Measurement(RecordFacts("", today, Reading()), installations[-1], {})
    start, baseline = seat.start, seat.tests[-1].baseline if seat.tests else None
    if baseline is None:
        stay = by_seat(since_refurbished(installations))[-1]
        start = _late_after(start, seat.unmeasured_h + unmeasured_h(stay, until=unsaved))
    doubt = seat.doubt if seat.doubt and seat.doubt.kind is DoubtKind.UNDER_BASELINE else None

    def trial(points: dict[str, float]) -> tuple[WearPoint, WearState]:
        measurement = unsaved._replace(repeats={position: (mm,) for position, mm in points.items()})
        tried = _Seat(start, 0, list(judged([measurement], start, method, limits, baseline=baseline)))
        return tried.tests[0].point, _state(tried, doubt, _lack(tried, limits) if baseline else Lack.BASELINE)

    return trial
