"""The curves that wear may follow: every way to begin, with every way to end.

A level is wear as a share of the limit. A curve gives the age at each level, counted in paces: one pace
is the time that the whole limit would take at the rate of mid-life, before any speeding up.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# Beyond 1.3 limits the rate is held, so one far level finishes the table.
_LEVELS = np.append(np.linspace(0, 1.3, 131), 20)
_MIDDLES = np.minimum((_LEVELS[1:] + _LEVELS[:-1]) / 2, 1.3)
_MID_LIFE = 0.6


def _power_law(exponent: float) -> Floats:
    return np.asarray((_MIDDLES / _MID_LIFE) ** (1 - 1 / exponent))


def _run_in(until: float, times_faster: float) -> Floats:
    return np.asarray(1 + (times_faster - 1) * np.maximum(1 - _MIDDLES / until, 0))


def _knee(onset: float, times_faster: float) -> Floats:
    return np.asarray(1 + (times_faster - 1) * np.maximum(_MIDDLES - onset, 0) / (1 - onset))


# Each is a rate by level, its weight before any reading is seen, and the chance that the rate turns later.
# What runs in is a wearing surface, and usually wears out; what follows a power law usually keeps to it.
_RUN_INS = (0.1, 10), (0.2, 4), (0.3, 4), (0.32, 12), (0.45, 12), (0.6, 12)
_BEGINNINGS = [
    (_power_law(1), 0.3, 0.5),
    *((_run_in(*run_in), 0.06, 0.85) for run_in in _RUN_INS),
    *((_power_law(exponent), 0.08, 0.3) for exponent in (0.28, 0.38, 0.5, 0.7)),
    (_power_law(1.5), 0.02, 0.3),
]
# A turn changes nothing before its onset, so young siblings cannot vote on it.
_TURNS = [(0.5, 0.5), *((onset, faster) for onset in (0, 0.25, 0.45, 0.6, 0.75) for faster in (2, 4, 10))]
_ENDINGS = [_knee(0, 1), *(_knee(*turn) for turn in _TURNS)]
_RATES = np.array([beginning * ending for beginning, _, _ in _BEGINNINGS for ending in _ENDINGS])
_AGES = np.pad(np.cumsum(np.diff(_LEVELS) / _RATES, axis=1), ((0, 0), (1, 0)))

PRIOR = np.ravel(
    [
        [weight * (1 - turns), *[weight * turns / len(_TURNS)] * len(_TURNS)]
        for _, weight, turns in _BEGINNINGS
    ]
)
ALL = np.arange(len(PRIOR))
WITHOUT_RUN_IN = ALL % len(_ENDINGS)
"""For each curve, the index of the one that has the same ending but no running-in."""

# The curves are laid end to end, so that one interpolation serves them all.
_AGE_STARTS = np.cumsum(_AGES[:, -1] + 1) - _AGES[:, -1]
_LEVEL_STARTS = ALL * (_LEVELS[-1] + 1)
_ALL_AGES = (_AGES + _AGE_STARTS[:, None]).ravel()
_ALL_LEVELS = (_LEVELS + _LEVEL_STARTS[:, None]).ravel()


def age_at(curves: Indices, level: Floats | float) -> Floats:
    place = np.clip(level, 0, _LEVELS[-1]) + _LEVEL_STARTS[curves]
    return np.asarray(np.interp(place, _ALL_LEVELS, _ALL_AGES) - _AGE_STARTS[curves])


def level_at(curves: Indices, age: Floats) -> Floats:
    place = np.minimum(age, _AGES[curves, -1]) + _AGE_STARTS[curves]
    return np.asarray(np.interp(place, _ALL_AGES, _ALL_LEVELS) - _LEVEL_STARTS[curves])


def life_spent(curves: Indices, level: float) -> Floats:
    """Return the share of its life that each curve has behind it at a level."""
    return age_at(curves, min(max(level, 0.05), 1)) / age_at(curves, 1)


def speeding_up(level: float) -> Floats:
    """Return each curve's rate at a level, divided by its slowest rate until then."""
    rates = _RATES[:, : np.searchsorted(_MIDDLES, level) + 1]
    return np.asarray(rates[:, -1] / rates.min(axis=1))
