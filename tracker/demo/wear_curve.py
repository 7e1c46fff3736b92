"""How an invented bearing wears: it runs in, runs steady, then accelerates, and most on one side."""

from bisect import bisect_left
from dataclasses import dataclass
from math import cos, exp, radians
from random import Random

from tracker.demo.machine_types import POSITIONS, Design

GAUGE_NOISE_MM = 0.012


def used_at(age: float) -> float:
    """The share of the limit that is used at this share of the bearing's life.

    >>> [round(used_at(age), 2) for age in (0, 0.1, 0.5, 0.8, 1)]
    [0.0, 0.16, 0.37, 0.61, 1.0]
    """
    return 0.12 * (1 - exp(-age / 0.04)) + 0.48 * age + 0.40 * age**6


def age_at(used: float) -> float:
    return bisect_left(range(1200), used, key=lambda step: used_at(step / 1000)) / 1000


@dataclass(frozen=True)
class Raceway:
    new_mm: dict[str, float]
    at_limit_mm: dict[str, float]
    """Each position's increase when the worst one reaches the limit."""

    def read(self, age: float, random: Random) -> dict[str, float]:
        return {
            at: round(new_mm + used_at(age) * self.at_limit_mm[at] + random.gauss(0, GAUGE_NOISE_MM), 2)
            for at, new_mm in self.new_mm.items()
        }


def new_raceway(design: Design, random: Random) -> Raceway:
    play_mm = design.play_mm * random.uniform(0.85, 1.15)
    new_mm = {at: play_mm + random.uniform(-0.03, 0.03) for at in POSITIONS}
    worst, evenness = random.choice(("0", "0", "90", "180")), random.uniform(0.72, 0.85)
    limit = design.limit
    allowed_mm = limit.increase or (limit.absolute or 0) * limit.unit.mm - new_mm[worst]
    shares = {at: evenness + (1 - evenness) * cos(radians(int(at) - int(worst))) for at in POSITIONS}
    return Raceway(new_mm, {at: allowed_mm * share for at, share in shares.items()})
