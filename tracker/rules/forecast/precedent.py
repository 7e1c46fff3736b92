"""A second opinion that assumes no curve: how long worn-out siblings lasted from the same wear."""

import math
from functools import lru_cache
from statistics import fmean

import numpy as np

from tracker.rules.forecast.series import CleanSeries

LEAST_PRECEDENTS = 3
_HOLD = 0.2
"""This holds the slope near 1 (twice as long so far, twice as long left) until siblings show otherwise."""


@lru_cache(maxsize=1024)
def _rising(series: CleanSeries) -> list[float]:
    return list(np.maximum.accumulate(series.wear))


def time_left(own: CleanSeries, siblings: list[CleanSeries], limit: float) -> float | None:
    """Estimate the time left by regressing its log on the log of the time taken so far.

    Return None if too few siblings have worn out.
    """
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
