"""Work of which the owner knows what the meter showed, but not the day."""

from datetime import date, timedelta
from math import ceil

from schemas.records import Work
from schemas.values import EARLIEST_DAY

LIGHT_USE_H_PER_DAY = 10 / 7
"""Where the usage is unknown. The less a machine runs, the longer ago the work, and the sooner it is due."""


def done_at(
    task: str, at_meter: float, read_on: date, meter: float, h_per_day: float | None = None
) -> tuple[date, Work]:
    """Estimate the work's day from a later reading.

    Store it with no meter value: a reading on a day that was guessed would contradict true ones.

    >>> done_at("regrease", 8980, date(2026, 12, 24), 9000)[0].isoformat()
    '2026-12-10'
    """
    days = ceil(round(max(0, meter - at_meter) / (h_per_day or LIGHT_USE_H_PER_DAY), 6))
    return read_on - timedelta(min(days, (read_on - EARLIEST_DAY).days)), Work(task=task, at_meter=at_meter)
