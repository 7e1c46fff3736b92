"""Why a machine's hours may be unknown although it has readings or stated hours."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from schemas.events import Event, in_doubt
from schemas.records import Idle, SiteChange, Usage
from schemas.standing import ReasonCode, StandingReason
from schemas.tasks import Task
from tracker.rules.facts import RecordFacts
from tracker.rules.hours.lay_ups import Pause
from tracker.rules.hours.readings import NEARBY, ROUNDING_H, Mark
from tracker.rules.hours.stated_hours import StatedHours

STUCK_AFTER_DAYS = 60
DIED_UNDER = 0.25
"""A meter that counted less than this share of the usual hours before it was replaced may have died."""
UNREAD_AFTER_DAYS = 90
ANSWER_HOLDS = relativedelta(years=1)
GREASINGS_AT_WORK, GREASINGS_WITHIN = 3, relativedelta(months=6)


def _idle_days(records: Sequence[RecordFacts]) -> list[date]:
    return [it.day for it in records if type(it.detail) is Idle]


def _fell_behind(marks: Sequence[Mark], at: int, stated: StatedHours) -> bool:
    """Tell whether a reading is far short of what the year before the previous one would have led to."""
    before, mark = marks[at - 1], marks[at]
    first = next(it for it in marks if it.day >= before.day - ANSWER_HOLDS)
    usual = (before.hours - first.hours) / max(NEARBY.days, stated.days_untold(first.day, before.day))
    return mark.hours - before.hours < DIED_UNDER * usual * stated.days_untold(before.day, mark.day)


def _standstills(marks: Sequence[Mark], stated: StatedHours, fitted_on: date) -> Iterator[tuple[Mark, Mark]]:
    """Yield the ends of each run of equal readings that lasts into the last year, or past `fitted_on`."""
    last, since = len(marks) - 1, min(fitted_on, marks[-1].day - ANSWER_HOLDS)
    while last >= 0 and marks[last].day > since:
        first = last
        while first and abs(marks[last].hours - marks[first - 1].hours) < ROUNDING_H:
            first -= 1
            if marks[first].value.old_meter is not None:
                break
        # A meter seldom dies on the day that it is read.
        died_unread = first and marks[last].value.old_meter is not None and _fell_behind(marks, first, stated)
        yield marks[first - 1 if died_unread else first], marks[last]
        # A replacement is the old meter's last reading, as well as the new one's first.
        last = first if first < last and marks[first].value.old_meter is not None else first - 1


def stuck(
    records: Sequence[RecordFacts], marks: Sequence[Mark], stated: StatedHours, fitted_on: date
) -> Iterator[StandingReason]:
    """Ask about a meter that stands still, or did until it was replaced or while work was logged.

    That it moves again does not tell what it missed, which the ring lacks for as long as it runs.
    """
    for first, last in _standstills(marks, stated, fitted_on):
        start, end = first.day, last.day
        if (end - start).days < STUCK_AFTER_DAYS or stated.days_untold(start, end) < STUCK_AFTER_DAYS:
            continue
        is_replaced, has_moved = last.value.old_meter is not None, last is not marks[-1]
        worked_on = (it for it in records if start < it.day <= end and it.detail.task_done)
        if has_moved and not is_replaced and not any(worked_on):
            continue
        answered = max((day for day in _idle_days(records) if day > start), default=None)
        lapses = answered and answered + ANSWER_HOLDS
        if not (lapses and (is_replaced or has_moved) and lapses > end):
            yield StandingReason(ReasonCode.METER_STUCK, lapses, day=start)


def unread(latest: Mark, pauses: Sequence[Pause]) -> StandingReason:
    """Ask for a meter that has gone unread for 90 days, not counting those of a lay-up."""
    since = latest.day + timedelta(days=UNREAD_AFTER_DAYS)
    for pause in pauses:
        if pause.end and pause.start < since:
            since += timedelta(days=pause.days_within(latest.day, pause.end))
    return StandingReason(ReasonCode.METER_UNREAD, since, day=latest.day)


def back_at_work(
    records: Sequence[RecordFacts], start: date, latest: Mark | None
) -> Iterator[StandingReason]:
    """Ask about a laid-up machine that is greased as if it ran, with nothing to show that it does not."""
    shown = max([*_idle_days(records), latest.day if latest else date.min])
    greased = {it.day for it in records if it.detail.task_done == Task.REGREASE and it.day >= start}
    days = sorted(day for day in greased if shown <= start or day > shown)
    spans = zip(days, days[GREASINGS_AT_WORK - 1 :], strict=False)
    if any(last <= first + GREASINGS_WITHIN for first, last in spans):
        yield StandingReason(ReasonCode.BACK_AT_WORK, day=start)


def unconfirmed(
    records: Sequence[RecordFacts], erections: Sequence[tuple[RecordFacts, Event]]
) -> StandingReason:
    """Ask to confirm stated hours a year on, or at once after a change of site or an erection."""
    day = max(it.day for it in records if type(it.detail) is Usage)
    ids = {it.id for it in records if type(it.detail) is Usage and it.day == day}
    moved = any(it.day > day or it.detail.outdates in ids for it in records if type(it.detail) is SiteChange)
    moved |= in_doubt([(it.day, event.same_hours) for it, event in erections if it.day > day]) is not None
    return StandingReason(ReasonCode.STATED_HOURS_UNCONFIRMED, None if moved else day + ANSWER_HOLDS, day=day)


def since_retirement(
    back_on: date, records: Sequence[RecordFacts], latest: Mark | None, hours_per_week: float | None
) -> Iterator[StandingReason]:
    """Ask for the hours of a machine that is brought back, since nobody knows how it ran meanwhile."""
    if hours_per_week:
        if (stated := max(it.day for it in records if type(it.detail) is Usage)) < back_on:
            yield StandingReason(ReasonCode.STATED_HOURS_UNCONFIRMED, day=stated)
    elif latest and latest.day < back_on:
        yield StandingReason(ReasonCode.METER_UNREAD, day=latest.day)
