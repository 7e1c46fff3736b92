"""A second opinion that assumes no curve: how long worn-out siblings lasted from the same wear."""

import math
from functools import lru_cache
from statistics import fmean

import numpy as np

from tracker.rules.forecast.series import CleanSeries

LEAST_PRECEDENTS = 3
_HOLD = 0.2
"""Holds the slope near 1 (twice as long to get here, twice as long to go) until siblings show otherwise."""


@lru_cache(maxsize=1024)
def _rising(series: CleanSeries) -> list[float]:
    return list(np.maximum.accumulate(series.wear))


def time_left(own: CleanSeries, siblings: list[CleanSeries], limit: float) -> float | None:
    """By regression of the log time left on the log time taken. None with too few worn-out siblings."""
    taken, left = [], []
    for sibling in siblings:
        if sibling.from_new and 0 < own.wear[-1] < limit <= sibling.wear[-1]:
            then, end = np.interp((own.wear[-1], limit), _rising(sibling), sibling.times).tolist()
            if sibling.times[0] < then < end:
                taken.append(math.log(then - sibling.times[0]))
                left.append(math.log(end - then))
    if len(taken) < LEAST_PRECEDENTS:
        return None
    apart = np.subtract(taken, fmean(taken))
    slope = (apart @ left + _HOLD) / (apart @ apart + _HOLD)
    return math.exp(fmean(left) + slope * (math.log(own.times[-1] - own.times[0]) - fmean(taken)))
