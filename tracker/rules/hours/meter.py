"""A machine's hours on any day: from its meter, or from stated hours per week."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

from schemas.events import Event, EventKind
from schemas.records import Reading, Work
from schemas.standing import ReasonCode, StandingReason
from schemas.values import LATEST_DAY
from tracker.rules.facts import InstallationFacts, RecordFacts
from tracker.rules.hours import doubts
from tracker.rules.hours.lay_ups import pauses_of
from tracker.rules.hours.readings import (
    HOURS_A_DAY,
    NEARBY,
    Contradiction,
    Mark,
    MeterValue,
    between,
    marks_of,
    tidy,
)
from tracker.rules.hours.stated_hours import StatedHours
from tracker.rules.retirement import last_turn

USAGE_WINDOW = timedelta(days=90)
ASK_FOR_METER_AFTER = timedelta(days=30)
DAY = timedelta(days=1)


class Hours(NamedTuple):
    value: float
    estimated: bool = False
    is_guess: bool = False
    """Counted back at 24 h a day, since the machine's usage is unknown."""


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


def undated_meter(record: RecordFacts) -> float | None:
    """What the meter showed at work whose day is only an estimate. It is no reading."""
    return record.detail.at_meter if isinstance(record.detail, Work) and record.meter is None else None


def days_on(day: date, days: float) -> date | None:
    """Add days to a date, or return None if the result is too far off to mean anything."""
    return day + timedelta(days=days) if days <= (LATEST_DAY - day).days else None


