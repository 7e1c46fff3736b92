"""How well one unit's readings fit each curve, under each amount of noise, and at what pace.

Readings are the curve, plus a random walk that stays, plus scatter that does not. Near the pace that
takes the curve through the latest reading this is linear in the log of the pace, so it has a closed form.
Arrays are indexed [noise, curve].
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tracker.rules.forecast import shapes
from tracker.rules.forecast.series import CleanSeries
from tracker.rules.forecast.shapes import Floats, Indices

# Standard deviations as shares of the limit: of one reading, and of the walk over a whole life.
SCATTER = np.repeat([0.005, 0.012, 0.03, 0.07, 0.15], 4)
WALK = np.tile([0.02, 0.05, 0.11, 0.25], 5)
NOISE_PRIOR = np.outer([0.1, 0.25, 0.35, 0.22, 0.08], [0.3, 0.35, 0.25, 0.1]).ravel()
_LEAST_GAIN = 0.02
_STEP = 0.1


class Fit(NamedTuple):
    log_likelihood: Floats
    """The likelihood of the readings, with the pace integrated out."""
    log_pace: Floats
    variance: Floats
    level: Floats
    """The true level at the last reading, at that pace."""
    level_by_pace: Floats
    level_variance: Floats
    """Unlike the other arrays, this one is indexed by noise alone."""


def curves_of(series: CleanSeries) -> Indices:
    return shapes.ALL if series.from_new else shapes.WITHOUT_RUN_IN


def _covariance(clock: Floats) -> Floats:
    # Every increase shares the scatter of the first reading.
    scatter = np.eye(len(clock)) + 1
    walk = np.minimum.outer(clock, clock)
    return np.asarray(SCATTER[:, None, None] ** 2 * scatter + WALK[:, None, None] ** 2 * walk)


@lru_cache(maxsize=64)
def fit(series: CleanSeries, scale: float) -> Fit:
    """Fit every curve to a series of two points or more. `scale` is the wear at level 1."""
    span = series.times[-1] - series.times[0]
    elapsed = (np.array(series.times[1:]) - series.times[0]) / span
    start = min(max(series.wear[0] / scale, 0), 10)
    gained = np.clip((np.array(series.wear[1:]) - series.wear[0]) / scale, -5, 5)
    gain = min(max(series.gain / scale, _LEAST_GAIN), 5)

    curves = curves_of(series)[:, None]
    first_age = shapes.age_at(curves, start)
    aged = shapes.age_at(curves, start + gain) - first_age
    expected, slower = (
        shapes.level_at(curves, first_age + aged * elapsed * np.exp(-step)) - start for step in (0, _STEP)
    )
    misfit, slope = gained - expected, (slower - expected) / _STEP

    covariance = _covariance(gain * elapsed)
    inverse = np.linalg.inv(covariance)
    weighted_misfit, weighted_slope = misfit @ inverse, slope @ inverse
    precision = np.einsum("nkp,kp->nk", weighted_slope, slope)
    shift = np.einsum("nkp,kp->nk", weighted_slope, misfit) / precision
    squares = np.einsum("nkp,kp->nk", weighted_misfit, misfit) - precision * shift**2
    volume = np.linalg.slogdet(2 * np.pi * covariance)[1][:, None] + np.log(precision / (2 * np.pi))
    level_by_pace = SCATTER[:, None] ** 2 * weighted_slope[:, :, -1]
    scattered = SCATTER[:, None] ** 2 * weighted_misfit[:, :, -1] - level_by_pace * shift
    return Fit(
        log_likelihood=-(squares + volume) / 2,
        log_pace=np.log(span / aged.T) + shift,
        variance=1 / precision,
        level=start + gained[-1] - scattered,
        level_by_pace=level_by_pace,
        level_variance=SCATTER**2 - SCATTER**4 * inverse[:, -1, -1],
    )
