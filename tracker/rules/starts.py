"""What an interval is counted from, and the words that say so."""

from datetime import date
from typing import NamedTuple

from schemas.records import Work
from schemas.tasks import Deadline
from schemas.units import day_text, hours_text
from schemas.values import fold
from tracker.rules.deadlines import Target, deadline, unknown
from tracker.rules.facts import BearingFacts, Entry
from tracker.rules.hours import Hours
from tracker.rules.life import Run
from tracker.rules.plans import Plan


class Done(NamedTuple):
    """A starting point for an interval: a record, or the installation."""

    day: date | None
    hours: Hours | None
    words: str
    entry: Entry | None = None


def done_in(run: Run, entries: list[Entry]) -> list[Done]:
    """The records of the present installation, oldest first."""
    found = []
    for entry in entries:
        if entry.installation_id == run.stint.id:
            hours = run.machine_hours(entry)
            at = f" at {hours_text(entry.meter)}" if entry.meter is not None else ""
            found.append(Done(entry.day, hours, f"the record of {day_text(entry.day)}{at}", entry))
    return sorted(found, key=lambda done: (done.day, done.hours or (), done.words))


def work_on(bearing: BearingFacts, *tasks: str) -> list[Entry]:
    names = set(map(fold, tasks))
    return [entry for entry, work in bearing.records(Work) if fold(work.task) in names]


def fitting(run: Run) -> Done:
    day = run.stint.installed_on
    return Done(day, run.start, f"the installation on {day_text(day)}" if day else "the installation")


def explained(plan: Plan, run: Run, last: Done | None, target: Target, counted: str) -> Deadline:
    if last is None and run.stint.installed_on is None:
        return unknown(plan.task, f"{plan}. There is no record of it, and no installation date.")
    return deadline(plan.task, f"{plan}, {counted}.", last.day if last else None, target, run.meter)


def first_at_installation(run: Run) -> tuple[Target, str]:
    target = Target(day=run.stint.installed_on, hours=run.start)
    return target, f"with no record yet; it is first due at {fitting(run).words}"
