"""The hours of a machine whose meter is missing or dead, from its stated hours a week."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby, pairwise
from math import ceil, floor
from operator import itemgetter

from schemas.records import Idle, Usage
from tracker.rules.facts import InstallationFacts, RecordFacts
from tracker.rules.hours.lay_ups import Pause
from tracker.rules.hours.readings import HOURS_A_DAY, Mark, tidy

DEAD_AFTER = timedelta(days=7)
"""A meter that stands this long on a machine that is said to run is dead, and not just off for a weekend."""
DEAD_UNDER = 0.1
"""So is one that counts less than this share of the stated hours in that time."""


def _stood_from(marks: Sequence[Mark], day: date) -> date | None:
    """Return the day from which the meter has told nothing new, up to this day."""
    at = bisect_right(marks, day, key=itemgetter(0))
    on_the_day = bisect_left(marks, day, key=itemgetter(0))
    if any(mark.value.old_meter is not None for mark in marks[on_the_day:at]):
        at = on_the_day  # Hours stated as a meter is replaced are those of the old one.
    if not at:
        return None
    while at > 1 and marks[at - 2].hours == marks[at - 1].hours:
        at -= 1
    return marks[at - 1].day


def _rates(
    records: Sequence[RecordFacts], installations: Sequence[InstallationFacts], marks: Sequence[Mark]
) -> list[tuple[date, float]]:
    stated = [(it.day, 0, it.detail.hours_per_week or 0) for it in records if type(it.detail) is Usage]
    if not stated:
        return []
    # A new meter ends them.
    stated += [(mark.day, 1, 0) for mark in marks if mark.value.old_meter is not None]
    rates: list[tuple[date, float]] = []
    for day, _, per_week in sorted(stated):
        if per_week and not (rates and rates[-1][1]):
            # With nothing else to go on, they also cover the time since the hours were last known.
            known = [_stood_from(marks, day), *(since for since, _ in rates)]
            known += [it.day for it in records if type(it.detail) is Idle and it.day <= day]
            first = [it.day for it in records] + [it.installed_on for it in installations if it.installed_on]
            day = max(filter(None, known), default=min(first))
        rates.append((day, per_week / 7))
    return rates


class StatedHours:
    def __init__(
        self,
        records: Sequence[RecordFacts],
        installations: Sequence[InstallationFacts],
        marks: Sequence[Mark],
        pauses: Sequence[Pause],
    ) -> None:
        self.rates = _rates(records, installations, marks)
        """From which day the machine runs how many hours a day: zero while it has a meter."""
        self._pauses = pauses
        turns = {day for day, _ in self.rates} | {day for it in pauses for day in (it.start, it.end) if day}
        self._spans = [
            (since, until, per_day)
            for since, until in (pairwise([*sorted(turns), date.max]) if self.rates else ())
            if (per_day := next((rate for day, rate in reversed(self.rates) if day <= since), 0))
            and not any(pause.days_within(since, until) for pause in pauses)
        ]

    @property
    def per_week(self) -> float | None:
        return tidy(self.rates[-1][1] * 7) or None if self.rates else None

    def _running(self, start: date, end: date) -> Iterator[tuple[date, int, float]]:
        """Yield the spans in which hours accrue: the first day, the number of days, and the hours a day."""
        for since, until, per_day in self._spans:
            if (days := (min(until, end) - max(since, start)).days) > 0:
                yield max(since, start), days, per_day

    def between(self, start: date, end: date) -> float:
        return sum(days * per_day for _, days, per_day in self._running(start, end))

    def days_untold(self, start: date, end: date) -> int:
        """Count the days that neither stated hours nor a lay-up account for."""
        told = sum(days for _, days, _ in self._running(start, end))
        return (end - start).days - told - sum(pause.days_within(start, end) for pause in self._pauses)

    def day_after(self, hours: float, start: date, end: date, *, past: bool) -> date | None:
        """Return the first day, up to `end`, on which these hours have accrued (or been passed)."""
        for since, length, per_day in self._running(start, end):
            days = tidy(hours / per_day)
            days = max(0, floor(days) + 1 if past else ceil(days))
            if days <= length:
                return since + timedelta(days=days)
            hours -= per_day * length
        return None

    def added_to(self, marks: list[Mark]) -> list[Mark]:
        """Add the hours that a dead meter missed. A meter that kept counting wins over stated hours."""
        if not self._spans:
            return marks
        mended: list[Mark] = []
        missed_h, last, was_dead = 0.0, None, False
        for _, group in groupby(marks, key=itemgetter(1)):
            same = list(group)
            stood = same[-1].day - same[0].day >= DEAD_AFTER
            is_dead = stood or any(mark.value.old_meter is not None for mark in same)
            for mark in same:
                if last and (stated_h := self.between(last.day, mark.day)):
                    counted_h = mark.hours - last.hours
                    crept = mark.day - last.day >= DEAD_AFTER and counted_h < DEAD_UNDER * stated_h
                    if 0 < counted_h <= HOURS_A_DAY * self.days_untold(last.day, mark.day):
                        missed_h += stated_h  # It counted only once it was mended.
                    elif is_dead or was_dead or crept:
                        missed_h += max(0, stated_h - counted_h)
                mended.append(mark._replace(hours=tidy(mark.hours + missed_h)))
                last, was_dead = mark, stood and mark.value.old_meter is None
        return mended
