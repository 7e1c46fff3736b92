"""What is believed of a unit: first from its relatives, then from its own readings.

Arrays are indexed [spread of pace in the fleet, noise, curve]. Each cell holds a normal log pace.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tracker.rules.forecast import shapes
from tracker.rules.forecast.curve_fit import NOISE_PRIOR, Fit, fit
from tracker.rules.forecast.series import CleanSeries
from tracker.rules.forecast.shapes import Floats

_SPREADS = np.array([0.07, 0.2, 0.5, 1.2])[:, None, None]
_SPREAD_PRIOR = np.array([0.2, 0.35, 0.3, 0.15])[:, None, None]
MOST_VOTES = 8
"""However many siblings there are, they count as at most this many: they are alike, not the same."""
COUSINS_SAY = 0.5
_ANY_PACE = 1e6


class Belief(NamedTuple):
    log_weight: Floats
    log_pace: Floats
    variance: Floats

    def seeing(self, own: Fit) -> "Belief":
        variance = self.variance + own.variance
        surprise = own.log_pace - self.log_pace
        share = self.variance / variance
        log_density = -(surprise**2 / variance + np.log(variance)) / 2
        return Belief(
            self.log_weight + own.log_likelihood + log_density,
            self.log_pace + share * surprise,
            share * own.variance,
        )

    def widened(self, deviation: float) -> "Belief":
        return self._replace(variance=self.variance + deviation**2)

    @property
    def log_evidence(self) -> float:
        top = self.log_weight.max()
        return float(top + np.log(np.exp(self.log_weight - top).sum()))


def shares(log_weight: Floats) -> Floats:
    # The floor keeps clear of subnormal numbers, which are slow.
    weight = np.exp(np.maximum(log_weight - log_weight.max(), -200))
    return np.asarray(weight / weight.sum())


@lru_cache(maxsize=256)
def _cousin_vote(series: CleanSeries, scale: float) -> Floats:
    return np.asarray(np.log(NOISE_PRIOR @ shares(fit(series, scale).log_likelihood)))


def curve_prior(cousins: list[tuple[CleanSeries, float]]) -> Floats:
    """Weigh each curve by how well it fits cousins: units of other sizes and paces, each with its scale."""
    if not cousins:
        return shapes.PRIOR
    votes = np.sum([_cousin_vote(*cousin) for cousin in cousins], axis=0) * min(1, MOST_VOTES / len(cousins))
    return np.asarray(COUSINS_SAY * shares(np.log(shapes.PRIOR) + votes) + (1 - COUSINS_SAY) * shapes.PRIOR)


def alone(curves: Floats, span: float, noises: Floats = NOISE_PRIOR) -> Belief:
    log_weight = np.log(np.outer(noises, curves))[None]
    return Belief(log_weight, np.full_like(log_weight, np.log(span)), np.full_like(log_weight, _ANY_PACE))


@lru_cache(maxsize=64)
def _sibling_sums(series: CleanSeries, scale: float) -> Floats:
    """Return one sibling's terms in the random-effects model, which add up over siblings."""
    own = fit(series, scale)
    precision = 1 / (own.variance + _SPREADS**2)
    pull = precision * own.log_pace
    return np.stack([precision, pull, own.log_likelihood + (np.log(precision) - pull * own.log_pace) / 2])


@lru_cache(maxsize=64)
def _pooled(siblings: tuple[CleanSeries, ...], scale: float) -> Belief:
    sums = _sibling_sums(siblings[0], scale).copy()
    for sibling in siblings[1:]:
        sums += _sibling_sums(sibling, scale)
    precision, pull, log_likelihood = sums * min(1, MOST_VOTES / len(siblings))
    log_pace = pull / precision
    log_weight = np.log(_SPREAD_PRIOR * NOISE_PRIOR[:, None]) + log_likelihood
    log_weight += (pull * log_pace - np.log(precision)) / 2
    return Belief(log_weight, log_pace, 1 / precision + _SPREADS**2)


def among(siblings: list[CleanSeries], scale: float, curves: Floats, odd: float) -> Belief:
    """Return the belief that siblings give. `odd` is the chance of following neither their curve nor pace."""
    fleet = _pooled(tuple(siblings), scale)
    weight = shares(fleet.log_weight + np.log(curves))
    noises = (weight.sum(axis=(0, 2)) + NOISE_PRIOR) / 2
    weight *= 1 - odd
    weight[-1] += odd * np.outer(noises, curves)
    return fleet._replace(log_weight=np.log(weight))
