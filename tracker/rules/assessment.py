"""Everything that the rules say about one bearing."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from schemas.forecast import Replacement
from schemas.register import Whereabouts
from schemas.tasks import Deadline
from schemas.wear import Condition
from tracker.rules.facts import BearingFacts
from tracker.rules.forecast.outlook import with_outlooks
from tracker.rules.forecast.replacement import replacement_of
from tracker.rules.hours.installations import MeteredInstallation, metered_installations
from tracker.rules.hours.meter import Meter
from tracker.rules.schedule.tasks import deadlines_of, stored_since
from tracker.rules.wear.condition import condition_of


@dataclass(frozen=True)
class Assessment:
    """The rules' results for one bearing. Each is worked out when it is first asked for."""

    facts: BearingFacts
    meters: Mapping[int, Meter]

    @cached_property
    def installations(self) -> list[MeteredInstallation]:
        return metered_installations(self.facts, self.meters)

    @cached_property
    def measured(self) -> Condition:
        """The wear state from the measurements alone, without the forecast."""
        return condition_of(self.facts, self.installations)

    @cached_property
    def condition(self) -> Condition:
        return with_outlooks(self.facts, self.installations, self.measured)

    @cached_property
    def deadlines(self) -> list[Deadline]:
        return deadlines_of(self.facts, self.installations, self.condition)

    @cached_property
    def replacement(self) -> Replacement | None:
        return replacement_of(self.facts, self.installations, self.condition)

    @property
    def whereabouts(self) -> Whereabouts:
        if self.facts.fitted:
            return Whereabouts.INSTALLED
        return Whereabouts.STORED if stored_since(self.facts) else Whereabouts.REMOVED
