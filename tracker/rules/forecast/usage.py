"""How much a machine is expected to run, and so on which day it reaches given hours."""

from collections.abc import Sequence
from datetime import date
from math import ceil
from typing import NamedTuple

from schemas.duty_records import DutyChange, DutyDecision, Outcome
from tracker.rules.duty.rerating import saved_inputs
from tracker.rules.hours.lay_ups import SHUNTING_H, Pause
from tracker.rules.hours.meter import USAGE_WINDOW, Meter, days_on
from tracker.rules.hours.readings import Mark, tidy

YEAR_DAYS = 365
LONGEST_OFF_SEASON_DAYS = 275
"""A longer lay-up is no part of a machine's yearly round."""


class Usages(NamedTuple):
    """Hours a day for the early, the likely and the late date."""

    early: float | None
    likely: float | None
    late: float | None


def _until_it_stood(marks: Sequence[Mark]) -> Sequence[Mark]:
    """Drop the last readings of a machine that has stood since, so that standing does not dilute its use."""
    stood = next(at for at, mark in enumerate(marks) if marks[-1].hours - mark.hours <= SHUNTING_H)
    return marks[: stood + 1] if marks[stood].day > marks[0].day else marks


def _mean(marks: Sequence[Mark], days: int, left_out: Sequence[Pause]) -> float | None:
    """Return the hours a day over so many days up to the last reading, or over all that were read."""
    last = marks[-1]
    span, run_h = 0, 0.0
    for mark in reversed(marks):
        age = (last.day - mark.day).days - sum(it.days_within(mark.day, last.day) for it in left_out)
        if age > days:
            run_h += (last.hours - mark.hours - run_h) * (days - span) / (age - span)
            return run_h / days or None
        span, run_h = age, last.hours - mark.hours
    return run_h / span if span and run_h else None


def _raised_by_duty(meter: Meter) -> float | None:
    """Return the hours a day under a duty that raised them: as stated, until the meter can tell."""
    decisions = (it.detail for it in meter.records if type(it.detail) is DutyDecision)
    given_up = {it.duty_id for it in decisions if it.outcome is Outcome.GIVEN_UP}
    stated = sorted(
        (it.day, it.detail.number, per_week)
        for it in meter.records
        if type(it.detail) is DutyChange and it.id not in given_up
        if (per_week := saved_inputs(it.detail).hours_per_week)
    )
    since = next((at for at in reversed(range(1, len(stated))) if stated[at][2] > stated[at - 1][2]), None)
    if since is None:
        return None
    days = (meter.marks[-1].day - stated[since][0]).days
    if days < USAGE_WINDOW.days:
        return stated[-1][2] / 7
    return _mean(meter.marks, days, meter.pauses) if days < YEAR_DAYS else None


def usages_of(meter: Meter) -> Usages:
    """Go by the last twelve months of use. A busier last 90 days bring the early date forward."""
    if meter.hours_per_week or not meter.marks:
        return Usages(*[meter.usage_h_per_day] * 3)
    marks = _until_it_stood(meter.marks)
    long = [it for it in meter.pauses if it.days_within(date.min, marks[-1].day) > LONGEST_OFF_SEASON_DAYS]
    yearly = max(_mean(marks, YEAR_DAYS, long) or 0, _raised_by_duty(meter) or 0)
    recent = _mean(marks, USAGE_WINDOW.days, meter.pauses) or 0
    return Usages(max(yearly, recent) or None, yearly or None, yearly or None)


def day_of(hours: float, meter: Meter, h_per_day: float | None) -> date | None:
    """Return the day on which a machine reaches these hours. One that is laid up counts as if it ran on."""
    if not meter.laid_up_since:
        return meter.expected_day(hours, h_per_day) if h_per_day else meter.day_at(hours)
    if (known := meter.day_at(hours)) or not h_per_day:
        return known
    if meter.hours_per_week or not meter.latest:
        since = meter.laid_up_since
        run_h = at.value if (at := meter.hours_at(since)) else 0
    else:
        since, run_h = meter.latest.day, meter.latest.hours
    stood = sum(it.days_within(since, meter.laid_up_since) for it in meter.pauses)
    return days_on(since, ceil(tidy((hours - run_h) / h_per_day)) + stood)
