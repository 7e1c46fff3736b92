"""Invented slewing rings whose true wear is known.

They are built by adding terms in time, with good and bad years, and so are not the forecaster's own curves.
"""

from typing import NamedTuple

import numpy as np

from schemas.forecast import History

YEAR_H = 2000
LIMIT_MM = 1.5
GAUGE_MM = 0.05
YEARS = np.arange(0, 80, 0.05)


class Ring(NamedTuple):
    true_mm: np.ndarray
    read_mm: np.ndarray
    knee_year: float
    steady_mm: float

    def year_at(self, share):
        return float(np.interp(share * LIMIT_MM, self.true_mm, YEARS))

    def seen(self, until_year, **more):
        count = int(until_year) + 1
        times = tuple(float(year * YEAR_H) for year in range(count))
        return History(times, tuple(self.read_mm[:count].tolist()), LIMIT_MM, **more)

    def whole(self):
        return self.seen(min(self.year_at(1) + 1, 79))


def ring(rng, *, accelerates=True, scatter_mm=0.025, duty=(0, 1), sharpness=(2, 8)):
    """`duty` is the year of a change, and how many times harder the work is from then."""
    weather = np.repeat(rng.gamma(40, 1 / 40, 80), 20)
    work = np.cumsum(weather * np.where(duty[0] <= YEARS, duty[1], 1)) * 0.05
    work -= work[0]
    steady_years = 16 * rng.lognormal(0, 0.25)
    share = rng.uniform(0.05, 0.2) * (1 - np.exp(-work / rng.uniform(0.3, 1))) + work / steady_years
    knee = np.interp(rng.uniform(0.35, 0.65), share, work)
    if accelerates:
        share += rng.uniform(*sharpness) * (np.maximum(work - knee, 0) / steady_years) ** 2
    dial = 0.4 + share[::20] * LIMIT_MM + rng.normal(0, scatter_mm, 80)
    read = np.round(dial / GAUGE_MM) * GAUGE_MM
    return Ring(
        share * LIMIT_MM, read - read[0], float(np.interp(knee, work, YEARS)), LIMIT_MM / steady_years
    )


def worn_siblings(rng, **kind):
    return tuple(ring(rng, **kind).whole() for _ in range(8))


def young_siblings(rng):
    return tuple(ring(rng).seen(rng.integers(1, 4)) for _ in range(12))