class Meter:
    """One machine's timeline. Hours are counted as its first meter would show them."""

    def __init__(
        self, records: Sequence[RecordFacts], installations: Sequence[InstallationFacts] = ()
    ) -> None:
        self.records, self.installations = records, installations
        fitted = (it.installed_on or date.min for it in installations if not it.removed_on)
        self._fitted_on = min(fitted, default=date.max)
        self._as_read, _ = marks_of(meter_values(records, installations))
        self.pauses = pauses_of(records, self._as_read)
        self.retirement, self.back_on = last_turn(records)
        self.stated = StatedHours(records, installations, self._as_read, self.pauses)
        self.hours_per_week = self.stated.per_week
        self.marks = self.stated.added_to(self._as_read)
        self._days = [mark.day for mark in self.marks]
        self.usage_h_per_day = (
            self.hours_per_week / 7 if self.hours_per_week else self.usage_over(USAGE_WINDOW)
        )

    @property
    def latest(self) -> Mark | None:
        return self.marks[-1] if self.marks else None

    @property
    def has_missed_hours(self) -> bool:
        """Whether stated hours stand in for some that a dead meter did not count."""
        return self.marks[-1:] != self._as_read[-1:]

    @property
    def laid_up_since(self) -> date | None:
        return self.pauses[-1].start if self.pauses and self.pauses[-1].end is None else None

    @cached_property
    def events(self) -> list[tuple[RecordFacts, Event]]:
        """What has happened to the machine, oldest first."""
        found = [(it, it.detail) for it in self.records if type(it.detail) is Event]
        return sorted(found, key=lambda it: (it[0].day, it[0].id))

    @property
    def erections(self) -> list[tuple[RecordFacts, Event]]:
        return [it for it in self.events if it[1].event is EventKind.ERECTED]

    @property
    def unread_since_hire(self) -> date | None:
        """The day on which it came back from hire, if it has a meter that has not been read since."""
        read_on = date.max if self.hours_per_week else self.latest.day if self.latest else date.min
        back = (it.day for it, event in self.events if event.event is EventKind.RETURNED)
        return next((day for day in back if day > read_on), None)

    @cached_property
    def contradiction(self) -> Contradiction | None:
        """Two accepted values that cannot both be true, as when one that was dated ahead comes to count."""
        return next(filter(None, map(between, self._as_read, self._as_read[1:])), None)

    def standstills(self, fitted_on: date) -> list[StandingReason]:
        """Ask about each time that it stood still in the last year, or under a ring fitted on this day."""
        found = doubts.stuck(self.records, self._as_read, self.stated, fitted_on) if self.marks else ()
        return sorted(found, key=lambda it: it.day or date.min)

    @cached_property
    def doubts(self) -> list[StandingReason]:
        """Why the hours are unknown, each reason from the day on which it holds."""
        found = self.standstills(self._fitted_on)
        if self.laid_up_since:
            found += doubts.back_at_work(self.records, self.laid_up_since, self.latest)
        elif self.hours_per_week:
            found.append(doubts.unconfirmed(self.records, self.erections))
        elif self.latest:
            found.append(doubts.unread(self.latest, self.pauses))
        if back := self.unread_since_hire:
            found.append(StandingReason(ReasonCode.EVENT_METER_DUE, back, day=back))
        if self.back_on:
            away = list(doubts.since_retirement(self.back_on, self.records, self.latest, self.hours_per_week))
            found = [it for it in found if it.code not in {each.code for each in away}] + away
        return found

    def shows(self, hours: float) -> float:
        """What the present meter shows at these hours."""
        return tidy(hours - self.latest.hours + self.latest.value.meter) if self.latest else hours

    def is_read_near(self, day: date) -> bool:
        """Tell whether the meter was read on this day or in the 14 before it."""
        return bisect_left(self._days, day - NEARBY) < bisect_right(self._days, day)

    def hours_of(self, record: RecordFacts) -> Hours | None:
        """A record's hours: while its meter value is held, the lower of the typed and the inferred."""
        inferred = self.hours_at(record.day, record.meter)
        told = undated_meter(record) if record.held_meter is None else record.held_meter
        if told is None or inferred is None or not self.marks:
            return inferred
        near = self.marks[max(0, bisect_right(self._days, record.day) - 1)]
        hours = Hours(tidy(told + near.hours - near.value.meter))
        # Hours that no reading has reached cannot be right, and would put the next deadline off.
        is_possible = record.held_meter is None and hours.value <= self.marks[-1].hours
        return hours if is_possible else min(inferred, hours)

    def hours_at(self, day: date, meter: float | None = None) -> Hours | None:
        """The hours of a record. Without a meter value, it errs toward an earlier deadline."""
        after = bisect_right(self._days, day)
        for mark in self.marks[bisect_left(self._days, day) : after]:
            if mark.value.meter == meter:
                return Hours(mark.hours)
        earlier = self.marks[after - 1] if after else None
        later = self.marks[after] if after < len(self.marks) else None
        if earlier:
            stated_h = self.stated.between(earlier.day, day)
            hours = tidy(min(earlier.hours + stated_h, later.hours if later else float("inf")))
            is_told = day - earlier.day <= NEARBY or self.stated.days_untold(earlier.day, day) <= 0
            if later and hours < later.hours and not is_told:
                return Hours(max(hours, self._counted_back(day, earlier, later).value), estimated=True)
            return Hours(hours, estimated=bool(stated_h))
        if later is None:
            rates = self.stated.rates
            return Hours(tidy(self.stated.between(rates[0][0], day)), estimated=True) if rates else None
        if stated_h := self.stated.between(day, later.day):
            # Below zero where a meter was fitted to a machine that had run without one.
            return Hours(tidy(later.hours - stated_h), estimated=True)
        return self._counted_back(day, None, later)

    def _counted_back(self, day: date, earlier: Mark | None, later: Mark) -> Hours:
        """Count back from a later reading at the highest usage that is known, to the whole hour."""

        def days_from(start: date) -> int:
            stood = (pause.days_within(start, later.day) for pause in self.pauses if not pause.moved)
            return (later.day - start).days - sum(stood)

        mean = (later.hours - earlier.hours) / max(1, days_from(earlier.day)) if earlier else 0
        if per_day := max(mean, self.usage_h_per_day or 0):
            return Hours(max(0, floor(tidy(later.hours - per_day * days_from(day)))), estimated=True)
        could_run_h = HOURS_A_DAY * (days_from(day) + 1)
        return Hours(tidy(max(0, later.hours - could_run_h)), estimated=True, is_guess=later.hours > 0)

    def most_hours_on(self, day: date) -> float:
        """The most that the meter can have reached on a day when it was not read."""
        after = bisect_right(self._days, day)
        neighbours = self.marks[max(0, after - 1) : after + 1]
        bounds = (mark.hours + HOURS_A_DAY * max(0, (day - mark.day).days) for mark in neighbours)
        return min(bounds, default=float("inf"))

    def day_at(self, hours: float, *, past: bool = False) -> date | None:
        """The first day on which the readings, or the stated hours, reach (or pass) these hours."""
        index = (bisect_right if past else bisect_left)(self.marks, tidy(hours), key=lambda mark: mark.hours)
        reached = self.marks[index].day if index < len(self.marks) else None
        if not self.stated.rates or (reached and not index):
            return reached
        since, run_h = self.marks[index - 1][:2] if index else (self.stated.rates[0][0], 0.0)
        return self.stated.day_after(hours - run_h, since, reached or LATEST_DAY, past=past) or reached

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
        if self.back_on and since < self.back_on:
            return self.back_on
        return max([since, *(pause.end for pause in self.pauses if pause.end)]) + ASK_FOR_METER_AFTER

    def wanted_from(self, fallback: date) -> date:
        """When the meter is listed as one to read, which a return from hire brings forward."""
        return min(self.unread_from(fallback), self.unread_since_hire or date.max)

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
        return sum(pause.days_within(start, end) for pause in self.pauses)
