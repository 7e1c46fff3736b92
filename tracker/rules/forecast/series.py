"""A history made fit to learn from: one reading a time, not too many, and none that is plainly wild."""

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
    """Rising times, and the wear at each."""

    times: tuple[float, ...]
    wear: tuple[float, ...]
    from_new: bool

    def part(self, start: int, stop: int | None = None) -> "CleanSeries":
        return CleanSeries(self.times[start:stop], self.wear[start:stop], self.from_new)

    @property
    def gain(self) -> float:
        """The wear since the first point, not taken in by a low last reading."""
        return max(self.wear[-1], median(self.wear[-3:])) - self.wear[0]

    @property
    def kinks(self) -> list[float]:
        return _kinks(list(zip(self.times, self.wear, strict=True)))


def _kinks(points: list[Point]) -> list[float]:
    """How far each reading lies from the line between its neighbours. The median is near the scatter."""
    return [
        abs(w1 - w0 - (w2 - w0) * (t1 - t0) / (t2 - t0))
        for (t0, w0), (t1, w1), (t2, w2) in zip(points, points[1:], points[2:], strict=False)
    ]


def _without_wild(points: list[Point]) -> list[Point]:
    """Wear cannot fall. Where it falls by far more than the scatter, one of the two readings is wrong."""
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
    """The baseline and the latest two as they are, and the means of runs of those between."""
    if len(points) <= MOST_POINTS:
        return points
    between, count = points[1:-2], MOST_POINTS - 3
    installations = (
        between[i * len(between) // count : (i + 1) * len(between) // count] for i in range(count)
    )
    return [
        points[0],
        *(
            (fmean(t for t, _ in installation), fmean(w for _, w in installation))
            for installation in installations
        ),
        *points[-2:],
    ]


def zero_of(history: History) -> float:
    """The reading that stands for no wear."""
    first = history.wear[0]
    if history.from_new:
        return first
    left = 0 if history.limit is None else history.limit - first
    return min(0, first - left * PART_WORN / (1 - PART_WORN))


@lru_cache(maxsize=1024)
def tidy(history: History) -> tuple[CleanSeries, CleanSeries | None]:
    """The readings before the duty changed and, if it did, those since, led by the wear at the change."""
    zero = zero_of(history)
    by_time = groupby(zip(history.times, history.wear, strict=True), key=lambda point: point[0])
    points = _without_wild([(time, median(w for _, w in same) - zero) for time, same in by_time])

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
    """Whether the wear stands out from the scatter, or is too large a share of the limit to doubt."""
    scatter = median(series.kinks or [0])
    return series.gain > min(max(0.005 * scale, 1.5 * scatter), 0.2 * scale)
