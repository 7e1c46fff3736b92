"""The spells in which a ring's greasing was overdue, by its records and today's intervals."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from schemas.limits import Level
from schemas.records import Detail, Reading, Work
from schemas.tasks import Status, Task
from schemas.wear import MarkKind, WearMark
from tracker.rules.assessment import Assessment
from tracker.rules.facts import RecordFacts, Settings
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.hours.meter import DAY, USAGE_WINDOW, Meter, undated_meter
from tracker.rules.schedule.deadlines import after, earliest
from tracker.rules.schedule.intervals import plan_for
from tracker.rules.schedule.lubricator import dry_times
from tracker.rules.schedule.on_time import deadline_before, while_in
from tracker.rules.schedule.starting_points import Done, done_in, installation_start, work_on

_OVERDUE = "Greasing overdue"


def _day_passed(meter: Meter, hours: float) -> date | None:
    """Estimate when the meter passed these hours, between the readings on either side."""
    index = bisect_right(meter.marks, hours, key=lambda mark: mark.hours)
    if meter.stated.rates or not 0 < index < len(meter.marks):
        return meter.day_at(hours, past=True)
    was, now = meter.marks[index - 1 : index + 1]
    share = (hours - was.hours) / (now.hours - was.hours)
    return was.day + timedelta(days=round(share * (now.day - was.day).days))


def _is_plain(meter: Meter, last: Done, start: date, end: date) -> bool:
    """Tell whether nothing but the interval sets the deadline between these days."""
    events = (it.day for it, event in meter.events if Task.REGREASE in event.event.tasks)
    is_paused = any(it.start <= end and start <= (it.end or end) for it in meter.pauses)
    is_dated = last.record is not None and undated_meter(last.record) is None
    return is_dated and not is_paused and not any(start <= it <= end for it in events)


def _from(then: Assessment, here: MeteredInstallation, start: date) -> Assessment:
    """Leave out the routine of long before this day, which would only slow a deadline counted from it."""
    meter = here.meter
    index = bisect_right(meter.marks, start - USAGE_WINDOW, key=lambda mark: mark.day)
    if not index or meter.stated.rates or any(it.moved for it in meter.pauses):
        return then
    first = meter.marks[index - 1].day

    def kept(records: Sequence[RecordFacts]) -> tuple[RecordFacts, ...]:
        return tuple(it for it in records if it.day >= first or not _is_routine(it.detail))

    shorter = copy(meter)
    shorter.records = kept(meter.records)
    facts = replace(then.facts, records=kept(then.facts.records))
    return Assessment(facts, {**then.meters, here.machine_id: shorter})


def _is_routine(detail: Detail) -> bool:
    return type(detail) is Work or (type(detail) is Reading and detail.old_meter is None)


def _spell(here: MeteredInstallation, label: str, end: Done, since: date, due_h: float | None) -> WearMark:
    def running_h(hours: float | None) -> float | None:
        return None if hours is None else here.before_h + max(0, hours - here.counted_from_h)

    then = here.meter.hours_at(since)
    is_by_hours = due_h is not None and (_day_passed(here.meter, due_h) or since) <= since
    from_h = due_h if is_by_hours else then.value if then else None
    until_h = running_h(end.hours.value if end.hours else None)
    return WearMark(since, running_h(from_h), label, MarkKind.OVERDUE, end.day, until_h)


def _spells_between(then: Assessment, here: MeteredInstallation, points: list[Done]) -> Iterator[WearMark]:
    """`points` are where greasing by hand starts, each regrease, and where it ends."""
    meter, interval = here.meter, plan_for(then.facts, Task.REGREASE).interval
    for index, (last, end) in enumerate(pairwise(points), 1):
        if not (last.day and end.day) or end.day < last.day:
            continue
        due = after(interval, last.day, last.hours)
        since = due.day + DAY if due.day else None
        # Winding the schedule back is slow, so it is done only where more than the interval counts.
        if not _is_plain(meter, last, last.day, end.day):
            later = {it.record.id for it in points[index:] if it.record}
            found = deadline_before(_from(then, here, last.day), Task.REGREASE, end.day, end.hours, later)
            if found is None or found.status(end.day) is not Status.OVERDUE:
                continue
            since = found.overdue_from
        due_h = None
        if due.hours and end.hours and not due.hours.is_guess and end.hours.value > due.hours.value:
            due_h = due.hours.value
            since = earliest([since, _day_passed(meter, due_h), end.day])
        if since and since <= end.day:
            yield _spell(
                here, _OVERDUE if last.record else "No greasing recorded", end, max(since, last.day), due_h
            )


def _spells_in(then: Assessment, here: MeteredInstallation, today: date) -> Iterator[WearMark]:
    meter, done = here.meter, done_in(here, work_on(then.facts, Task.REGREASE))
    last_day = here.removed_on or (meter.retirement.day if meter.retirement else today)
    closing = Done(last_day, meter.hours_at(last_day, here.meter_at_removal), "")
    if not here.auto_lubricator:
        yield from _spells_between(then, here, [installation_start(here), *done, closing])
        return
    # From its first regrease by hand, the ring is held to the interval as if it had no lubricator.
    *before, fitted = then.facts.installations
    facts = replace(then.facts, installations=(*before, replace(fitted, auto_lubricator=False)))
    by_hand = Assessment(facts, then.meters)
    for dry_on, mended_on in dry_times(then.facts, here):
        start, until = max(dry_on, here.installed_on or dry_on), min(mended_on or last_day, last_day)
        end = closing if until == last_day else Done(until, meter.hours_at(until), "")
        points = [*(it for it in done if it.day and start <= it.day <= until), end]
        since, first = start + DAY, points[0]
        if first.day and since <= first.day:
            yield _spell(here, _OVERDUE, first, since, None)
        yield from _spells_between(by_hand, here, points)


def overdue_spells(
    bearing: Assessment, settings: Mapping[int, Mapping[Level, Settings]], today: date
) -> Iterator[WearMark]:
    """Yield the spells, oldest first, but none while a lubricator delivers. `settings` are by machine."""
    for here in since_refurbished(bearing.installations):
        yield from _spells_in(while_in(bearing, bearing.installations.index(here), settings), here, today)
