"""The constants of the forecast that are chosen from data, by `python -m benchmarks.forecast`."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """Margins are natural logarithms of a factor on the time left."""

    slowing: float = 0.6
    """How far a recent rate under the mean rate is believed, from 0 to 1."""
    foreboding: float = 0.1
    """The margin by which a new unit is expected to fall short of what its own rate leaves."""
    pace: float = 0.75
    """How far a pace above a sibling's is expected to last, from 0 to 1."""
    by_age: float = 0.3
    """The weight of a sibling's vote by age, where its vote by wear has 1."""
    tail: float = 0.2
    """The last share of a sibling's history, whose rate is carried on."""
    middle: float = 0.55
    """The percentile of the votes around which the median is taken. Votes by wear lean early."""
    leeway: float = 1.2
    """The margin by which others may promise more than a unit's own rate, before readings narrow it."""
    own_say: float = 0.6
    """The weight of a unit's own rate in the median, where each sibling has 1."""
    own_say_in_range: float = 1
    early: float = 0.8
    """The margin from the median to `low` for a new unit alone."""
    late: float = 1.1
    few_readings: float = 4
    """How much the margins of a unit alone grow with few readings."""
    early_among: float = 0.05
    """The margin from the earliest third of the votes to `low`."""
    late_among: float = 0.1


TUNING = Tuning()
