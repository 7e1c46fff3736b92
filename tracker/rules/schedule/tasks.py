"""What is due on a bearing, and why."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import date

from schemas.records import Storage
from schemas.tasks import Deadline, Interval, Task
from schemas.units import day_text
from schemas.wear import Condition
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation, since_refurbished
from tracker.rules.hours.meter import DAY, Hours
from tracker.rules.schedule.bolt_checks import bolt_check
from tracker.rules.schedule.clearance_checks import clearance_check
from tracker.rules.schedule.deadlines import Target, after, deadline, unknown
from tracker.rules.schedule.event_checks import brought_forward, owed
from tracker.rules.schedule.intervals import TaskPlan, plan_for, plans_in_service
from tracker.rules.schedule.lubricator import not_delivering_since
from tracker.rules.schedule.starting_points import (
    done_in,
    explained,
    first_at_installation,
    installation_start,
    work_on,
)


def _first_interval(interval: Interval) -> Interval:
    return interval.model_copy(update={"every_h": interval.first_h or interval.every_h})


def _recurring(plan: TaskPlan, bearing: BearingFacts, installation: MeteredInstallation) -> Deadline:
    done = done_in(installation, work_on(bearing, plan.task))
    start = done[-1] if done else installation_start(installation)
    target = after(plan.interval if done else _first_interval(plan.interval), start.day, start.hours)
    return explained(plan, installation, done[-1] if done else None, target, f"counted from {start.words}")


def _inspection(plan: TaskPlan, bearing: BearingFacts, installations: list[MeteredInstallation]) -> Deadline:
    """An inspection is of the ring, so taking it off and fitting it again does not put the next one off."""
    present, records = installations[-1], work_on(bearing, plan.task)
    served = since_refurbished(installations)
    where = next((it for it in reversed(served) if done_in(it, records)), served[0])
    if where is present:
        return _recurring(plan, bearing, present)
    last = next(reversed(done_in(where, records)), None)
    start = last or installation_start(where)
    if start.day is None:
        return unknown(plan.task, f"{plan}. There is no record of it, and no date of its first installation.")
    hours = None
    if start.hours and present.start:
        run_h = present.before_h - where.before_h - (start.hours.value - where.counted_from_h)
        hours = Hours(present.start.value - run_h, start.hours.estimated or present.start.estimated)
    target = after(plan.interval if last else _first_interval(plan.interval), start.day, hours)
    return explained(plan, present, last, target, f"counted from {start.words}, before it was fitted here")


def _regrease(plan: TaskPlan, bearing: BearingFacts, installation: MeteredInstallation) -> Deadline:
    done = done_in(installation, work_on(bearing, Task.REGREASE))
    last = done[-1] if done else None
    if last:
        target, counted = after(plan.interval, last.day, last.hours), f"counted from {last.words}"
    else:
        target, counted = first_at_installation(installation)
    returned = max((pause.end for pause in installation.meter.pauses if pause.end), default=None)
    if returned and last and last.day and last.day < returned:
        target = target.or_sooner(Target(day=returned))
        counted += f", and due again on return from lay-up on {day_text(returned)}"
    return explained(plan, installation, last, target, counted)


def _by_hand(
    plan: TaskPlan, bearing: BearingFacts, installation: MeteredInstallation, dry_on: date
) -> Deadline:
    """Nobody knows how long the ring has had no grease, so it is due at once, and then at its interval."""
    why = f"The lubricator was not delivering on {day_text(dry_on)}, so grease by hand until it is mended."
    found = _regrease(plan, bearing, installation)
    if found.last_done and found.last_done >= dry_on:
        return replace(found, why=f"{found.why} {why}")
    at_once = Target(day=max(dry_on, installation.installed_on or dry_on))
    return deadline(plan.task, why, found.last_done, at_once, installation.meter)


def _during_lay_up(deadlines: list[Deadline], since: date) -> list[Deadline]:
    def pause(each: Deadline) -> Deadline:
        if each.task == Task.REGREASE and (each.last_done is None or each.last_done < since):
            why = f"Due as the lay-up starts on {day_text(since)}, to keep the raceway from rusting."
            return Deadline(
                each.task,
                why,
                each.last_done,
                due_date=since,
                expected_date=since,
                due_from=since,
                overdue_from=since + DAY,
            )
        return replace(each, paused=True, why=f"{each.why} Paused by the lay-up since {day_text(since)}.")

    return [pause(each) for each in deadlines]


def stored_since(bearing: BearingFacts) -> date | None:
    """Return the day on which the bearing went into store, if it is a spare there now."""
    if bearing.fitted:
        return None
    removed_on = bearing.installations[-1].removed_on if bearing.installations else None
    # Each storage record names the installation that it follows, so a refit ends it.
    follows = bearing.installations[-1].id if bearing.installations else None
    put_in: Counter[date] = Counter()
    for record, storage in bearing.of_kind(Storage):
        if record.installation_id == follows:
            put_in[record.day] += 1 if storage.stored else -1
    since = None
    for day, balance in sorted(put_in.items()):
        if balance:  # In and out on one day cancel.
            since = (since or day) if balance > 0 else None
    return since and max(since, removed_on or since)


def deadlines_of(
    bearing: BearingFacts,
    installations: list[MeteredInstallation],
    condition: Callable[[], Condition],
    only: str | None = None,
) -> list[Deadline]:
    """Return the deadline of each task of an installed bearing or a stored spare, or `only` of one task.

    The condition is slow to work out, and is asked for only if it is needed.
    """
    if since := stored_since(bearing):
        plan = plan_for(bearing, Task.RUST_PROTECTION.value)
        last = max(
            (record.day for record in work_on(bearing, plan.task) if record.day >= since), default=None
        )
        start = f"the record of {day_text(last)}" if last else f"going into store on {day_text(since)}"
        why = f"{plan}, counted from {start}."
        return [deadline(plan.task, why, last, after(plan.interval, last or since, None), None)]
    if not bearing.fitted:
        return []
    installation = installations[-1]
    deadlines = []
    dry_on = not_delivering_since(bearing, installation) if installation.auto_lubricator else None
    for plan in plans_in_service(bearing, by_hand=bool(dry_on)):
        if only not in (None, plan.task):
            continue
        if plan.task == Task.CLEARANCE:
            deadlines.append(clearance_check(plan, bearing, installation, condition()))
        elif plan.task == Task.BOLT_CHECK:
            deadlines.append(bolt_check(plan, bearing, installation))
        elif plan.task == Task.INSPECTION:
            deadlines.append(_inspection(plan, bearing, installations))
        elif plan.task == Task.REGREASE and dry_on:
            deadlines.append(_by_hand(plan, bearing, installation, dry_on))
        elif plan.task == Task.REGREASE:
            deadlines.append(_regrease(plan, bearing, installation))
        else:
            deadlines.append(_recurring(plan, bearing, installation))
    laid_up_since = installation.meter.laid_up_since
    return [
        brought_forward(it, event, laid_up_since)
        if (event := owed(it.task, bearing, installations, condition))
        else it
        for it in (_during_lay_up(deadlines, laid_up_since) if laid_up_since else deadlines)
    ]
