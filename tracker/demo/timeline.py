"""An invented machine's hours, and the days on which its crew does a task.

Days are counted from today, which is 0, so the same fleet appears whenever the demo starts.
"""

from math import ceil, inf, sin, tau
from random import Random

from schemas.tasks import Interval
from tracker.demo.fleet import Story

DAYS_A_MONTH = 30.4


class Timeline:
    def __init__(self, story: Story, first: int, hours_a_day: float, random: Random) -> None:
        self.story, self.first, self.last = story, first, -story.read_days_ago
        self.hours_a_day, self._random = hours_a_day, random
        self.hours = {first: round(random.uniform(2, 12), 1)}
        season = random.uniform(0, tau)
        for day in range(first + 1, self.last + 1):
            busy = (1 + 0.12 * sin(season + tau * day / 365)) * random.uniform(0.6, 1.4)
            self.hours[day] = self.hours[day - 1] + hours_a_day * (1 if story.hours_per_week else busy)

    def meter(self, day: int) -> float | None:
        if self.story.hours_per_week:
            return None
        replaced = self.story.meter_replaced_days_ago
        return round(self.hours[day] - (self.hours[-replaced] if replaced and day >= -replaced else 0), 1)

    def elapsed(self, interval: Interval, since: int, until: int) -> float:
        """The share of an interval that goes by between two days."""
        by_hours = (self.hours[until] - self.hours[since]) / (interval.every_h or inf)
        return max(by_hours, (until - since) / DAYS_A_MONTH / (interval.every_months or inf))

    def day_before(self, until: int, interval: Interval, share: float) -> int:
        """The earliest day since which no more than this share of the interval has gone by."""
        day = until
        while day > self.first and self.elapsed(interval, day - 1, until) <= share:
            day -= 1
        return day

    def spread(self, first: int, last: int, interval: Interval) -> list[int]:
        """Return both days, and enough days between them to keep roughly to the interval."""
        if last <= first:
            return [first]
        steps = ceil(self.elapsed(interval, first, last) / 0.92)
        step = (last - first) / steps
        between = (first + step * (n + self._random.uniform(-0.08, 0.08)) for n in range(1, steps))
        return sorted({first, *map(round, between), last})
