"""Meter readings on one scale of hours, across replaced meters, and the ones that contradict."""

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import groupby, pairwise, zip_longest
from operator import itemgetter
from typing import NamedTuple

from schemas.units import day_text, hours_text

HOURS_A_DAY = 24
ROUNDING_H = 1
"""People write whole hours."""
NEARBY = timedelta(days=14)
"""A reading this near to a record without a meter value stands in for it."""


class MeterValue(NamedTuple):
    day: date
    meter: float
    old_meter: float | None = None
    source: str = ""
    """The record or installation that carries it."""


class Mark(NamedTuple):
    """A meter value, and the machine's hours then, counted as its first meter would."""

    day: date
    hours: float
    value: MeterValue


class Contradiction(NamedTuple):
    earlier: MeterValue
    later: MeterValue
    fell: bool

    def other(self, value: MeterValue) -> MeterValue:
        return self.earlier if value == self.later else self.later

    def explain(self, value: MeterValue) -> str:
        """What is wrong with one of the two values, naming the other."""
        shown = {self.earlier: self.earlier.meter, self.later: self.later.meter}
        if self.later.old_meter is not None:
            shown[self.later] = self.later.old_meter
        mine, theirs = (f"{hours_text(shown[v])} on {day_text(v.day)}" for v in (value, self.other(value)))
        if self.earlier.day == self.later.day and None not in (self.earlier.old_meter, self.later.old_meter):
            return f"The meter is already recorded as replaced on {day_text(value.day)}."
        if self.fell:
            return f"{mine} is {'lower' if value == self.later else 'higher'} than the reading of {theirs}."
        return f"{mine} is more than 24 h a day away from the reading of {theirs}."


def tidy(hours: float) -> float:
    """Drop floating-point dust, so that a meter exactly on a deadline is on it."""
    # Rounding is slow, and what a meter shows has no dust.
    return hours if (hours * 100 + 0.5) // 1 / 100 == hours else round(hours, 6)


def _is_on_old_meter(meter: float, change: MeterValue, old_meter: float, day_before: float) -> bool:
    if max(day_before, old_meter - HOURS_A_DAY) <= meter <= old_meter:
        return True
    if 0 <= meter - change.meter <= HOURS_A_DAY:
        return False
    return abs(meter - old_meter) < abs(meter - change.meter)


def repeated_replacement(values: Iterable[MeterValue], value: MeterValue) -> MeterValue | None:
    """Find the replacement that this one records a second time: the same two meters, on whatever day."""
    if value.old_meter is None:
        return None
    return next((it for it in values if it[1:3] == value[1:3] and it.source != value.source), None)


def _without_repeats(ordered: list[MeterValue]) -> list[MeterValue]:
    """Leave out a replacement that was stored again under a later date, unless later readings rest on it."""
    kept: list[MeterValue] = []
    for value, following in zip_longest(ordered, ordered[1:]):
        first = repeated_replacement(kept, value)
        if not first or first.day == value.day or (following and following.meter < kept[-1].meter):
            kept.append(value)
    return kept


def marks_of(values: Iterable[MeterValue]) -> tuple[list[Mark], float]:
    """The values in order of time, and the hours at which the present meter would show zero."""
    marks: list[Mark] = []
    offset = 0.0
    ordered = sorted(values, key=itemgetter(0, 1, 3))
    if all(value.old_meter is None for value in ordered):
        return [Mark(value[0], tidy(value[1] + offset), value) for value in ordered], offset
    ordered.sort(key=lambda value: (value.day, value.meter, value.old_meter is None, value.old_meter or 0))
    for day, group in groupby(_without_repeats(ordered), key=lambda value: value.day):
        days_values = list(group)
        change = next((value for value in days_values if value.old_meter is not None), None)
        if change is None or change.old_meter is None:
            marks += [Mark(day, tidy(value.meter + offset), value) for value in days_values]
            continue
        day_before = marks[-1].hours - offset if marks else 0
        old_offset, offset = offset, offset + change.old_meter - change.meter
        plain = [value for value in days_values if value.old_meter is None]
        on_old = [it for it in plain if _is_on_old_meter(it.meter, change, change.old_meter, day_before)]
        on_new = [it for it in days_values if it not in plain] + [it for it in plain if it not in on_old]
        # The replacement stands between the two, so that a value beyond either meter's range contradicts it.
        marks += [Mark(day, tidy(value.meter + old_offset), value) for value in on_old]
        marks += [Mark(day, tidy(value.meter + offset), value) for value in on_new]
    return marks, offset


def between(earlier: Mark, later: Mark) -> Contradiction | None:
    run_h = later.hours - earlier.hours
    if 0 <= run_h <= HOURS_A_DAY:
        return None
    if 0 <= (run_h := tidy(run_h)) <= HOURS_A_DAY * ((later.day - earlier.day).days + 1):
        return None
    return Contradiction(earlier.value, later.value, fell=run_h < 0)


def contradictions(values: Iterable[MeterValue]) -> list[Contradiction]:
    """Neighbours that cannot both be true: the meter ran backward, or more than 24 h a day."""
    marks, _ = marks_of(values)
    found = [clash for clash in map(between, marks, marks[1:]) if clash]
    changes = [mark.value for mark in marks if mark.value.old_meter is not None]
    found += [
        Contradiction(one, two, fell=False)
        for one, two in pairwise(changes)
        if one.day == two.day and (one.meter, one.old_meter) != (two.meter, two.old_meter)
    ]
    return found


def new_contradictions(before: Iterable[MeterValue], after: Iterable[MeterValue]) -> list[Contradiction]:
    """The contradictions that a change brings in. Older ones are not held against it."""
    found = contradictions(after)
    known = set(contradictions(before)) if found else set()
    return [each for each in found if each not in known]


def clash_with(accepted: list[MeterValue], value: MeterValue) -> Contradiction | None:
    clashes = new_contradictions(accepted, [*accepted, value])
    return min(clashes, key=lambda clash: value not in clash[:2], default=None)
