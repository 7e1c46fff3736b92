"""A machine's hours on any day: from its meter, or from stated hours per week."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import islice, pairwise
from math import ceil, floor
from typing import NamedTuple

from schemas.records import LayUp, Reading, Usage
from schemas.values import LATEST_DAY
from tracker.rules.facts import InstallationFacts, RecordFacts
from tracker.rules.hours.readings import HOURS_A_DAY, Mark, MeterValue, marks_of, tidy

USAGE_WINDOW = timedelta(days=90)
ASK_FOR_METER_AFTER = timedelta(days=30)
DAY = timedelta(days=1)


class Hours(NamedTuple):
    value: float
    estimated: bool = False


class Pause(NamedTuple):
    """A lay-up. It has no end while it lasts."""

    start: date
    end: date | None


def meter_values(
    records: Iterable[RecordFacts], installations: Iterable[InstallationFacts]
) -> list[MeterValue]:
    """Collect the meter values of records of every kind, and of both ends of each installation."""
    values = [
        MeterValue(it.day, it.meter, it.detail.old_meter if type(it.detail) is Reading else None, it.id)
        for it in records
        if it.meter is not None
    ]
    for installation in installations:
        ends = (
            (installation.installed_on, installation.meter_at_install),
            (installation.removed_on, installation.meter_at_removal),
        )
        source = f"installation/{installation.id}"
        values += [MeterValue(day, meter, None, source) for day, meter in ends if day and meter is not None]
    return values


def days_on(day: date, days: float) -> date | None:
    """Add days to a date, or return None if the result is too far off to mean anything."""
    return day + timedelta(days=days) if days <= (LATEST_DAY - day).days else None


class Meter:
    """One machine's timeline. Hours are counted as its first meter would show them."""

    def __init__(
        self, records: Sequence[RecordFacts], installations: Sequence[InstallationFacts] = ()
    ) -> None:
        self.marks, self._offset = marks_of(meter_values(records, installations))
        self._days = [mark.day for mark in self.marks]
        self.pauses = self._pauses(records)
        self._rates = self._stated_rates(records, installations)
        self.usage_h_per_day = (
            self.hours_per_week / 7 if self.hours_per_week else self.usage_over(USAGE_WINDOW)
        )

    @property
    def latest(self) -> Mark | None:
        return self.marks[-1] if self.marks else None

    @property
    def hours_per_week(self) -> float | None:
        """The weekly hours stated for a machine without a meter."""
        return tidy(self._rates[-1][1] * 7) or None if self._rates else None

    @property
    def laid_up_since(self) -> date | None:
        return self.pauses[-1].start if self.pauses and self.pauses[-1].end is None else None

    def shows(self, hours: float) -> float:
        """What the present meter shows at these hours."""
        return tidy(hours - self._offset)

    def hours_at(self, day: date, meter: float | None = None) -> Hours | None:
        """The hours of a record. Without a meter value, it errs toward an earlier deadline."""
        after = bisect_right(self._days, day)
        for mark in self.marks[bisect_left(self._days, day) : after]:
            if mark.value.meter == meter:
                return Hours(mark.hours)
        following = self.marks[after] if after < len(self.marks) else None
        if after or (self._rates and not following):
            since, hours = self.marks[after - 1][:2] if after else (self._rates[0][0], 0.0)
            stated_h = self._stated_h(since, day)
            most = following.hours if following else hours + stated_h
            return Hours(tidy(min(hours + stated_h, most)), estimated=bool(stated_h) or not after)
        if following:
            # Nobody had read the meter yet, so take the least that it can have shown.
            if stated_h := self._stated_h(day, following.day):
                # Below zero where a meter was fitted to a machine that had run without one.
                return Hours(tidy(following.hours - stated_h), estimated=True)
            could_run_h = HOURS_A_DAY * ((following.day - day).days + 1)
            return Hours(tidy(max(0, following.hours - could_run_h)), estimated=True)
        return None

    def most_hours_on(self, day: date) -> float:
        """The most that the meter can have reached on a day when it was not read."""
        after = bisect_right(self._days, day)
        neighbours = self.marks[max(0, after - 1) : after + 1]
        bounds = (mark.hours + HOURS_A_DAY * max(0, (day - mark.day).days) for mark in neighbours)
        return min(bounds, default=float("inf"))

    def day_at(self, hours: float, *, past: bool = False) -> date | None:
        """The first day on which the readings, or the stated hours, reach (or pass) these hours."""
        index = (bisect_right if past else bisect_left)(self.marks, tidy(hours), key=lambda mark: mark.hours)
        if index < len(self.marks):
            return self.marks[index].day
        if not self._rates:
            return None
        since, run_h = self.latest[:2] if self.latest else (self._rates[0][0], 0.0)
        for start, end, per_day in self._running(since, LATEST_DAY):
            days = tidy((hours - run_h) / per_day)
            days = max(0, floor(days) + 1 if past else ceil(days))
            if days <= (end - start).days:
                return start + timedelta(days=days)
            run_h += per_day * (end - start).days
        return None

    def expected_day(self, hours: float, h_per_day: float | None = None) -> date | None:
        """When the meter should reach these hours at its recent usage, counted from its last reading."""
        if (known := self.day_at(hours)) or self.hours_per_week:
            return known
        h_per_day = h_per_day or self.usage_h_per_day
        if not (self.latest and h_per_day) or self.laid_up_since:
            return None
        since = self.latest.day
        days = ceil(tidy((hours - self.latest.hours) / h_per_day))
        return days_on(since, days + self._paused_days(since, LATEST_DAY))

    def unread_from(self, fallback: date) -> date:
        """When to ask for a meter that has not been read."""
        since = self.latest.day if self.latest else fallback
        return max([since, *(pause.end for pause in self.pauses if pause.end)]) + ASK_FOR_METER_AFTER

    def _stated_rates(
        self, records: Sequence[RecordFacts], installations: Sequence[InstallationFacts]
    ) -> list[tuple[date, float]]:
        """From which day the machine runs how many hours a day: zero while it has a meter."""
        stated = sorted((e.day, e.detail.hours_per_week or 0) for e in records if type(e.detail) is Usage)
        rates: list[tuple[date, float]] = []
        for day, per_week in stated:
            if not (rates and rates[-1][1]):
                # With nothing else to go on, it also covers the time since the meter was last read.
                read = self._days[: bisect_right(self._days, day)][-1:]
                known = [e.day for e in records] + [s.installed_on for s in installations if s.installed_on]
                day = max([*read, *(since for since, _ in rates)], default=min(known))
            rates.append((day, per_week / 7))
        return rates

    def usage_over(self, window: timedelta) -> float | None:
        """The hours run a day, by the readings within this window before the latest one."""
        if not self.latest:
            return None
        last = self.latest
        index = bisect_left(self._days, last.day - window)
        if self._days[index] == last.day:
            # One day's readings give no rate, so reach back to the reading before the window.
            index = max(0, index - 1)
        first = self.marks[index]
        days = (last.day - first.day).days - self._paused_days(first.day, last.day)
        return (last.hours - first.hours) / days if days > 0 and last.hours > first.hours else None

    def _paused_days(self, start: date, end: date) -> int:
        return sum(max(0, (min(p.end or end, end) - max(p.start, start)).days) for p in self.pauses)

    def _stated_h(self, start: date, end: date) -> float:
        return sum(per_day * (until - since).days for since, until, per_day in self._running(start, end))

    def _running(self, start: date, end: date) -> Iterator[tuple[date, date, float]]:
        """The spans in which stated hours accrue, with their hours a day."""
        if not self._rates:
            return
        turns = {day for day, _ in self._rates} | {day for pause in self.pauses for day in pause if day}
        edges = [start, *sorted(day for day in turns if start < day < end), end]
        for since, until in pairwise(edges):
            per_day = next((rate for day, rate in reversed(self._rates) if day <= since), 0)
            if per_day and since < until and not self._paused_days(since, until):
                yield since, until, per_day

    def _pauses(self, records: Sequence[RecordFacts]) -> list[Pause]:
        changes = [(record.day, record.detail.laid_up) for record in records if type(record.detail) is LayUp]
        pauses: list[Pause] = []
        for start in sorted({day for day, laid_up in changes if laid_up}):
            if pauses and (pauses[-1].end is None or start < pauses[-1].end):
                continue
            # Lay-ups and returns alternate, so on one day their numbers tell which came last.
            lay_ups = changes.count((start, True)) + bool(pauses and pauses[-1].end == start)
            ends = [start] if changes.count((start, False)) >= lay_ups else []
            ends += [day for day, laid_up in changes if not laid_up and day > start]
            later = bisect_right(self._days, start)
            if self.marks:
                stood_at = self.marks[max(0, later - 1)].hours
                since = (self.marks[at] for at in range(later, len(self.marks)))
                ends += islice((mark.day for mark in since if mark.hours > stood_at), 1)
            pauses.append(Pause(start, min(ends, default=None)))
        return pauses
