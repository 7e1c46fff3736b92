"""Whether wear is clearly speeding up."""

import math
from statistics import fmean

import numpy as np

from schemas.forecast import History
from tracker.rules.forecast.series import Readings, readings_of

TIMES_FASTER = 1.5
CLEARLY = (0.3, 0.5), (3.6, 2.8)
"""Shares of the limit, and by how many standard errors the last reading must pass the line at each.

A worn ring gets less benefit of the doubt. One with no limit is taken to lie between the two.
"""
USUAL_SCATTER = 0.02
"""The scatter that is assumed beside the readings' own, as a share of the limit.

Without a limit, the wear before the last reading is taken to be half of it.
"""
LEAST_EXCESS = 0.05
"""The least share of the limit by which the last reading must pass the line."""


def _gauge_step(earlier: Readings) -> float:
    """Estimate the gauge's step, or return 0 if no reading repeats.

    Readings that repeat exactly show a coarse gauge, not one with little noise.
    """
    moves = np.abs(np.diff(earlier.gains))
    repeats = moves < 1e-9 * moves.max()
    return float(moves[~repeats].min()) if repeats.any() else 0


def _scatter(earlier: Readings, scale: float) -> float:
    """Estimate the standard deviation of one reading."""
    # The first kink holds the run-in too. A kink has one and a half times the variance of a reading.
    variances = [(kink if at else kink / 2) ** 2 / 1.5 for at, kink in enumerate(earlier.kinks)]
    pooled = fmean([(USUAL_SCATTER * scale) ** 2, *variances])
    return max(math.sqrt(pooled), _gauge_step(earlier) / 3)


def is_accelerating(history: History) -> bool:
    """Tell whether the last reading lies clearly above the line through some earlier run of readings.

    The bar is set by the earlier readings alone, so a higher last one never takes the verdict back.
    Siblings have no say: what happens to them must not clear this unit.
    """
    if not history.times or len((readings := readings_of(history)).times) < 3:
        return False
    times, gains = readings.earlier
    now, gain = readings.times[-1], readings.gains[-1]
    allowed = max(history.limit - history.wear[0], 0) if history.limit else 0
    least, clearly = LEAST_EXCESS * allowed, np.interp(gain / allowed if allowed else 0.45, *CLEARLY)
    if max(gains) <= 0:
        return 0 < 3 * least < gain
    scatter = _scatter(readings.earlier, allowed or 2 * max(gains))
    # The line is tried with and without the first interval, which holds the run-in.
    for start in 0, 1:
        for stop in range(start + 2, len(times) + 1):
            run, wear, count = times[start:stop], gains[start:stop], stop - start
            middle, level = sum(run) / count, sum(wear) / count
            spread = sum((it - middle) ** 2 for it in run)
            rate = max(sum((t - middle) * w for t, w in zip(run, wear, strict=True)) / spread, 0)
            above = gain - level - rate * (now - middle)
            error = scatter * math.sqrt(1 + 1 / count + (now - middle) ** 2 / spread)
            if above > max(clearly * error, (TIMES_FASTER - 1) * rate * (now - run[-1]), least):
                return True
    return False
