"""What the forecaster is given, and what it answers. Time and wear are in any units."""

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
    path: tuple[tuple[float, Range], ...] = ()
    """Rising levels of wear, the limit last, and when each is reached."""
