"""When a machine was laid up, and what ended each lay-up."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from operator import itemgetter
from typing import NamedTuple

from schemas.records import LayUp
from tracker.rules.facts import RecordFacts
from tracker.rules.hours.readings import NEARBY, Mark, tidy

SHUNTING_H = 8
"""A laid-up machine may run this long, to be moved or turned over."""


class Pause(NamedTuple):
    """A lay-up. It has no end while it lasts."""

    start: date
    end: date | None
    moved: Mark | None = None
    """The reading that ended it, by showing that the machine had run."""

    def days_within(self, start: date, end: date) -> int:
        return max(0, (min(self.end or end, end) - max(self.start, start)).days)


def _first_moved(marks: Sequence[Mark], start: date, returned: date | None) -> Mark | None:
    """Find the first reading of a lay-up that is well past what the meter showed as it began."""
    later = bisect_right(marks, start, key=itemgetter(0))
    if later == len(marks):
        return None
    stood = marks[max(0, later - 1)]
    if stood.day < start and marks[later].day <= min(start + NEARBY, returned or date.max):
        stood = marks[later]
    until = bisect_right(marks, returned or date.max, key=itemgetter(0))
    return next((mark for mark in marks[later:until] if tidy(mark.hours - stood.hours) > SHUNTING_H), None)


def pauses_of(records: Iterable[RecordFacts], marks: Sequence[Mark]) -> list[Pause]:
    changes = Counter((it.day, it.detail.laid_up) for it in records if type(it.detail) is LayUp)
    pauses: list[Pause] = []
    for start in sorted(day for day, laid_up in changes if laid_up):
        last = pauses[-1] if pauses else None
        if last and (last.end is None or start < last.end):
            continue
        # Lay-ups and returns alternate, so on one day their numbers tell which came last.
        returns_of_last = bool(last and last.end == start and changes[start, False])
        returns = [start] if changes[start, False] >= changes[start, True] + returns_of_last else []
        returns += [day for day, laid_up in changes if not laid_up and day > start]
        returned = min(returns, default=None)
        moved = _first_moved(marks, start, returned)
        pauses.append(Pause(start, moved.day if moved else returned, moved))
    return pauses
