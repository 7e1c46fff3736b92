"""Everything that the rules say about one bearing."""

from collections.abc import Mapping
from dataclasses import dataclass

from schemas.register import Whereabouts
from schemas.tasks import Deadline
from schemas.wear import Condition
from tracker.rules.condition import condition_of
from tracker.rules.facts import BearingFacts
from tracker.rules.hours import Meter
from tracker.rules.life import Run, runs_of
from tracker.rules.schedule import deadlines_of, stored_since


@dataclass(frozen=True, slots=True)
class Assessment:
    facts: BearingFacts
    runs: list[Run]
    condition: Condition
    deadlines: list[Deadline]

    @property
    def whereabouts(self) -> Whereabouts:
        if self.facts.fitted:
            return Whereabouts.INSTALLED
        return Whereabouts.STORED if stored_since(self.facts) else Whereabouts.REMOVED


def assess(bearing: BearingFacts, meters: Mapping[int, Meter]) -> Assessment:
    runs = runs_of(bearing, meters)
    condition = condition_of(bearing, runs)
    return Assessment(bearing, runs, condition, deadlines_of(bearing, runs, condition))
