"""A ring's rate of wear against its siblings', over the same hours of their lives."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from schemas.forecast import History
from schemas.wear import RateComparison

ENOUGH_TO_RANK = 2
"""Beside a single sibling the figures are given, but neither ring is the odd one."""
LEAST_SPAN_H = 500
GAUGE_MM = 0.05
"""Less wear than this, or a smaller difference in wear, may be the gauge's."""
_LATE_START = 0.1
"""The share of the ring's own hours that is given up so that siblings first measured later can take part."""


class Worn(NamedTuple):
    history: History
    at_least: bool

    @property
    def ages(self) -> list[float]:
        """Its hours, counted from new or from its refurbishment where it was measured then."""
        times = self.history.times
        return [it - times[0] for it in times] if self.history.from_new else list(times)

    def between(self, start: float, end: float) -> float:
        was, now = np.interp([start, end], self.ages, self.history.wear)
        return max(float(now - was), 0)


def _compared(own: Worn, others: Sequence[Worn], least: int) -> RateComparison | None:
    first, last = own.ages[0], own.ages[-1]
    early = [it for it in others if it.ages[0] <= first + _LATE_START * (last - first)]
    if len(early) < least:
        return None
    # Wear is not even over a life, so nobody's is carried on past its last measurement.
    end = min(last, sorted(it.ages[-1] for it in early)[-least])
    peers = [it for it in early if it.ages[-1] >= end]
    start = max(it.ages[0] for it in (own, *peers))
    if end - start < LEAST_SPAN_H:
        return None
    mine, theirs = own.between(start, end), sorted(it.between(start, end) for it in peers)
    if max(mine, theirs[-1]) < GAUGE_MM:
        return None
    per_1000_h, theirs_at_least = 1000 / (end - start), any(it.at_least for it in peers)
    is_ranked = len(peers) >= ENOUGH_TO_RANK
    return RateComparison(
        start,
        end,
        mine * per_1000_h,
        tuple(it * per_1000_h for it in theirs),
        own.at_least,
        theirs_at_least,
        is_faster=is_ranked and mine >= theirs[-1] + GAUGE_MM and not theirs_at_least,
        is_slower=is_ranked and mine <= theirs[0] - GAUGE_MM and not own.at_least,
        leaves_out_latest=end < last,
    )


def compare_rates(own: Worn, others: Sequence[Worn]) -> RateComparison | None:
    """Compare with siblings whose whole wear is known, or else with any. None where there is too little."""
    known = [it for it in others if not it.at_least]
    tries = (_compared(own, among, least) for least in (ENOUGH_TO_RANK, 1) for among in (known, others))
    return next(filter(None, tries), None)
