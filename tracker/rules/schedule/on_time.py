"""Whether work was done on time: each record is set against the deadline as it stood just before it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from schemas.limits import Level
from schemas.records import LayUp
from schemas.tasks import Deadline, Status, Task
from tracker.rules.assessment import Assessment
from tracker.rules.facts import BearingFacts, InstallationFacts, RecordFacts, Settings
from tracker.rules.hours.meter import Hours, Meter
from tracker.rules.schedule.bolt_checks import resets_deadline
from tracker.rules.schedule.intervals import plan_for, plans_in_service
from tracker.rules.schedule.starting_points import work_on


class Job(NamedTuple):
    """A record that reset a deadline."""

    task: str
    day: date
    machine_id: int | None
    """None for work on a spare."""
    on_time: bool
    unread: bool
    """It is on time by what is known, but the meter was due to be read and was not."""


class _Moment(NamedTuple):
    """When a record was made. Within its day, only the meter tells what came first."""

    day: date
    hours: float
    meter: Meter | None

    def knows(self, day: date, value: float | None) -> bool:
        if day != self.day or value is None or self.meter is None:
            return day <= self.day
        hours = self.meter.hours_at(day, value)
        return hours is None or hours.value <= self.hours

    def installation(self, it: InstallationFacts) -> InstallationFacts:
        if it.removed_on and not self.knows(it.removed_on, it.meter_at_removal):
            return replace(it, removed_on=None, meter_at_removal=None)
        return it

    def meter_then(self, installations: Sequence[InstallationFacts]) -> Meter:
        """The timeline up to this moment. Work on the day of a lay-up was done before it began."""
        day, every = self.day, self.meter.records if self.meter else ()
        records = [it for it in every if it.day < day]
        today = (it for it in every if it.day == day and not (type(it.detail) is LayUp and it.detail.laid_up))
        records += (it for it in today if self.knows(day, it.meter))
        fitted = (it for it in installations if self.knows(it.installed_on or date.min, it.meter_at_install))
        return Meter(records, [self.installation(it) for it in fitted])


def _moment_of(record: RecordFacts, meter: Meter | None) -> _Moment:
    hours = meter.hours_at(record.day, record.meter) if meter else None
    return _Moment(record.day, hours.value if hours else 0, meter)


def _work(facts: BearingFacts, task: str) -> list[RecordFacts]:
    return work_on(facts, task, Task.BOLTS_REPLACED) if task == Task.BOLT_CHECK else work_on(facts, task)


def _resets(task: str, record: RecordFacts, before: Assessment) -> bool:
    """Tell apart a bolt check that came too early, and a clearance test that left out a position."""
    if task not in (Task.BOLT_CHECK, Task.CLEARANCE):
        return True
    after = Assessment(replace(before.facts, records=(*before.facts.records, record)), before.meters)
    if before.owed(task) and not after.owed(task):
        return True
    if task == Task.BOLT_CHECK:
        return resets_deadline(plan_for(after.facts, task), after.facts, after.installations[-1], record)
    return any(it.oldest_reading and it.oldest_reading.day == record.day for it in after.measured.series)


def _facts_before(facts: BearingFacts, moment: _Moment, later: set[str]) -> BearingFacts:
    def known(records: Sequence[RecordFacts]) -> tuple[RecordFacts, ...]:
        return tuple(it for it in records if it.day <= moment.day and it.id not in later)

    return replace(
        facts,
        records=known(facts.records),
        former_clearances=known(facts.former_clearances),
        position_duties={id_: known(its) for id_, its in facts.position_duties.items()},
    )


def deadline_before(
    now: Assessment, task: str, day: date, hours: Hours | None, later: set[str]
) -> Deadline | None:
    """Work out a fitted ring's deadline as it stood on this day and hours, without the records in `later`."""
    machine_id = now.facts.installations[-1].machine_id
    moment = _Moment(day, hours.value if hours else 0, now.meters[machine_id])
    meter = moment.meter_then(now.meters[machine_id].installations)
    return Assessment(_facts_before(now.facts, moment, later), {**now.meters, machine_id: meter}).deadline(
        task
    )


def while_in(bearing: Assessment, index: int, settings: Mapping[int, Mapping[Level, Settings]]) -> Assessment:
    """Assess the bearing as if it were still in one of its installations. `settings` are by machine."""
    *before, here = bearing.facts.installations[: index + 1]
    then = replace(
        bearing.facts,
        installations=(*before, replace(here, removed_on=None, meter_at_removal=None)),
        settings=settings.get(here.machine_id, bearing.facts.settings),
    )
    return Assessment(then, bearing.meters)


def _jobs_on(
    task: str, now: Assessment, place: Sequence[InstallationFacts], start: date, end: date
) -> Iterator[Job]:
    """Judge one task's records in the bearing's last installation or, for a spare, since it."""
    facts, fitted = now.facts, now.facts.fitted
    last_id = facts.installations[-1].id if facts.installations else None
    meter = now.meters[fitted.machine_id] if fitted else None
    own = {it.id: it for it in _work(facts, task) if it.installation_id == last_id and start <= it.day <= end}
    timed = [(_moment_of(it, meter), it) for it in own.values()]
    timed.sort(key=lambda it: (it[0][:2], it[1].id))
    counted = None
    for index, (moment, record) in enumerate(timed):
        # The same day and hours again is the same job, entered twice.
        if moment[:2] == counted:
            continue
        meters = {**now.meters, fitted.machine_id: moment.meter_then(place)} if fitted else now.meters
        before = Assessment(_facts_before(facts, moment, {it.id for _, it in timed[index:]}), meters)
        if _resets(task, record, before) and (deadline := before.deadline(task)):
            counted = moment[:2]
            on_time = deadline.status(record.day) is not Status.OVERDUE
            is_asked = not deadline.paused and (deadline.read_meter_from or date.max) <= record.day
            unread = on_time and is_asked and bool(meter and not meter.is_read_near(record.day))
            yield Job(task, record.day, fitted.machine_id if fitted else None, on_time, unread)


def jobs_done(
    bearing: Assessment,
    installations: Mapping[int, Sequence[InstallationFacts]],
    settings: Mapping[int, Mapping[Level, Settings]],
    start: date,
    end: date,
) -> Iterator[Job]:
    """Yield the jobs of a period. `installations` and `settings` are by machine, for each that it was in."""
    facts = bearing.facts
    for count in range(len(facts.installations) + 1):
        been_in = facts.installations[:count]
        if not been_in or been_in[-1].removed_on:
            spare = Assessment(replace(facts, installations=been_in), bearing.meters)
            yield from _jobs_on(Task.RUST_PROTECTION.value, spare, (), start, end)
        if been_in:
            here = been_in[-1]
            fitted, until = while_in(bearing, count - 1, settings), min(end, here.removed_on or end)
            for plan in plans_in_service(fitted.facts, by_hand=True):
                yield from _jobs_on(plan.task, fitted, installations[here.machine_id], start, until)
