"""When the bolts are next checked."""

from datetime import date, timedelta

from schemas.records import Work
from schemas.tasks import Deadline, Interval, Task
from schemas.units import day_text, hours_text
from tracker.rules.duty.timeline import heavier_duties
from tracker.rules.events import bolts_undone
from tracker.rules.facts import BearingFacts, RecordFacts
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.hours.readings import HOURS_A_DAY, tidy
from tracker.rules.schedule.deadlines import after
from tracker.rules.schedule.intervals import FIRST_BOLT_CHECK_H, TaskPlan
from tracker.rules.schedule.starting_points import Done, done_in, explained, installation_start, work_on

SETTLED_SHARE = 0.8
# Where the meter has never been read, a check this long after installation is taken to be late enough.
SETTLED_UNREAD = timedelta(days=30)


def _has_settled(start: Done, check: Done, settled_h: float) -> bool:
    """Tell whether a check came late enough to count: a joint settles in its first hours of work."""
    if start.day and check.day and HOURS_A_DAY * ((check.day - start.day).days + 1) < settled_h:
        return False  # Too few days have passed, even if an old reading suggests enough hours.
    if start.hours and check.hours:
        return tidy(check.hours.value - start.hours.value) >= settled_h
    return not (start.day and check.day) or check.day - start.day >= SETTLED_UNREAD


def _disturbance(check: Done) -> str:
    """Say what the check did that brings the next one forward. It is empty for a clean check."""
    work = check.record and check.record.detail
    if not isinstance(work, Work):
        return ""
    if work.has_bad_bolts:
        return "found loose or broken bolts"
    return "replaced single bolts" if any(ring.replaced for ring in work.bolts) else ""


def _first_h(plan: TaskPlan) -> float:
    return plan.interval.first_h or min(FIRST_BOLT_CHECK_H, plan.interval.every_h or FIRST_BOLT_CHECK_H)


def _tightened(bearing: BearingFacts, installation: MeteredInstallation) -> list[Done]:
    """List the times since its installation that all the bolts were put in afresh, oldest first."""
    replaced = done_in(installation, work_on(bearing, Task.BOLTS_REPLACED))
    found = [it._replace(words=f"{it.words} (bolts replaced)") for it in replaced]
    for record, what in bolts_undone(installation):
        words = f"the erection of {day_text(record.day)}, which {what}"
        found.append(Done(record.day, installation.machine_hours(record), words))
    return sorted(found, key=lambda it: (it.day, it.hours or ()))


def resets_deadline(
    plan: TaskPlan, bearing: BearingFacts, installation: MeteredInstallation, record: RecordFacts
) -> bool:
    """Tell whether the latest bolt work starts an interval. An early check resets only the calendar."""
    if (
        record.detail.task_done == Task.BOLTS_REPLACED
        or plan.interval.every_months
        or plan.interval.every_days
    ):
        return True
    starts = [installation_start(installation), *_tightened(bearing, installation)]
    return _has_settled(starts[-1], done_in(installation, [record])[0], tidy(_first_h(plan) * SETTLED_SHARE))


def bolt_check(plan: TaskPlan, bearing: BearingFacts, installation: MeteredInstallation) -> Deadline:
    first_h = _first_h(plan)
    again_h = min(FIRST_BOLT_CHECK_H, first_h, plan.interval.every_h or first_h)
    settled_h = tidy(first_h * SETTLED_SHARE)
    every_h: float | None
    replaced = done_in(installation, work_on(bearing, Task.BOLTS_REPLACED))
    checks = done_in(installation, work_on(bearing, Task.BOLT_CHECK))
    tightened = _tightened(bearing, installation)
    fitted = tightened[-1] if tightened else installation_start(installation)

    counted = [check for check in checks if _has_settled(fitted, check, settled_h)]
    counted.sort(key=lambda check: (check.day, check.hours or (), bool(_disturbance(check))))
    last = max(replaced + checks, key=lambda done: done.day or date.min, default=None)
    if not counted:
        start, every_h = fitted, first_h
        words = f"the first check counted from {fitted.words}"
        if any(check.day and check.day >= (fitted.day or check.day) for check in checks):
            words += f"; a check within {hours_text(settled_h)} of that does not count"
    else:
        start, every_h = counted[-1], again_h if _disturbance(counted[-1]) else plan.interval.every_h
        words = f"counted from {start.words}"
        if found := _disturbance(start):
            words += f", which {found} and brings it forward to {hours_text(again_h)}"
    if not counted and not tightened and installation.installed_on is None:
        last = None
    # Any check resets the calendar, or an idle machine could never be brought up to date.
    interval = plan.interval.model_copy(update={"every_h": every_h})
    target = after(interval, (last or start).day, start.hours)
    for early in filter(_disturbance, checks) if not counted and again_h < first_h else ():
        if (early.day, early.hours or ()) >= (fitted.day or date.min, fitted.hours or ()):
            target = target.or_sooner(after(Interval(every_h=again_h), early.day, early.hours))
            words += f"; and {hours_text(again_h)} after {early.words}, which {_disturbance(early)}"
    for change in heavier_duties(bearing, installation):
        if not any(_has_settled(change, check, again_h * SETTLED_SHARE) for check in replaced + checks):
            target = target.or_sooner(after(Interval(every_h=again_h), change.day, change.hours))
            words += f"; and {hours_text(again_h)} after {change.words}"
    return explained(plan, installation, last, target, words)
