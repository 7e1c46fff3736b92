"""A history as the forecaster reads it: time from its first reading, and one reading at each time."""

from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from schemas.forecast import History

MOST_POINTS = 14
PART_WORN = 0.25
"""The least share of its wear that a unit first measured in service is taken to have behind it."""
KEPT_RATE = 0.5
"""However low the last reading, wear is taken to have gone on at this share of its earlier rate."""


class Readings(NamedTuple):
    """Rising times and the wear gained by each, both from 0."""

    times: list[float]
    gains: list[float]

    @property
    def earlier(self) -> "Readings":
        """All but the last. What is worked out from these cannot make a higher last reading look better."""
        return Readings(self.times[:-1], self.gains[:-1])

    @property
    def kinks(self) -> list[float]:
        """How far each reading is from the line between its neighbours."""
        points = list(zip(self.times, self.gains, strict=True))
        return [
            abs(w1 - w0 - (w2 - w0) * (t1 - t0) / (t2 - t0))
            for (t0, w0), (t1, w1), (t2, w2) in zip(points, points[1:], points[2:], strict=False)
        ]

    @property
    def scatter(self) -> float:
        return median(self.kinks or [0])

    @property
    def smoothed(self) -> list[float]:
        """Each gain held between its neighbours, which removes a wild one and leaves rising ones alone."""
        gains = [max(gain, 0) for gain in self.gains]
        between = (sorted(gains[at - 1 : at + 2])[1] for at in range(1, len(gains) - 1))
        return [0, *between, gains[-1]][: len(gains)]


def readings_of(history: History) -> Readings:
    """Take the median of readings at one time, but never less than the last one given.

    Of a long history it keeps both ends and an even sample between.
    """
    by_time = groupby(zip(history.times, history.wear, strict=True), key=lambda point: point[0])
    points = [(time, median(wear for _, wear in same)) for time, same in by_time]
    if (count := len(points)) > MOST_POINTS:
        points = [*(points[i * (count - 2) // (MOST_POINTS - 2)] for i in range(MOST_POINTS - 1)), points[-1]]
    gains = [wear - points[0][1] for _, wear in points]
    if count > 1:
        gains[-1] = max(gains[-1], history.wear[-1] - points[0][1])
    return Readings([time - points[0][0] for time, _ in points], gains)


def least_gain(readings: Readings) -> float:
    """Return the gain that the earlier readings promise by the time of the last, were that one too low."""
    times, gains = readings.earlier
    if len(times) < 3:
        return max([0, *gains])
    since = readings.times[-1] - times[-1]
    points = pairwise(zip(times, gains, strict=True))
    steps = [(w1 - w0) * min(since / (t1 - t0), 1) for (t0, w0), (t1, w1) in points]
    step = max(median([0, *steps][-3:]), 0)
    # The reading before the last may be the wild one.
    before = min(gains[-1], gains[-2] + 1.5 * max([0, *steps[-3:-1]]))
    return max(before + KEPT_RATE * step, 0)


def worn_at_first(history: History) -> float:
    """Return the wear that a unit had behind it at its first reading."""
    if history.from_new:
        return 0
    left = 0 if history.limit is None else history.limit - history.wear[0]
    return max(history.wear[0], left * PART_WORN / (1 - PART_WORN), 0)
