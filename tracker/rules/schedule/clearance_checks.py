"""When the clearance is next measured. Each method has its own deadline, and the earliest counts."""

from dataclasses import replace
from datetime import date
from functools import reduce
from typing import NamedTuple

from schemas.records import Clearance
from schemas.tasks import Deadline, Interval, Task
from schemas.units import day_text
from schemas.wear import Condition, Series, WearState
from tracker.rules.duty.timeline import heavier_duties
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.hours.meter import DAY, Hours
from tracker.rules.schedule.deadlines import Target, after, deadline, earliest
from tracker.rules.schedule.intervals import TaskPlan, plan_for
from tracker.rules.schedule.starting_points import Done, done_in, explained, first_at_installation
from tracker.rules.wear.decisions import Substitute, unmeasurable

WHEN_WORN = {
    WearState.WARNING: Interval(every_h=300, every_months=3),
    WearState.END_OF_LIFE: Interval(every_h=100, every_months=1),
}
SHORTEST_H, SHORTEST_DAYS = 100, 14


class _Next(NamedTuple):
    """One method's next test."""

    last: Done | None
    target: Target
    counted: str


def _halfway(series: Series, installation: MeteredInstallation) -> Target | None:
    """Once wear is being followed, it is measured by halfway to the earliest that it may reach its limit."""
    outlook, last = series.outlook, series.last
    if not (outlook and outlook.forecast and last and series.tests_after_baseline):
        return None
    left_h = outlook.forecast.limit_at.low - (last.running_h or 0)
    interval = Interval.model_construct(
        every_h=max(SHORTEST_H, left_h // 2) if outlook.by_hours else None,
        every_days=max(SHORTEST_DAYS, (outlook.dates.low - last.day).days // 2) if outlook.dates else None,
    )
    measured_at = Hours(installation.counted_from_h + (last.running_h or 0) - installation.before_h)
    return after(interval, last.day, measured_at)


def _of_method(
    plan: TaskPlan, installation: MeteredInstallation, series: Series, last: Done | None, state: WearState
) -> _Next:
    if last is None:
        return _Next(None, *first_at_installation(installation))
    target, counted = after(plan.interval, last.day, last.hours), f"counted from {last.words}"
    if series.oldest_reading and series.last and series.oldest_reading.day < series.last.day:
        counted += ", as later tests left out a position"
    if state in WHEN_WORN:
        target = target.or_sooner(after(WHEN_WORN[state], last.day, last.hours))
        counted += f"; at {state.label.lower()}, at least {WHEN_WORN[state]}"
    halfway = _halfway(series, installation)
    if halfway and (sooner := target.or_sooner(halfway)) != target:
        target = sooner
        counted += "; no later than halfway to the earliest that it may reach its limit"
    return _Next(last, target, counted)


def _counting(condition: Condition) -> list[Series]:
    """List the methods with a limit or, where none has one, the latest measured."""
    return [it for it in condition.series if it.limits.limits] or [max(condition.series, key=_whole_on)]


def _whole_on(series: Series) -> date:
    return series.oldest_reading.day if series.oldest_reading else date.min


def measured_in_full_on(bearing: BearingFacts, condition: Condition) -> date:
    """Return the day since which every position has been measured, or it was recorded that none can be."""
    excuse = unmeasurable(bearing)
    return max(min(map(_whole_on, _counting(condition))), excuse.record.day if excuse else date.min)


def _by_method(
    plan: TaskPlan, bearing: BearingFacts, installation: MeteredInstallation, condition: Condition, day: date
) -> dict[str, _Next]:
    """Work out the next test of each method that counts."""
    measured = done_in(installation, [record for record, _ in bearing.of_kind(Clearance)])
    done = {it.record.id: it for it in measured if it.record}
    found = {}
    for series in _counting(condition):
        last = done.get(series.oldest_reading.record_id) if series.oldest_reading else None
        ends = condition.end_of_life_of(series.method)
        state = WearState.END_OF_LIFE if ends and ends <= day else series.state
        each = _of_method(plan, installation, series, last, state)
        if last and ends and ends > day:
            monthly = after(WHEN_WORN[WearState.END_OF_LIFE], last.day, None)
            at_the_end = Target(max(ends, monthly.day or ends), monthly.notice)
            each = each._replace(target=each.target.or_sooner(at_the_end))
        found[series.method.value] = each
    return found


def _excused(bearing: BearingFacts, installation: MeteredInstallation, excuse: Substitute) -> Deadline:
    record = excuse.record
    why = f"A qualified person recorded on {day_text(record.day)} that it cannot be measured."
    interval = plan_for(bearing, Task.INSPECTION.value).interval
    target = after(interval, record.day, installation.machine_hours(record))
    if excuse.until:
        target = Target(excuse.until)
    why += " That holds until the next inspection."
    return deadline(Task.CLEARANCE.value, why, None, target, installation.meter)


def _due_when_untold(result: Deadline, condition: Condition) -> Deadline:
    """Make the test due once the measurements no longer tell the wear."""
    doubted = earliest(it.doubt.point.day - DAY for it in condition.series if it.doubt)
    why = f"{result.why} It is due now, as the readings do not add up." if doubted else result.why
    due_from = earliest([result.due_from, doubted, *(it.untold_from for it in condition.series)])
    return replace(result, due_from=due_from, why=why)


def clearance_check(
    plan: TaskPlan, bearing: BearingFacts, installation: MeteredInstallation, condition: Condition
) -> Deadline:
    known_until = max(
        [record.day for record in bearing.records] + [mark.day for mark in installation.meter.marks[-1:]],
        default=date.min,
    )
    tests = _by_method(plan, bearing, installation, condition, known_until)
    alone = {method: explained(plan, installation, *it) for method, it in tests.items()}
    method = min(alone, key=lambda it: (alone[it].overdue_from or date.max, alone[it].due_from or date.max))
    last, _, counted = tests[method]
    target = reduce(Target.or_sooner, (it.target for it in tests.values()))
    counted += f" ({method})" if len(condition.series) > 1 else ""
    for change in heavier_duties(bearing, installation):
        if change.day and any(it.last and it.last.day and it.last.day < change.day for it in tests.values()):
            target = target.or_sooner(Target(day=change.day))
            counted += f"; and at once for {change.words}"
    result = _due_when_untold(explained(plan, installation, last, target, counted), condition)
    excuse = unmeasurable(bearing)
    if excuse and not condition.reasons(known_until):
        excused = _excused(bearing, installation, excuse)
        # Once the record has lapsed, a test that is still in date counts again.
        if not excuse.until or (result.overdue_from or date.max) <= excuse.until:
            return replace(excused, last_done=result.last_done)
    return result
