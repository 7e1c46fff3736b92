"""Invented families of wear, unlike the real sets that the forecast is scored on. Every limit is 1."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schemas.forecast import History

Floats = NDArray[np.float64]
AGES = np.linspace(0, 4, 401)


class Family(NamedTuple):
    shape: Callable[[Floats, float], Floats]
    """Wear by age in usual lives, given a number from 0 to 1 that differs from unit to unit."""
    pace: float = 0.25
    """The deviation of the log pace between units."""
    scatter: float = 0.012
    drift: float = 0.15
    """The deviation of the log pace between tenths of one unit's life."""
    readings: float = 8
    """How many readings a usual life has."""
    followed: float = 4
    """For how many usual lives the units are followed."""
    siblings_readings: int | None = None
    """How many readings of its siblings a forecast is shown, if not all."""


def _steady(age: Floats, _: float) -> Floats:
    return age


def _ring(age: Floats, own: float) -> Floats:
    return np.asarray(
        0.12 * (1 - np.exp(-age / 0.05)) + 0.6 * age + 2 * np.maximum(age - 0.5 - 0.25 * own, 0) ** 2
    )


FAMILIES = {
    "heavy scatter": Family(_steady, scatter=0.07),
    "long run-in": Family(lambda age, own: (0.3 + 0.2 * own) * (1 - np.exp(-age / 0.15)) + 0.6 * age),
    "late knee": Family(lambda age, own: 0.65 * age + 2.5 * np.maximum(age - 0.75 - 0.2 * own, 0)),
    "a step": Family(lambda age, own: 0.8 * age + 0.2 * (age > 0.1 + 0.8 * own)),
    "three readings": Family(_ring, readings=2.5),
    "unlike paces": Family(_steady, pace=0.7, readings=10),
    "slowing": Family(lambda age, own: age ** (0.5 + 0.1 * own), pace=0.7, drift=0.1),
    "speeding": Family(lambda age, own: 0.4 * age + 0.6 * age ** (2.5 + own), scatter=0.005, drift=0.1),
    "few worn out": Family(_ring, followed=0.9),
    "young siblings": Family(_ring, siblings_readings=4),
}


def units_of(family: Family, rng: np.random.Generator, count: int) -> list[History]:
    times = np.arange(0, family.followed, 1 / family.readings)
    units = []
    for _ in range(count):
        weather = np.repeat(rng.lognormal(0, family.drift, 40), 10)
        worked = np.append(0, np.cumsum(weather * np.diff(AGES)))
        age = np.interp(times * rng.lognormal(0, family.pace), AGES, worked)
        read = family.shape(age, rng.random()) + rng.normal(0, family.scatter, len(times))
        units.append(History(tuple(times.tolist()), tuple((read - read[0]).tolist()), 1))
    return units
