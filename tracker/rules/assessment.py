"""Everything that the rules say about one bearing."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from schemas.forecast import Replacement
from schemas.register import Whereabouts
from schemas.tasks import Deadline
from schemas.wear import Condition
from tracker.rules.condition import condition_of
from tracker.rules.facts import BearingFacts
from tracker.rules.hours import Meter
from tracker.rules.life import Run, runs_of
from tracker.rules.outlook import with_outlooks
from tracker.rules.replacing import replacement_of
from tracker.rules.schedule import deadlines_of, stored_since


@dataclass(frozen=True)
class Assessment:
    """Each part is worked out when it is first asked for."""

    facts: BearingFacts
    meters: Mapping[int, Meter]

    @cached_property
    def runs(self) -> list[Run]:
        return runs_of(self.facts, self.meters)

    @cached_property
    def measured(self) -> Condition:
        """Without the forecast."""
        return condition_of(self.facts, self.runs)

    @cached_property
    def condition(self) -> Condition:
        return with_outlooks(self.facts, self.runs, self.measured)

    @cached_property
    def deadlines(self) -> list[Deadline]:
        return deadlines_of(self.facts, self.runs, self.condition)

    @cached_property
    def replacement(self) -> Replacement | None:
        return replacement_of(self.facts, self.runs, self.condition)

    @property
    def whereabouts(self) -> Whereabouts:
        if self.facts.fitted:
            return Whereabouts.INSTALLED
        return Whereabouts.STORED if stored_since(self.facts) else Whereabouts.REMOVED
