"""Whether wear is clearly speeding up."""

from functools import lru_cache
from statistics import median

import numpy as np

from schemas.forecast import History
from tracker.rules.forecast import shapes
from tracker.rules.forecast.belief import alone, shares
from tracker.rules.forecast.curve_fit import NOISE_PRIOR, SCATTER, curves_of, fit
from tracker.rules.forecast.series import CleanSeries, shows_wear, tidy
from tracker.rules.forecast.shapes import Floats

CLEARLY = 0.75
TIMES_FASTER = 1.25
# No limit is needed: the wear so far is put at a level by which every ending has begun.
_PRESENT_LEVEL = 0.95
_SPEEDING_UP = shapes.speeding_up(_PRESENT_LEVEL) >= TIMES_FASTER


@lru_cache(maxsize=1024)
def _kinks_after_run_in(history: History) -> list[float]:
    return tidy(history)[0].kinks[1:] if history.times else []


def _gauge_step(series: CleanSeries) -> float:
    """Estimate the gauge's step, or return 0 if no reading repeats.

    Readings that repeat exactly show a coarse gauge, not one with little noise.
    """
    moves = np.abs(np.diff(series.wear))
    repeats = moves < 1e-9 * series.gain
    return float(moves[~repeats].min()) if repeats.any() else 0


def _noises(series: CleanSeries, siblings: tuple[History, ...], scale: float) -> Floats:
    """Weigh each amount of noise by the scatter of siblings and the step of the gauge."""
    weights = NOISE_PRIOR
    kinks = [kink for sibling in siblings for kink in _kinks_after_run_in(sibling)]
    if len(kinks) >= 10 and (scatter := median(kinks) / scale):
        weights = weights * (np.exp(-2 * np.log(SCATTER / scatter) ** 2) + 1e-3)
    rounding = min(_gauge_step(series) / scale / 3, SCATTER.max())
    return np.where(rounding <= SCATTER, weights, weights * 1e-6)


def is_accelerating(history: History, siblings: tuple[History, ...] = ()) -> bool:
    """Tell whether the rate of wear is very likely well above its slowest.

    Siblings are used only to learn how noisy readings are.
    """
    if not history.times:
        return False
    series, _ = tidy(history._replace(changed_at=None))
    series = series._replace(wear=tuple(wear - series.wear[0] for wear in series.wear))
    scale = series.gain / _PRESENT_LEVEL
    if len(series.times) < 3 or scale <= 0 or not shows_wear(series, scale):
        return False
    if series.gain < 2.5 * _gauge_step(series):
        # A step or two of the gauge has no shape.
        return False
    prior = alone(shapes.PRIOR, series.times[-1] - series.times[0], _noises(series, siblings, scale))
    by_curve = shares(prior.seeing(fit(series, scale)).log_weight).sum(axis=(0, 1))
    return bool(by_curve[_SPEEDING_UP[curves_of(series)]].sum() >= CLEARLY)
