"""Cleaning a history for the forecaster: one reading at each time, not too many, and no outliers."""

from functools import lru_cache
from itertools import groupby
from statistics import fmean, median
from typing import NamedTuple

from schemas.forecast import History

MOST_POINTS = 14
WILD_SCATTERS = 4
PART_WORN = 0.25
"""The least share of its wear that a unit first measured in service is taken to have behind it."""
Point = tuple[float, float]


class CleanSeries(NamedTuple):
    """Times in rising order, and the wear at each."""

    times: tuple[float, ...]
    wear: tuple[float, ...]
    from_new: bool

    def part(self, start: int, stop: int | None = None) -> "CleanSeries":
        return CleanSeries(self.times[start:stop], self.wear[start:stop], self.from_new)

    @property
    def gain(self) -> float:
        """The wear since the first point. One low last reading does not reduce it."""
        return max(self.wear[-1], median(self.wear[-3:])) - self.wear[0]

    @property
    def kinks(self) -> list[float]:
        return _kinks(list(zip(self.times, self.wear, strict=True)))


def _kinks(points: list[Point]) -> list[float]:
    """Measure how far each reading is off the line between its neighbours. The median is near the scatter."""
    return [
        abs(w1 - w0 - (w2 - w0) * (t1 - t0) / (t2 - t0))
        for (t0, w0), (t1, w1), (t2, w2) in zip(points, points[1:], points[2:], strict=False)
    ]


def _without_outliers(points: list[Point]) -> list[Point]:
    """Drop outliers. Wear cannot fall, so after a fall far beyond the scatter one reading is wrong."""
    for _ in range(1 + len(points) // 10):
        if len(points) < 4:
            break
        fall, at = max((points[i - 1][1] - points[i][1], i) for i in range(1, len(points)))
        choices = [points[:i] + points[i + 1 :] for i in (at, at - 1) if i]
        rest = min(choices, key=lambda each: sum(_kinks(each)))
        if fall <= WILD_SCATTERS * median(_kinks(rest)):
            break
        points = rest
    return points


def _thinned(points: list[Point]) -> list[Point]:
    """Keep the baseline and the latest two points, and average those between in groups."""
    if len(points) <= MOST_POINTS:
        return points
    between, count = points[1:-2], MOST_POINTS - 3
    groups = (between[i * len(between) // count : (i + 1) * len(between) // count] for i in range(count))
    return [
        points[0],
        *((fmean(t for t, _ in group), fmean(w for _, w in group)) for group in groups),
        *points[-2:],
    ]


def zero_of(history: History) -> float:
    """Return the reading that stands for no wear."""
    first = history.wear[0]
    if history.from_new:
        return first
    left = 0 if history.limit is None else history.limit - first
    return min(0, first - left * PART_WORN / (1 - PART_WORN))


@lru_cache(maxsize=1024)
def tidy(history: History) -> tuple[CleanSeries, CleanSeries | None]:
    """Return the cleaned readings from before the duty changed, and those since if it did.

    The second series starts with the estimated wear at the change.
    """
    zero = zero_of(history)
    by_time = groupby(zip(history.times, history.wear, strict=True), key=lambda point: point[0])
    points = _without_outliers([(time, median(w for _, w in same) - zero) for time, same in by_time])

    def series(chosen: list[Point]) -> CleanSeries:
        times, wear = zip(*_thinned(chosen), strict=True)
        return CleanSeries(times, wear, history.from_new)

    change = history.changed_at
    if change is None or change <= points[0][0]:
        return series(points), None
    before = [point for point in points if point[0] <= change]
    since = points[len(before) :]
    (first_time, first_wear), (time, wear) = before[0], before[-1]
    if not since or len(before) == 1:
        return series(before), series([before[-1], *since])
    carried_on = wear + max(wear - first_wear, 0) * (change - time) / (time - first_time)
    return series(before), series([(change, max(wear, min(carried_on, since[0][1]))), *since])


def shows_wear(series: CleanSeries, scale: float) -> bool:
    """Tell whether the wear stands out from the scatter, or is too large a share of the limit to doubt."""
    scatter = median(series.kinks or [0])
    return series.gain > min(max(0.005 * scale, 1.5 * scatter), 0.2 * scale)
