"""When a unit will reach its limit."""

import math

import numpy as np

from schemas.forecast import Forecast, History, Range
from tracker.rules.forecast.own_rate import LEAST_WEAR, own_estimate
from tracker.rules.forecast.series import Readings, least_gain, readings_of, worn_at_first
from tracker.rules.forecast.tuning import TUNING, Tuning
from tracker.rules.forecast.votes import Curve, Floats, Stretch, cousin_votes, curve_of, sibling_votes, thirds

ENOUGH_SIBLINGS = 4
"""Cousins fade out as siblings come, and have no say beside this many."""
SCATTER_MARGIN, MOST_SCATTER = 3, 0.1
"""The range widens each way by this many times the scatter, as a share of the limit up to the second."""
DUTY_MARGIN = math.log(2.5)
"""After a change of duty, the wear may come two and a half times as fast."""


def _allowed_gain(history: History) -> float:
    return 0 if history.limit is None or not history.times else history.limit - history.wear[0]


def _shows_wear(readings: Readings, allowed: float) -> bool:
    """Tell whether the wear stands out from the scatter, or is too large a share of the limit to doubt."""
    return readings.gains[-1] > min(max(LEAST_WEAR * allowed, 1.5 * readings.earlier.scatter), 0.2 * allowed)


def _with_last_believed(readings: Readings, allowed: float) -> Readings:
    """Raise a last reading that is too low, and keep it short of the limit, which has not been reached."""
    gain = max(readings.gains[-1], min(least_gain(readings), 0.99 * allowed))
    return Readings(readings.times, [*readings.gains[:-1], min(gain, (1 - 1e-9) * allowed)])


def _cousin_curves(cousins: tuple[History, ...], limit: float, say: float, tuning: Tuning) -> list[Curve]:
    """Scale cousins to the limit. Each has half its weight at most, and together they have `say`."""
    curves = []
    for each in cousins:
        theirs = _allowed_gain(each) > 0 and worn_at_first(each) + _allowed_gain(each)
        if theirs and (curve := curve_of(each, theirs, tuning.tail)):
            curves.append(curve._replace(levels=curve.levels * limit / theirs))
    share = say / max(sum(it.weight for it in curves), 2)
    return [it._replace(weight=it.weight * share) for it in curves]


def _by_others(alike: list[Curve], akin: list[Curve], own: Stretch, tuning: Tuning) -> Floats:
    """Return the early, likely and late time left by the votes of siblings and cousins."""
    pairs = [sibling_votes(alike, own, tuning)] if alike else []
    pairs += [(cousin_votes(akin, own),) * 2] if akin else []
    by_wear, by_age = np.hstack(pairs)
    weights = np.array([it.weight for it in (*alike, *akin)])
    both = np.append(by_wear, by_age), np.append(weights, tuning.by_age * weights)
    low, likely, _ = thirds(*both, tuning.middle)
    # Where paces differ widely, so do ages: they may warn, but promise nothing.
    return np.array([low, likely, max(likely, thirds(by_wear, weights, tuning.middle)[2])])


def _log_left(
    readings: Readings, own: Stretch, alike: list[Curve], akin: list[Curve], tuning: Tuning
) -> Floats:
    """Blend the early, likely and late time by the unit's own rate with those by the others' votes."""
    margins = np.array([-tuning.early_among, 0, tuning.late_among])
    say = sum(it.weight for it in (*alike, *akin))
    # The median counts heads: one more reading, which may be a failure, must not add to the others' say.
    heads = len(alike) + sum(it.weight for it in akin)
    in_range = tuning.own_say_in_range / (tuning.own_say_in_range + say)
    share = np.array([in_range, tuning.own_say / (tuning.own_say + heads), in_range])
    if not own.time:
        alone = np.array([-tuning.early, 0, tuning.late])
        return np.asarray(_by_others(alike, [], own, tuning) + share * alone + (1 - share) * margins)
    by_itself, longest = own_estimate(readings, own.limit - own.first, tuning)
    if not say:
        return np.array(by_itself)
    by_others = _by_others(alike, akin, own, tuning) + margins
    return np.asarray(np.minimum(share * np.array(by_itself) + (1 - share) * by_others, longest))


def _duty_margin(history: History) -> float:
    """Return the margin for a change of duty. It is gone once half the history is under the new duty."""
    start, now, change = history.times[0], history.times[-1], history.changed_at
    if change is None or change <= start:
        return 0
    return DUTY_MARGIN * (1 if change >= now else max(1 - (now - change) / (change - start), 0))


def forecast(
    history: History,
    siblings: tuple[History, ...] = (),
    cousins: tuple[History, ...] = (),
    *,
    tuning: Tuning = TUNING,
) -> Forecast | None:
    """Forecast when a unit reaches its limit, unless that is unknown or reached, or data is lacking.

    Siblings teach the curve and the pace; cousins only the curve.
    """
    if history.limit is None or _allowed_gain(history) <= 0 or history.wear[-1] >= history.limit:
        return None
    allowed, first = _allowed_gain(history), worn_at_first(history)
    readings = _with_last_believed(readings_of(history), allowed)
    time, gain = readings.times[-1], readings.gains[-1]
    own = Stretch(first, first + gain, first + allowed, time)

    alike = [curve for each in siblings if (curve := curve_of(each, own.limit, tuning.tail))]
    cousins_say = 1 - len(alike) / ENOUGH_SIBLINGS if time else 0
    akin = _cousin_curves(cousins, own.limit, cousins_say, tuning) if cousins_say > 0 else []
    worn = (each for each in siblings if each.times and _shows_wear(readings_of(each), allowed))
    if not time and not any(worn):
        return None

    scatter = SCATTER_MARGIN * min(readings.earlier.scatter / allowed, MOST_SCATTER)
    margins = np.array([-scatter - _duty_margin(history), 0, scatter])
    low, likely, high = _log_left(readings, own, alike, akin, tuning)
    left = np.exp(np.array([min(low, likely), likely, max(likely, high)]) + margins)
    now = history.times[-1]
    low, median, high = np.maximum(now + left, math.nextafter(now, math.inf)).tolist()
    wearing = not time or _shows_wear(readings, allowed)
    return Forecast(Range(low, median, high) if wearing else Range(low, None, None), len(alike) + len(akin))
