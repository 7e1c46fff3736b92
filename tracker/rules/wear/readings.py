"""What a gauge's scatter can explain, and which of several repeats counts."""

from collections.abc import Mapping, Sequence
from statistics import fmean, median_low

from schemas.limits import Method
from schemas.records import Clearance

# A preloaded ring has no play when new, and any multiple of that is still nothing.
NEAR_ZERO_MM = 0.05
GAUGE_SCATTER_MM = 0.1
WELL_UNDER_RATIO = 0.8
WIDEST_REPEATS_MM = 0.3

Repeats = Mapping[str, Sequence[float]]
"""Each position's readings, in mm."""


def exact(length: float) -> float:
    """Drop floating-point dust, so that a reading exactly on a limit has reached it."""
    return round(length, 9)


def is_well_under(mm: float, other_mm: float) -> bool:
    """Tell whether a reading is under another by over 0.1 mm and over a fifth."""
    return exact(mm) < exact(min(other_mm * WELL_UNDER_RATIO, other_mm - GAUGE_SCATTER_MM))


def disagree(repeats: Sequence[float]) -> bool:
    if len(repeats) == 1:
        return False
    return is_well_under(min(repeats), max(repeats)) or exact(max(repeats) - min(repeats)) > WIDEST_REPEATS_MM


def repeats_of(clearance: Clearance) -> Repeats:
    return {name: [it * clearance.unit.mm for it in repeats] for name, repeats in clearance.points.items()}


def as_baseline(repeats: Repeats) -> dict[str, float]:
    """Average each position's repeats. One wild repeat must not raise a baseline, which would hide wear."""
    return {name: median_low(each) if disagree(each) else fmean(each) for name, each in repeats.items()}


def as_reading(repeats: Repeats, method: Method, baseline_mm: Mapping[str, float]) -> dict[str, float]:
    """Average each position's repeats. Of those that disagree, take the one that shows most wear."""

    def most_worn(position: str) -> float:
        unworn_mm = baseline_mm.get(position, 0) if method is Method.SETTLING else 0
        return max(repeats[position], key=lambda mm: (abs(mm - unworn_mm), mm))

    return {name: most_worn(name) if disagree(each) else fmean(each) for name, each in repeats.items()}


def is_all_zeros(points_mm: Mapping[str, float], method: Method) -> bool:
    """Tell whether a test found no play at all. A settling gauge may be zeroed at its baseline."""
    return method is not Method.SETTLING and not any(points_mm.values())


def is_as_worn(points_mm: Mapping[str, float], worn_mm: Mapping[str, float], method: Method) -> bool:
    """Tell whether the first test after a refurbishment is as high as the last before it."""
    last_mm = max(worn_mm.values(), default=0)
    is_comparable = method is not Method.SETTLING and last_mm >= NEAR_ZERO_MM
    return is_comparable and exact(max(points_mm.values()) - last_mm) > -NEAR_ZERO_MM
