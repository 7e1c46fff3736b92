"""One task's deadline: an interval counted from a starting point, on a machine's timeline."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache

from dateutil.relativedelta import relativedelta

from schemas.standing import ReasonCode
from schemas.tasks import Deadline, Interval
from schemas.values import EARLIEST_DAY
from tracker.rules.hours.meter import DAY, Hours, Meter
from tracker.rules.hours.readings import tidy

MOST_NOTICE_H = 50
LONG_INTERVAL = timedelta(days=181)  # The shortest six months.


@dataclass(frozen=True, slots=True)
class Target:
    """The hours and the day at which a task falls due. Whichever comes first counts."""

    day: date | None = None
    notice: timedelta = timedelta(0)
    hours: Hours | None = None
    notice_h: float = 0
    unread_since: date | None = None
    """The day from which hours would count, where the meter has never been read."""

    def or_sooner(self, other: "Target") -> "Target":
        by_day = min(self, other, key=lambda target: target.day or date.max)
        by_hours = min(self, other, key=lambda target: target.hours.value if target.hours else float("inf"))
        unread_since = earliest([self.unread_since, other.unread_since])
        return Target(by_day.day, by_day.notice, by_hours.hours, by_hours.notice_h, unread_since)


def earliest(days: Iterable[date | None]) -> date | None:
    return min(filter(None, days), default=None)


@lru_cache(maxsize=8192)
def _due_day(day: date, months: int | None, days: int | None) -> date | None:
    steps = relativedelta(months=months or 0), relativedelta(days=days or 0)
    return earliest(day + step for step in steps if step)


def after(interval: Interval, day: date | None, hours: Hours | None) -> Target:
    """Return the target one interval after a day and its hours. Months stop at the month's end."""
    target = Target()
    if day and (due := _due_day(day, interval.every_months, interval.every_days)):
        length = due - day
        # A weekly task with a week's notice would never be anything but due.
        notice = timedelta(days=30 if length >= LONG_INTERVAL else min(7, length.days // 4))
        target = Target(due, notice)
    if interval.every_h and hours:
        due_h = hours._replace(value=tidy(hours.value + interval.every_h))
        return replace(target, hours=due_h, notice_h=min(interval.every_h / 5, MOST_NOTICE_H))
    return replace(target, unread_since=day) if interval.every_h else target


def unknown(task: str, why: str) -> Deadline:
    """Return an overdue deadline, for a task with no record and no day to count from."""
    return Deadline(task, why, due_from=EARLIEST_DAY, overdue_from=EARLIEST_DAY)


def deadline(task: str, why: str, last_done: date | None, target: Target, meter: Meter | None) -> Deadline:
    day = target.day
    for pause in meter.pauses if meter else ():
        if day and pause.end and pause.start <= day < pause.end:
            day, why = pause.end, f"{why} It fell due during a lay-up, and so is due on return."
    result = Deadline(task, why, last_done, due_date=day, expected_date=day)
    if day:
        result = replace(result, due_from=day - target.notice, overdue_from=day + DAY)
    if meter and target.hours:
        return _with_hours(result, target.hours, target.notice_h, meter)
    if meter and target.unread_since:
        ask = meter.unread_from(target.unread_since)
        why = f"{why} The meter has never been read, so the hours cannot be counted."
        return replace(result, why=why, read_meter_from=ask, due_from=earliest([result.due_from, ask]))
    return result


def _with_hours(result: Deadline, due: Hours, notice_h: float, meter: Meter) -> Deadline:
    near, past = meter.day_at(due.value - notice_h), meter.day_at(due.value, past=True)
    expected = meter.expected_day(due.value)
    hours_left, ask, why = None, None, result.why
    if meter.hours_per_week:
        why += " Hours are estimated from the stated hours per week."
        ask = earliest(it.since or it.day for it in meter.doubts if it.code is ReasonCode.METER_STUCK)
    else:
        # A reading may be dated tomorrow, and counts at once.
        near, past = (it and (it if meter.stated.between(it - DAY, it) else it - DAY) for it in (near, past))
        hours_left = tidy(due.value - meter.latest.hours) if meter.latest else None
        if hours_left is None or hours_left > 0:
            ask = expected or meter.unread_from(result.last_done or EARLIEST_DAY)
            # A return from hire says itself which tasks it makes due.
            doubts = (it for it in meter.doubts if it.code is not ReasonCode.EVENT_METER_DUE)
            unknown_from = (it.since or meter.latest.day - DAY for it in doubts if meter.latest)
            ask = earliest([ask, *unknown_from])
        if due.is_guess:
            past, hours_left = None, None
            why += " The meter was not read then, so 24 h a day are counted until the hours a week are known."
        elif due.estimated:
            why += " The meter was not read then, so its hours are estimated on the safe side."
    return replace(
        result,
        why=why,
        due_meter=meter.shows(due.value),
        expected_date=earliest([result.due_date, expected]),
        hours_left=hours_left,
        due_from=earliest([result.due_from, near, ask]),
        overdue_from=earliest([result.overdue_from, past]),
        read_meter_from=ask,
        estimated=due.estimated or bool(meter.hours_per_week),
        hours_are_guessed=due.is_guess and not meter.hours_per_week,
    )
