"""What is due on a bearing, and why."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from schemas.records import Clearance, Storage, Work
from schemas.tasks import Deadline, Interval, Task
from schemas.units import day_text, hours_text
from schemas.values import fold
from schemas.wear import Condition, WearState
from tracker.rules.deadlines import Target, after, deadline, unknown
from tracker.rules.facts import BearingFacts, Entry
from tracker.rules.hours import Hours
from tracker.rules.life import Run
from tracker.rules.plans import FIRST_BOLT_CHECK_H, Plan, plan_for, plans_in_service
from tracker.rules.readings import HOURS_A_DAY, tidy

SETTLED_SHARE = 0.8
# Where the meter has never been read, a check this long after fitting is taken to be late enough.
SETTLED_UNREAD = timedelta(days=30)
WHEN_WORN = {
    WearState.WARNING: Interval(every_h=300, every_months=3),
    WearState.END_OF_LIFE: Interval(every_h=100, every_months=1),
}


class Done(NamedTuple):
    """A starting point for an interval: a record, or the installation."""

    day: date | None
    hours: Hours | None
    words: str
    entry: Entry | None = None


def _done(run: Run, entries: list[Entry]) -> list[Done]:
    """The records of the present installation, oldest first."""
    found = []
    for entry in entries:
        if entry.installation_id == run.stint.id:
            hours = run.machine_hours(entry)
            at = f" at {hours_text(entry.meter)}" if entry.meter is not None else ""
            found.append(Done(entry.day, hours, f"the record of {day_text(entry.day)}{at}", entry))
    return sorted(found, key=lambda done: (done.day, done.hours or (), done.words))


def _work(bearing: BearingFacts, *tasks: str) -> list[Entry]:
    names = set(map(fold, tasks))
    return [entry for entry, work in bearing.records(Work) if fold(work.task) in names]


def _fitting(run: Run) -> Done:
    day = run.stint.installed_on
    return Done(day, run.start, f"the installation on {day_text(day)}" if day else "the installation")


def _deadline(plan: Plan, run: Run, last: Done | None, target: Target, counted: str) -> Deadline:
    if last is None and run.stint.installed_on is None:
        return unknown(plan.task, f"{plan}. There is no record of it, and no installation date.")
    return deadline(plan.task, f"{plan}, {counted}.", last.day if last else None, target, run.meter)


def _first_at_installation(run: Run) -> tuple[Target, str]:
    target = Target(day=run.stint.installed_on, hours=run.start)
    return target, f"with no record yet; it is first due at {_fitting(run).words}"


def _first_interval(interval: Interval) -> Interval:
    return interval.model_copy(update={"every_h": interval.first_h or interval.every_h})


def _recurring(plan: Plan, bearing: BearingFacts, run: Run) -> Deadline:
    done = _done(run, _work(bearing, plan.task))
    start = done[-1] if done else _fitting(run)
    target = after(plan.interval if done else _first_interval(plan.interval), start.day, start.hours)
    return _deadline(plan, run, done[-1] if done else None, target, f"counted from {start.words}")


def _regrease(plan: Plan, bearing: BearingFacts, run: Run) -> Deadline:
    done = _done(run, _work(bearing, Task.REGREASE))
    last = done[-1] if done else None
    if last:
        target, counted = after(plan.interval, last.day, last.hours), f"counted from {last.words}"
    else:
        target, counted = _first_at_installation(run)
    returned = max((pause.end for pause in run.meter.pauses if pause.end), default=None)
    if returned and last and last.day and last.day < returned:
        target = target.or_sooner(Target(day=returned))
        counted += f", and due again on return from lay-up on {day_text(returned)}"
    return _deadline(plan, run, last, target, counted)


def _bolt_check(plan: Plan, bearing: BearingFacts, run: Run) -> Deadline:
    first_h = plan.interval.first_h or min(FIRST_BOLT_CHECK_H, plan.interval.every_h or FIRST_BOLT_CHECK_H)
    again_h = min(FIRST_BOLT_CHECK_H, first_h, plan.interval.every_h or first_h)
    settled_h = tidy(first_h * SETTLED_SHARE)
    every_h: float | None
    replaced = _done(run, _work(bearing, Task.BOLTS_REPLACED))
    checks = _done(run, _work(bearing, Task.BOLT_CHECK))
    fitted = replaced[-1] if replaced else _fitting(run)

    def counts(check: Done) -> bool:
        # A joint settles in its first hours of work, so an early check proves nothing.
        if fitted.day and check.day and HOURS_A_DAY * ((check.day - fitted.day).days + 1) < settled_h:
            return False  # Whatever an old reading makes of the hours between them.
        if fitted.hours and check.hours:
            return tidy(check.hours.value - fitted.hours.value) >= settled_h
        return not (fitted.day and check.day) or check.day - fitted.day >= SETTLED_UNREAD

    def found_loose(check: Done) -> bool:
        return bool(check.entry and isinstance(check.entry.detail, Work) and check.entry.detail.loose_bolts)

    counted = sorted(
        filter(counts, checks), key=lambda check: (check.day, check.hours or (), found_loose(check))
    )
    last = max(replaced + checks, key=lambda done: done.day or date.min, default=None)
    if not counted:
        start, every_h = fitted, first_h
        words = f"the first check counted from {fitted.words}" + (" (bolts replaced)" if replaced else "")
        if any(check.day and check.day >= (fitted.day or check.day) for check in checks):
            words += f"; a check within {hours_text(settled_h)} of that does not count"
    else:
        start, every_h = counted[-1], again_h if found_loose(counted[-1]) else plan.interval.every_h
        words = f"counted from {start.words}"
        if found_loose(start):
            words += f", which found loose or broken bolts and brings it forward to {hours_text(again_h)}"
    if not counted and not replaced and run.stint.installed_on is None:
        last = None
    # Any check resets the calendar, or an idle machine could never be brought up to date.
    interval = plan.interval.model_copy(update={"every_h": every_h})
    return _deadline(plan, run, last, after(interval, (last or start).day, start.hours), words)


def _clearance(plan: Plan, bearing: BearingFacts, run: Run, condition: Condition) -> Deadline:
    # The methods are separate series: measuring a sound one says nothing about the worst.
    worst = next((one for one in condition.series if one.last and one.last.used is not None), None)
    measured = bearing.records(Clearance)
    done = _done(run, [entry for entry, clearance in measured if worst and clearance.method is worst.method])
    which = f" ({worst.method})" if worst and done and len(condition.series) > 1 else ""
    if not done and not (worst and worst.state in WHEN_WORN):
        done = _done(run, [entry for entry, _ in measured])
    if not done:
        return _deadline(plan, run, None, *_first_at_installation(run))
    last = done[-1]
    target, counted = after(plan.interval, last.day, last.hours), f"counted from {last.words}{which}"
    ends = condition.end_of_life_from
    known_until = max([entry.day for entry in bearing.entries] + [mark.day for mark in run.meter.marks[-1:]])
    state = condition.state(known_until)
    if state in WHEN_WORN:
        target = target.or_sooner(after(WHEN_WORN[state], last.day, last.hours))
        counted += f"; at {state.label.lower()}, at least {WHEN_WORN[state]}"
    if ends and state is not WearState.END_OF_LIFE:
        monthly = after(WHEN_WORN[WearState.END_OF_LIFE], last.day, None)
        target = target.or_sooner(Target(max(ends, monthly.day or ends), monthly.notice))
    return _deadline(plan, run, last, target, counted)


def _during_lay_up(deadlines: list[Deadline], since: date) -> list[Deadline]:
    def pause(each: Deadline) -> Deadline:
        if each.task == Task.REGREASE and (each.last_done is None or each.last_done < since):
            why = f"Due as the lay-up starts on {day_text(since)}, to keep the raceway from rusting."
            return Deadline(
                each.task, why, each.last_done, due_date=since, expected_date=since, due_from=since
            )
        return replace(each, paused=True, why=f"{each.why} Paused by the lay-up since {day_text(since)}.")

    return [pause(each) for each in deadlines]


def stored_since(bearing: BearingFacts) -> date | None:
    """When the bearing went into store, if it is a spare there now."""
    if bearing.fitted:
        return None
    removed_on = bearing.stints[-1].removed_on if bearing.stints else None
    # Each storage record names the installation that it follows, so a refit ends it.
    follows = bearing.stints[-1].id if bearing.stints else None
    put_in: Counter[date] = Counter()
    for entry, storage in bearing.records(Storage):
        if entry.installation_id == follows:
            put_in[entry.day] += 1 if storage.stored else -1
    since = None
    for day, balance in sorted(put_in.items()):
        if balance:  # In and out on one day cancel.
            since = (since or day) if balance > 0 else None
    return since and max(since, removed_on or since)


def deadlines_of(bearing: BearingFacts, runs: list[Run], condition: Condition) -> list[Deadline]:
    if since := stored_since(bearing):
        plan = plan_for(bearing, Task.RUST_PROTECTION.value)
        last = max((entry.day for entry in _work(bearing, plan.task) if entry.day >= since), default=None)
        start = f"the record of {day_text(last)}" if last else f"going into store on {day_text(since)}"
        why = f"{plan}, counted from {start}."
        return [deadline(plan.task, why, last, after(plan.interval, last or since, None), None)]
    if not bearing.fitted:
        return []
    run = runs[-1]
    deadlines = []
    for plan in plans_in_service(bearing):
        if plan.task == Task.CLEARANCE:
            deadlines.append(_clearance(plan, bearing, run, condition))
        elif plan.task == Task.BOLT_CHECK:
            deadlines.append(_bolt_check(plan, bearing, run))
        else:
            deadlines.append((_regrease if plan.task == Task.REGREASE else _recurring)(plan, bearing, run))
    return _during_lay_up(deadlines, run.meter.laid_up_since) if run.meter.laid_up_since else deadlines
