"""What an interval is counted from, and the words that say so."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import chain
from typing import NamedTuple

from schemas.records import Work
from schemas.tasks import Deadline, Task
from schemas.units import day_text, hours_text
from schemas.values import fold
from tracker.rules.facts import BearingFacts, RecordFacts
from tracker.rules.findings.inspections import counted_inspections
from tracker.rules.hours.doubts import UNREAD_AFTER_DAYS
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.hours.meter import DAY, Hours, undated_meter
from tracker.rules.schedule.deadlines import Target, after, deadline, earliest, unknown
from tracker.rules.schedule.gear_grease import is_gear_greasing
from tracker.rules.schedule.intervals import TaskPlan


class Done(NamedTuple):
    """A starting point for an interval: a record, or the installation."""

    day: date | None
    hours: Hours | None
    words: str
    record: RecordFacts | None = None
    not_before: date | None = None
    """Where the day is an estimate, the earliest on which the work can last have been done, if known."""


def done_in(installation: MeteredInstallation, records: list[RecordFacts]) -> list[Done]:
    """Turn the records that belong to this installation into starting points, oldest first."""
    found, here = [], [it for it in records if it.installation_id == installation.id]
    for record in here:
        hours = installation.machine_hours(record)
        at = f" at {hours_text(record.meter)}" if record.meter is not None else ""
        words = f"the record of {day_text(record.day)}{at}"
        not_before = None
        if (told := undated_meter(record)) is not None:
            words = f"the record at {hours_text(told)}, whose day is estimated as {day_text(record.day)}"
            lower = (it.day for it in installation.meter.marks if hours and it.hours < hours.value)
            dated = (it.day for it in here if undated_meter(it) is None)
            not_before = max(filter(None, [installation.installed_on, *lower, *dated]), default=None)
        found.append(Done(record.day, hours, words, record, not_before))
    return sorted(found, key=lambda done: (done.day, done.hours or (), done.words))


def work_on(bearing: BearingFacts, *tasks: str) -> list[RecordFacts]:
    """The records, of any kind, that reset one of these tasks."""
    names = set(map(fold, tasks))
    done: Iterable[RecordFacts] = (it for it in bearing.records if it.detail.task_done != Task.INSPECTION)
    done = chain(done, counted_inspections(bearing)) if Task.INSPECTION in names else done
    is_wanted = cache(lambda task: task and fold(task) in names)
    found = [it for it in done if is_wanted(it.detail.task_done)]
    if any(map(is_gear_greasing, tasks)):
        found += (it for it, work in bearing.of_kind(Work) if work.greasing and work.greasing.gear_greased)
    return found


def installation_start(installation: MeteredInstallation) -> Done:
    day = installation.installed_on
    return Done(
        day, installation.start, f"the installation on {day_text(day)}" if day else "the installation"
    )


def explained(
    plan: TaskPlan, installation: MeteredInstallation, last: Done | None, target: Target, counted: str
) -> Deadline:
    """Turn a target into a deadline whose `why` names the interval and what it is counted from."""
    if last is None and installation.installed_on is None:
        return unknown(plan.task, f"{plan}. There is no record of it, and no installation date.")
    since, first = installation.installed_on, installation.meter.marks[:1]
    if last is None and target.hours and since and first and (first[0].day - since).days > UNREAD_AFTER_DAYS:
        # Registered in mid-life: work that was never recorded is overdue, whatever the usage.
        target = replace(target, hours=target.hours._replace(is_guess=False))
    guessed = last.record if last and last.record and undated_meter(last.record) is not None else None
    unsure_day = None
    if last and guessed and after(plan.interval, guessed.day, None).day:
        # The machine may have stood for any time, so an estimated day cannot show that the task is in date.
        safe = after(plan.interval, last.not_before, None)
        read_on = next((it.day for it in installation.meter.marks if it.day >= guessed.day), guessed.day)
        if safe.day and last.not_before and safe.day > read_on:
            target = target.or_sooner(safe)
            counted += (
                f". The calendar counts from {day_text(last.not_before)}, the earliest it can have been"
            )
        else:
            unsure_day, target = target.day, replace(target, day=None)
            counted += ". It is due until it is done again, or that record is corrected to its true day"
    found = deadline(plan.task, f"{plan}, {counted}.", last.day if last else None, target, installation.meter)
    if unsure_day:
        found = replace(
            found,
            due_from=earliest([found.due_from, found.last_done]),
            overdue_from=earliest([found.overdue_from, unsure_day + DAY]),
            expected_date=earliest([found.expected_date, found.last_done]),
        )
    return replace(found, estimated=True, last_done_is_estimated=True) if guessed else found


def first_at_installation(installation: MeteredInstallation) -> tuple[Target, str]:
    target = Target(day=installation.installed_on, hours=installation.start)
    return target, f"with no record yet; it is first due at {installation_start(installation).words}"
