"""A fixed set of futures drawn from a belief, and when each reaches a level."""

from statistics import NormalDist

import numpy as np

from tracker.rules.forecast import shapes
from tracker.rules.forecast.belief import Belief, shares
from tracker.rules.forecast.curve_fit import SCATTER, WALK, curves_of, fit
from tracker.rules.forecast.series import CleanSeries
from tracker.rules.forecast.shapes import Floats

COUNT = 600
DRIFT = 0.1
"""How far the log pace may drift over a whole life, unseen in any reading so far."""
_EVENLY = (np.arange(COUNT) + 0.5) / COUNT
_NORMAL = np.array([NormalDist().inv_cdf(share) for share in _EVENLY])
# Multiples of unrelated irrational numbers fill the space evenly, and are the same on every run.
_PACE, _LEVEL, _WALK, _DRIFT = (
    _NORMAL[np.argsort(np.argsort(np.arange(COUNT) * prime**0.5 % 1))] for prime in (2, 3, 5, 7)
)


def arrivals(belief: Belief, series: CleanSeries, scale: float, limit: float, parts: Floats) -> Floats:
    """Return when each future has gone each part of the way to the limit, indexed [part, future]."""
    cells = np.searchsorted(np.cumsum(shares(belief.log_weight)), _EVENLY)
    chosen = _, noise, curve = np.unravel_index(cells, belief.log_weight.shape)
    log_pace = belief.log_pace[chosen] + np.sqrt(belief.variance[chosen]) * _PACE
    start = series.wear[0] / scale
    level, doubt = np.full(COUNT, start), SCATTER[noise] ** 2
    if len(series.times) > 1:
        own = fit(series, scale)
        slower = log_pace - own.log_pace[noise, curve]
        level = own.level[noise, curve] + own.level_by_pace[noise, curve] * slower
        doubt = doubt + own.level_variance[noise]
    # The limit has not been reached, so a level drawn beyond it is folded back.
    gap = np.abs(limit / scale - level - np.sqrt(doubt) * _LEVEL) + 1e-6
    # A random walk's first passage is close to log-normal.
    walk = np.log1p(WALK[noise] ** 2 / gap)
    needed = gap * np.exp(np.sqrt(walk) * _WALK)

    curves = curves_of(series)[curve]
    aged = (series.times[-1] - series.times[0]) * np.exp(-log_pace)
    reached = np.minimum(shapes.level_at(curves, shapes.age_at(curves, start) + aged), 2)
    paces = shapes.age_at(curves, reached + parts[:, None] * needed) - shapes.age_at(curves, reached)
    return np.asarray(series.times[-1] + paces * np.exp(log_pace + DRIFT * np.sqrt(gap) * _DRIFT))
