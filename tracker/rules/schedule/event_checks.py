"""The checks that an event makes due. They are owed by the ring, so refitting it does not settle them."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from schemas.events import EventKind
from schemas.tasks import Deadline, Task
from schemas.units import day_text
from schemas.wear import Condition
from tracker.rules.events import events_of
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.hours.meter import DAY, undated_meter
from tracker.rules.schedule.clearance_checks import measured_in_full_on
from tracker.rules.schedule.deadlines import earliest
from tracker.rules.schedule.intervals import plans_in_service
from tracker.rules.schedule.starting_points import work_on

_ALSO_SETTLED_BY: dict[str, tuple[str, ...]] = {
    Task.BOLT_CHECK: (Task.BOLTS_REPLACED,),
    Task.LUBRICATOR_CHECK: (Task.REGREASE,),
}


class Owed(NamedTuple):
    """The event that a task has not been done since."""

    day: date
    event: EventKind


def _asked_as(task: str, bearing: BearingFacts) -> str:
    """Where nobody greases by hand, the lubricator's check stands for the regrease."""
    if task == Task.LUBRICATOR_CHECK and all(it.task != Task.REGREASE for it in plans_in_service(bearing)):
        return Task.REGREASE
    return task


def owed(
    task: str,
    bearing: BearingFacts,
    installations: list[MeteredInstallation],
    condition: Callable[[], Condition],
) -> Owed | None:
    """Return the earliest event that still calls for this task on an installed ring."""
    events = events_of(since_refurbished(installations))
    asking = [
        Owed(it.day, event.event) for it, event in events if _asked_as(task, bearing) in event.event.tasks
    ]
    if not asking:
        return None
    if task == Task.CLEARANCE:
        done = measured_in_full_on(bearing, condition())
    else:
        # Work whose day is only an estimate cannot show that it came afterwards.
        work = work_on(bearing, task, *_ALSO_SETTLED_BY.get(task, ()))
        done = max((it.day for it in work if undated_meter(it) is None), default=date.min)
    return min((it for it in asking if it.day > done), default=None)


def brought_forward(deadline: Deadline, by: Owed, laid_up_since: date | None) -> Deadline:
    """Make a task due on its event's day. A lay-up pauses it only if that began after the event."""
    why = f"{deadline.why} Due at once after the {by.event.noun} of {day_text(by.day)}."
    if laid_up_since and by.day >= laid_up_since and deadline.paused:
        deadline = Deadline(deadline.task, why, deadline.last_done)
        why = f"Due at once after the {by.event.noun} of {day_text(by.day)}, although it is laid up."
    return replace(
        deadline,
        why=why,
        due_date=earliest([deadline.due_date, by.day]),
        expected_date=earliest([deadline.expected_date, by.day]),
        due_from=earliest([deadline.due_from, by.day]),
        overdue_from=earliest([deadline.overdue_from, by.day + DAY]),
    )
