"""What other units say of the time that one has left. Times left are natural logarithms.

A vote never gets later as either unit's last reading rises, and no weight depends on wear.
So any average of the votes in their order never gets later either.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schemas.forecast import History
from tracker.rules.forecast.series import readings_of, worn_at_first
from tracker.rules.forecast.tuning import Tuning

Floats = NDArray[np.float64]

FULL_SAY = 6
"""A unit has its full weight once it has been measured this often since its baseline."""
SLOWEST_TAIL = 0.3
"""A unit goes on at no less than this share of its mean rate."""
LONGEST_LIFE = 100
"""A unit that shows no wear is taken to last this many times as long as it was followed."""
HEAD_START = 0.02
"""Paces are compared as if both units had first worn this share of the limit alike."""
MOST_APART = 1.6
"""The margin by which a sibling's vote by age may differ from its vote by wear."""
# Dense near 1, where the earliest vote usually is.
_SMALLER_BY = np.exp(np.linspace(0, 1.7, 90) ** 2)
_FAR = 1e4


class Stretch(NamedTuple):
    """The unit being forecast: its wear at first, now and at its limit, and the time from first to now."""

    first: float
    now: float
    limit: float
    time: float


class Curve(NamedTuple):
    """The time at which another unit reached, or would reach, each level of wear."""

    levels: Floats
    times: Floats
    weight: float


@lru_cache(maxsize=4096)
def curve_of(history: History, limit: float, tail: float) -> Curve | None:
    """Join a unit's readings, ending in one straight line through the last. None has a baseline alone."""
    if not history.times or history.times[-1] == history.times[0]:
        return None
    readings = readings_of(history)
    times, gains = readings.times[:-1], np.maximum.accumulate(readings.earlier.smoothed)
    end, gain = readings.times[-1], readings.gains[-1]
    turn = min(times[-1], (1 - tail) * end)
    level, slowest = float(np.interp(turn, times, gains)), limit / LONGEST_LIFE / end
    rate = max((gain - level) / (end - turn), SLOWEST_TAIL * gain / end, slowest)
    kept = np.searchsorted(times, turn)
    first = worn_at_first(history)
    age = first / (max(level / turn, slowest) if turn else rate)
    return Curve(
        np.array([0, *(first + gains[:kept]), first + level, first + level + _FAR * limit]),
        np.array([-age, *times[:kept], turn, turn + _FAR * limit / rate]) + age,
        min(len(times) / FULL_SAY, 1) ** 4,
    )


def _spans(curves: list[Curve], own: Stretch, smaller_by: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the time that each took over the head start, over the unit's wear so far, and over the rest."""
    levels = np.outer([own.first, own.first + HEAD_START * own.limit, own.now, own.limit], smaller_by)
    first, head, now, end = np.stack([np.interp(levels, it.levels, it.times) for it in curves], axis=1)
    start = first if own.first else 0
    return head - start, now - start, np.maximum(end - now, 1e-12 * end)


def sibling_votes(curves: list[Curve], own: Stretch, tuning: Tuning) -> tuple[Floats, Floats]:
    """Return each sibling's vote by wear and its vote by age.

    By wear, the unit has as long as the sibling had from the same wear, scaled by their paces so far.
    By age, it wears out at the age at which the sibling did.
    """
    head, taken, left = _spans(curves, own, _SMALLER_BY)
    slower = np.log((own.time + head) / (taken + head))
    # The earliest vote that it would cast with less wear throughout, so that more wear is never good news.
    by_wear = (np.log(left) + np.maximum(slower, tuning.pace * slower)).min(axis=1)
    if own.first:
        return by_wear, by_wear
    by_age = np.log(np.maximum(taken[:, 0] + left[:, 0] - own.time, 1e-300))
    return by_wear, np.clip(by_age, by_wear - MOST_APART, by_wear + MOST_APART)


def cousin_votes(curves: list[Curve], own: Stretch) -> Floats:
    """Return votes by shape alone, from curves whose levels are already scaled to the unit's limit."""
    # A little less wear is tried too, so that a pause in a cousin's wear makes no step in its vote.
    head, taken, left = _spans(curves, own, _SMALLER_BY[:24])
    return np.asarray(np.log(own.time * left / (taken + head)).min(axis=1))


def thirds(votes: Floats, weights: Floats, middle: float) -> Floats:
    """Return the weighted means of the earliest third of the votes, that around `middle`, and the latest."""
    order = np.argsort(votes)
    shares = weights[order] / weights.sum()
    bounds = [[0, middle - 1 / 6, 2 / 3], [1 / 3, middle + 1 / 6, 1]]
    below, up_to = np.interp(bounds, [0, *shares.cumsum()], [0, *(shares * votes[order]).cumsum()])
    return np.asarray(3 * (up_to - below))
