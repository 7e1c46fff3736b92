"""When a unit will reach its limit."""

import math
from statistics import median_low

import numpy as np

from schemas.forecast import Forecast, History, Range
from tracker.rules.forecast import futures, precedent
from tracker.rules.forecast.belief import Belief, alone, among, curve_prior
from tracker.rules.forecast.curve_fit import curves_of, fit
from tracker.rules.forecast.series import CleanSeries, shows_wear, tidy, zero_of
from tracker.rules.forecast.shapes import Floats, life_spent

DUTY_CHANGE = 0.6
"""The deviation of the log pace across a change of duty: halving or doubling is ordinary."""
ODD_ONE_OUT = 0.05
"""The chance that a unit follows neither the curve nor the pace of its siblings."""
ODD_IF_PART_WORN = 0.4
WILD_CHANCE = 0.03
LEAST_TRUST = 0.2
"""A leap in the last reading may be true, so it always keeps enough weight to set the early date."""
MOST_PULL = 1.25
"""The largest factor by which worn-out siblings' lives may move a forecast.

Where the two differ more, the unit is unlike its siblings.
"""
SCALE_STEP = 1.25
HORIZON = 100
"""Nothing is said of times further off than this many times the longest history."""


def _allowed_wear(history: History) -> float:
    return 0 if history.limit is None or not history.times else history.limit - zero_of(history)


def _shared_scale(limit: float, siblings: tuple[History, ...]) -> float:
    """Round the limit to the nearest step from the siblings' usual one.

    An absolute limit allows each bearing a little more or less wear. Fitting the siblings anew for each
    would take ten times as long.
    """
    usual = median_low([allowed for each in siblings if (allowed := _allowed_wear(each)) > 0] or [limit])
    return usual * SCALE_STEP ** round(math.log(limit / usual, SCALE_STEP))


def _part_to_learn_from(relative: History, scale: float) -> CleanSeries | None:
    """Return the part of a relative's history to learn from: its first duty, until it passes the limit."""
    if not relative.times or scale <= 0:
        return None
    series, _ = tidy(relative)
    if series.wear[-1] >= scale:
        series = series.part(0, next(i for i, wear in enumerate(series.wear) if wear >= scale) + 1)
    return series if len(series.times) > 1 else None


def _before_own_readings(
    own: CleanSeries,
    alike: list[CleanSeries],
    akin: list[tuple[CleanSeries, float]],
    scale: float,
    span: float,
) -> Belief:
    # Units are seldom met in the first hundredth of their life, as a sharply slowing curve would have it.
    most_worn = max(each.wear[-1] for each in (own, *alike)) / scale
    curves = curve_prior(akin) * life_spent(curves_of(own), most_worn) ** 0.5
    curves /= curves.sum()
    if not alike:
        return alone(curves, span)
    return among(alike, scale, curves, ODD_ONE_OUT if own.from_new else ODD_IF_PART_WORN)


def _updated_by(belief: Belief, series: CleanSeries, scale: float) -> Belief:
    return belief.seeing(fit(series, scale)) if len(series.times) > 1 else belief


def _ends_in_a_leap(series: CleanSeries, scale: float) -> bool:
    if len(series.times) < 3:
        return False
    times, wear = series.times, series.wear
    usual = max(wear[-2] - wear[0], 0) * (times[-1] - times[-2]) / (times[-2] - times[0])
    return wear[-1] - wear[-2] > 2 * usual + 0.05 * scale


def _arrivals(
    prior: Belief, series: CleanSeries, scale: float, limit: float, parts: Floats
) -> tuple[Floats, Floats]:
    """Return the futures and their weights, with and without a last reading that may be an outlier."""
    belief = _updated_by(prior, series, scale)
    times = futures.arrivals(belief, series, scale, limit, parts)
    if not _ends_in_a_leap(series, scale):
        return times, np.ones(futures.COUNT)
    earlier = series.part(0, -1)
    doubting = _updated_by(prior, earlier, scale)
    # A wild reading is equally likely anywhere up to the limit.
    odds = math.exp(min(belief.log_evidence - doubting.log_evidence, 50)) / WILD_CHANCE
    trust = max(odds / (1 + odds), LEAST_TRUST)
    others = futures.arrivals(doubting, earlier, scale, limit, parts)
    return np.hstack([times, others]), np.repeat([trust, 1 - trust], futures.COUNT)


def _moved_toward(second_opinion: float | None, times: Floats, now: float) -> Floats:
    """Move the times toward the second opinion. The methods err differently, so their middle is best."""
    left = float(np.median(times[-1])) - now
    if second_opinion is None or left <= 0:
        return times
    pull = min(max(math.sqrt(second_opinion / left), 1 / MOST_PULL), MOST_PULL)
    return now + (times - now) * pull


def _range(times: Floats, weights: Floats, now: float, span: float, *, wearing: bool) -> Range:
    order = np.argsort(times)
    below = np.cumsum(weights[order]) - weights[order] / 2
    left = np.interp(np.array([0.1, 0.5, 0.9]) * weights.sum(), below, times[order]) - now
    low, median, high = np.maximum(left, span * 1e-4).tolist()
    furthest = HORIZON * span
    later = (now + each if wearing and each <= furthest else None for each in (median, high))
    return Range(max(now + min(low, furthest), math.nextafter(now, math.inf)), *later)


def forecast(
    history: History, siblings: tuple[History, ...] = (), cousins: tuple[History, ...] = (), *, steps: int = 0
) -> Forecast | None:
    """Forecast when a unit reaches its limit, unless that is unknown or reached, or data is lacking.

    Siblings teach the curve, the noise and the pace; cousins only the curve. `steps` levels fill the path.
    """
    limit = _allowed_wear(history)
    if history.limit is None or limit <= 0 or history.wear[-1] >= history.limit:
        return None
    scale = _shared_scale(limit, siblings)
    before, since = tidy(history)
    alike = [series for each in siblings if (series := _part_to_learn_from(each, scale))]
    akin = [
        (series, _allowed_wear(each))
        for each in cousins
        if (series := _part_to_learn_from(each, _allowed_wear(each)))
    ]
    whole, _ = tidy(history._replace(changed_at=None))
    measured = len(whole.times) > 1
    if not measured and not any(shows_wear(each, scale) for each in alike):
        return None

    span = max(each.times[-1] - each.times[0] for each in (whole, *alike))
    belief = _before_own_readings(whole, alike, akin, scale, span)
    if since:
        belief = _updated_by(belief, before, scale).widened(DUTY_CHANGE)
    latest = since or before
    parts = np.linspace(0, 1, max(steps, 1) + 1)[1:]
    times, weights = _arrivals(belief, latest, scale, limit, parts)
    if history.from_new and not since and not _ends_in_a_leap(latest, scale):
        lives = [series for each in siblings if (series := _part_to_learn_from(each, limit))]
        times = _moved_toward(precedent.time_left(latest, lives, limit), times, latest.times[-1])

    wearing = not measured or shows_wear(whole, scale)
    ranges = [_range(row, weights, history.times[-1], span, wearing=wearing) for row in times]
    worn = latest.wear[-1] + zero_of(history)
    levels = np.linspace(worn if worn < history.limit else history.wear[-1], history.limit, steps + 1)[1:]
    return Forecast(ranges[-1], len(alike) + len(akin), tuple(zip(levels.tolist(), ranges, strict=False)))
