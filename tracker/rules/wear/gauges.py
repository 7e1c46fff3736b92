"""The readings at which a position would reach its warning level and its limit.

They are found by trying readings on the wear rule, so the page needs no rule of its own.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import combinations

from schemas.limits import Method
from schemas.records import LARGEST_GAP_MM, LARGEST_PLAY_MM
from schemas.wear import Series, WearPoint, WearState
from tracker.rules.facts import BearingFacts
from tracker.rules.hours.installations import MeteredInstallation
from tracker.rules.wear.increases import axis_of
from tracker.rules.wear.series import Trial, trial_of

STEPS_A_MM = 1_000_000


@dataclass(frozen=True)
class Threshold:
    """A reading at or over `from_mm` reaches this. So does a settling gap at or under `down_to_mm`."""

    from_mm: float | None
    down_to_mm: float | None


@dataclass(frozen=True)
class Gauge:
    """The thresholds of one position, or of the mean of opposite positions."""

    positions: tuple[str, ...]
    limit: Threshold
    warning: Threshold
    otherwise: WearState
    """The state that a reading under the warning level gives. Only OK means that all is known."""
    least_mm: float
    rises_from_mm: float
    falls_from_mm: float | None
    """The increase is the largest of `least_mm`, reading − `rises_from_mm` and `falls_from_mm` − reading."""


def _first_reading_where(holds: Callable[[int], bool], start: int, end: int) -> float | None:
    """Bisect for the reading nearest `start` from which `holds` is true all the way to `end`."""
    if not holds(end):
        return None
    if holds(start):
        return start / STEPS_A_MM
    while abs(end - start) > 1:
        middle = (start + end) // 2
        start, end = (start, middle) if holds(middle) else (middle, end)
    return end / STEPS_A_MM


def _gauge(trial: Trial, positions: tuple[str, ...], method: Method) -> Gauge:
    @cache
    def tried(steps: int) -> tuple[WearPoint, WearState]:
        return trial(dict.fromkeys(positions, steps / STEPS_A_MM))

    is_gap = method is Method.SETTLING
    largest_mm = LARGEST_GAP_MM if is_gap else LARGEST_PLAY_MM
    largest = largest_mm * STEPS_A_MM
    rises_from_mm, at_zero_mm = largest_mm - tried(largest)[0].increase_mm, tried(0)[0].increase_mm
    least = max(0, round((rises_from_mm + at_zero_mm) / 2 * STEPS_A_MM)) if is_gap else 0

    def threshold(state: WearState) -> Threshold:
        def holds(steps: int) -> bool:
            return tried(steps)[1].rank <= state.rank

        return Threshold(
            _first_reading_where(holds, least, largest),
            _first_reading_where(holds, least, 0) if is_gap else None,
        )

    return Gauge(
        positions,
        threshold(WearState.END_OF_LIFE),
        threshold(WearState.WARNING),
        otherwise=tried(least)[1],
        least_mm=tried(least)[0].increase_mm,
        rises_from_mm=round(rises_from_mm, 9),
        falls_from_mm=at_zero_mm if is_gap else None,
    )


def _groups(series: Series, offered: Collection[str]) -> Iterator[tuple[str, ...]]:
    """Yield each set of positions that may be judged as one. A position left out keeps its last reading."""
    if series.method is Method.SETTLING and series.baseline_mm:
        offered = series.baseline_mm  # Gaps at other places are not comparable.
    if series.limits.combine != "opposite_mean":
        yield from ((position,) for position in offered)
        return
    for axis in dict.fromkeys(map(axis_of, offered)):
        across = [position for position in offered if axis_of(position) == axis]
        read = tuple(position for position in across if position in series.last_mm)
        new = [position for position in across if position not in read]
        yield from filter(None, (read + more for size in range(3) for more in combinations(new, size)))


def gauges_of(
    bearing: BearingFacts,
    installations: list[MeteredInstallation],
    series: Series,
    offered: Collection[str],
    today: date,
) -> list[Gauge]:
    if not installations:
        return []
    trial = trial_of(bearing, installations, series.method, series.limits, today)
    positions = list(dict.fromkeys([*offered, *series.last_mm]))
    return [_gauge(trial, group, series.method) for group in _groups(series, positions)]
