"""What the forecaster is given, and what it answers. Time and wear are in any units."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple


class History(NamedTuple):
    """One unit's wear. Times never fall."""

    times: tuple[float, ...]
    wear: tuple[float, ...]
    limit: float | None = None
    from_new: bool = True
    """Whether the first point shows it new. If not, its run-in is over and its earlier wear unknown."""
    changed_at: float | None = None
    """When its duty last changed."""


class Range(NamedTuple):
    """The 10th, 50th and 90th percentile of a time. None lies beyond what can be told."""

    low: float
    median: float | None
    high: float | None


class Forecast(NamedTuple):
    limit_at: Range
    siblings: int
    """How many other units it learned from."""


class Dates(NamedTuple):
    low: date
    median: date | None
    high: date | None


class Cohort(NamedTuple):
    """The other bearings' wear histories, from which one model's forecasts learn."""

    siblings: tuple[tuple[int, History], ...] = ()
    """Each with its bearing's id."""
    cousins: tuple[History, ...] = ()
    """Of other models of its kind."""


@dataclass(frozen=True, slots=True)
class Outlook:
    """The forecast for one series of measurements of an installed bearing."""

    history: History
    by_hours: bool
    """Times are running hours. Where those are not known, they are day numbers."""
    forecast: Forecast | None
    accelerating: bool
    hours_left: Range | None = None
    """From the meter's last reading."""
    dates: Dates | None = None
    watch_from: date | None = None
