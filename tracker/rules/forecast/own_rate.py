"""What a unit's own readings say of the time it has left. Times left are natural logarithms."""

import math
from typing import NamedTuple

import numpy as np

from tracker.rules.forecast.series import Readings
from tracker.rules.forecast.tuning import Tuning

LEAST_WEAR = 0.005
UNSEEN_WEAR = 0.03
"""The share of the limit that a gauge may hide."""
SLOWEST = 0.4
"""The recent rate is taken as at least this share of the mean rate."""
RECENT = np.array([0.5, 0.75])
"""The recent rate is that since these shares of the unit's time."""
LEEWAY_IF_SLOWING = 1.5
RUNAWAY = 4
"""How quickly a rising rate takes `low` back to the unit's own, whatever others say."""


class OwnEstimate(NamedTuple):
    left: tuple[float, float, float]
    """The early, the likely and the late time."""
    longest: tuple[float, float, float]
    """The most that siblings may promise: little more than its own rate leaves, unless it is slowing."""


def own_estimate(readings: Readings, allowed: float, tuning: Tuning) -> OwnEstimate:
    """Carry on the mean rate, moved toward the recent one. Every figure falls as the last reading rises."""
    time, used = readings.times[-1], max(readings.gains[-1] / allowed, LEAST_WEAR)
    gains = Readings(readings.times, [*readings.gains[:-1], used * allowed]).smoothed
    then = float(np.interp(RECENT * time, readings.times, gains).mean()) / allowed
    faster = math.log(max((1 - then / used) / (1 - RECENT.mean()), SLOWEST))
    # Wear that a gauge may hide has no shape.
    faster = min(faster, (used - LEAST_WEAR) / UNSEEN_WEAR)
    slower, ahead = max(-faster, 0), 1 - used
    at_mean_rate = math.log(time * ahead / used)
    likely = at_mean_rate - max(faster, 0) + tuning.slowing * slower - tuning.foreboding * ahead
    intervals = min(len(readings.times) - 1, 5)
    doubt = math.sqrt(ahead * (1 + tuning.few_readings / intervals))
    low = likely - tuning.early * doubt - math.log1p(UNSEEN_WEAR / used)
    # Others may promise more to a unit that is slowing, or has too few readings to show it.
    slowed, leeway = likely + LEEWAY_IF_SLOWING * slower, tuning.leeway / (intervals * used)
    latest_low = slowed + leeway / intervals - tuning.early_among - RUNAWAY * max(faster, 0)
    return OwnEstimate(
        (low, likely, likely + tuning.late * doubt),
        (max(latest_low, low), slowed + leeway, slowed + leeway + doubt),
    )
