"""When the clearance is next measured."""

from datetime import date

from schemas.records import Clearance
from schemas.tasks import Deadline, Interval
from schemas.wear import Condition, Series, WearState
from tracker.rules.duty.timeline import heavier_duties
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.hours.meter import Hours
from tracker.rules.schedule.deadlines import Target, after
from tracker.rules.schedule.intervals import TaskPlan
from tracker.rules.schedule.starting_points import done_in, explained, first_at_installation

WHEN_WORN = {
    WearState.WARNING: Interval(every_h=300, every_months=3),
    WearState.END_OF_LIFE: Interval(every_h=100, every_months=1),
}
SHORTEST_H, SHORTEST_DAYS = 100, 14


def _halfway(series: Series, installation: MeteredInstallation, known_until: date) -> Target | None:
    """A bearing on watch is measured again by halfway to the earliest that it may reach its limit."""
    outlook, last = series.outlook, series.last
    if not (outlook and outlook.forecast and outlook.watch_from and last):
        return None
    left_h = outlook.forecast.limit_at.low - (last.running_h or 0)
    interval = Interval.model_construct(
        every_h=max(SHORTEST_H, left_h // 2) if outlook.by_hours else None,
        every_days=max(SHORTEST_DAYS, (outlook.dates.low - last.day).days // 2) if outlook.dates else None,
    )
    measured_at = Hours(installation.counted_from_h + (last.running_h or 0) - installation.before_h)
    target = after(interval, last.day, measured_at)
    is_early = outlook.watch_from > max(known_until, target.day or known_until)
    return Target(outlook.watch_from) if is_early else target


def clearance_check(
    plan: TaskPlan, bearing: BearingFacts, installation: MeteredInstallation, condition: Condition
) -> Deadline:
    # The methods are separate series: measuring a sound one says nothing about the worst.
    worst = next((one for one in condition.series if one.last and one.last.used is not None), None)
    measured = bearing.of_kind(Clearance)
    done = done_in(
        installation, [record for record, clearance in measured if worst and clearance.method is worst.method]
    )
    which = f" ({worst.method})" if worst and done and len(condition.series) > 1 else ""
    if not done and not (worst and worst.state in WHEN_WORN):
        done = done_in(installation, [record for record, _ in measured])
    if not done:
        return explained(plan, installation, None, *first_at_installation(installation))
    last = done[-1]
    target, counted = after(plan.interval, last.day, last.hours), f"counted from {last.words}{which}"
    ends = condition.end_of_life_from
    known_until = max(
        [record.day for record in bearing.records] + [mark.day for mark in installation.meter.marks[-1:]]
    )
    state = condition.state(known_until)
    if state in WHEN_WORN:
        target = target.or_sooner(after(WHEN_WORN[state], last.day, last.hours))
        counted += f"; at {state.label.lower()}, at least {WHEN_WORN[state]}"
    if ends and state is not WearState.END_OF_LIFE:
        monthly = after(WHEN_WORN[WearState.END_OF_LIFE], last.day, None)
        target = target.or_sooner(Target(max(ends, monthly.day or ends), monthly.notice))
    for series in condition.series:
        halfway = _halfway(series, installation, known_until)
        if halfway and (sooner := target.or_sooner(halfway)) != target:
            target = sooner
            counted += "; on watch, no later than halfway to the earliest that it may reach its limit"
    for change in heavier_duties(bearing, installation):
        if change.day and last.day and last.day < change.day:
            target = target.or_sooner(Target(day=change.day))
            counted += f"; and at once for {change.words}"
    return explained(plan, installation, last, target, counted)
