"""Which measurements share a baseline, and how long the ring may have run unmeasured before one."""

from collections.abc import Iterable, Iterator
from math import inf
from typing import NamedTuple, TypeVar

from schemas.limits import Method
from schemas.records import Clearance
from schemas.values import fold
from tracker.rules.facts import BearingFacts, InstallationFacts, RecordFacts
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.hours.readings import HOURS_A_DAY
from tracker.rules.wear.readings import Repeats, as_baseline, disagree, is_well_under, repeats_of

AnyInstallation = TypeVar("AnyInstallation", bound=InstallationFacts)


class Measurement(NamedTuple):
    record: RecordFacts
    installation: MeteredInstallation
    repeats: Repeats


def seat_of(installation: InstallationFacts) -> tuple[int, str]:
    return installation.machine_id, fold(installation.position)


def by_seat(installations: Iterable[AnyInstallation]) -> list[list[AnyInstallation]]:
    """Group installations that follow each other in one position of one machine. They share a baseline."""
    seats: list[list[AnyInstallation]] = []
    for it in installations:
        if seats and seat_of(seats[-1][-1]) == seat_of(it) and not it.refurbished:
            seats[-1].append(it)
        else:
            seats.append([it])
    return seats


def comparable(ring: Iterable[InstallationFacts], installation_id: int | None) -> tuple[set[int], set[int]]:
    """Return the installations that share this one's baseline and, if it began refurbished, those before."""
    before: set[int] = set()
    for seat in by_seat(ring):
        ids = {it.id for it in seat}
        if installation_id in ids:
            return ids, before if seat[0].refurbished else set()
        before |= ids
    return set(), set()


def _order(it: Measurement) -> tuple[object, ...]:
    # Of two at the same hour, the smaller is the baseline and the larger the latest.
    points = as_baseline(it.repeats)
    hours = it.installation.machine_hours(it.record) or ()
    return it.record.day, hours, max(points.values()), sorted(points.items()), it.record.id


def measurements_in(
    records: Iterable[RecordFacts], installations: list[MeteredInstallation], method: Method
) -> list[Measurement]:
    """List one method's measurements in these installations, oldest first."""
    tests = [(it, it.detail) for it in records if isinstance(it.detail, Clearance)]
    found = []
    for installation in installations:
        here = (
            Measurement(record, installation, repeats_of(clearance))
            for record, clearance in tests
            if record.installation_id == installation.id and clearance.method is method
        )
        found += sorted(here, key=_order)
    return found


def _most_hours(
    installation: MeteredInstallation, since: RecordFacts | None, until: RecordFacts | None
) -> float:
    """Return the most that it can have run between two records. None is the fitting, or the removal."""
    day, meter = (
        (until.day, until.meter) if until else (installation.removed_on, installation.meter_at_removal)
    )
    if day is None:
        return 0
    first_day = since.day if since else installation.installed_on
    by_calendar_h = HOURS_A_DAY * max(0, (day - first_day).days) if first_day else inf
    start = installation.machine_hours(since) if since else installation.start
    if start is None:
        return by_calendar_h
    if meter is None and not installation.meter.hours_per_week:
        # An older reading would understate the hours, and pass a late baseline as timely.
        end_h = installation.meter.most_hours_on(day)
    else:
        end_h = (installation.meter.hours_at(day, meter) or start).value
    return min(by_calendar_h, max(0, round(end_h - start.value, 6)))


def _spans(
    seat: list[MeteredInstallation], since: Measurement | None, until: Measurement | None
) -> Iterator[float]:
    ids = [it.id for it in seat]
    first = ids.index(since.installation.id) if since else 0
    last = ids.index(until.installation.id) if until else len(seat) - 1
    for at in range(first, last + 1):
        ends = since.record if since and at == first else None, until.record if until and at == last else None
        yield _most_hours(seat[at], *ends)


def unmeasured_h(
    seat: list[MeteredInstallation], *, since: Measurement | None = None, until: Measurement | None = None
) -> float:
    """Return the most hours that the ring can have run in a seat before one measurement, or after one."""
    return sum(_spans(seat, since, until))


def lost_a_lower_baseline(
    bearing: BearingFacts, seat: list[MeteredInstallation], measurements: list[Measurement], method: Method
) -> bool:
    """Tell whether the baseline is one only because an earlier test, showing less wear, was taken away."""
    first, counted = measurements[0], {it.record.id for it in measurements}
    now = as_baseline(first.repeats)
    for gone in measurements_in(bearing.former_clearances, seat, method):
        if gone.record.day < first.record.day and gone.record.id not in counted:
            was = as_baseline(gone.repeats)
            pairs = [(was[name], mm) for name, mm in now.items() if name in was]
            if method is Method.SETTLING:
                differs = any(disagree(pair) for pair in pairs)
            else:
                differs = any(is_well_under(*it) for it in pairs or [(max(was.values()), max(now.values()))])
            if differs:
                return True
    return False
