"""Everything that the rules say about one bearing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from schemas.plan import Need
from schemas.register import Whereabouts
from schemas.tasks import Deadline, Task
from schemas.wear import Condition
from tracker.rules.facts import BearingFacts
from tracker.rules.forecast.outlook import Known, with_outlooks
from tracker.rules.forecast.replacement import need_of
from tracker.rules.hours.installations import MeteredInstallation, metered_installations
from tracker.rules.hours.meter import Meter
from tracker.rules.schedule.event_checks import Owed, owed
from tracker.rules.schedule.tasks import deadlines_of, stored_since
from tracker.rules.wear.condition import condition_of


@dataclass(frozen=True)
class Assessment:
    """The rules' results for one bearing. Each is worked out when it is first asked for."""

    facts: BearingFacts
    meters: Mapping[int, Meter]
    known: Known = field(default_factory=dict)

    @cached_property
    def installations(self) -> list[MeteredInstallation]:
        return metered_installations(self.facts, self.meters)

    @cached_property
    def measured(self) -> Condition:
        """The wear state from the measurements alone, without the forecast."""
        return condition_of(self.facts, self.installations)

    @cached_property
    def condition(self) -> Condition:
        return with_outlooks(self.facts, self.installations, self.measured, self.known)

    @cached_property
    def deadlines(self) -> list[Deadline]:
        return [] if self.is_retired else deadlines_of(self.facts, self.installations, lambda: self.condition)

    def deadline(self, task: str) -> Deadline | None:
        """Work out one task's deadline, without the cost of the others."""
        return next(iter(deadlines_of(self.facts, self.installations, lambda: self.condition, task)), None)

    def owed(self, task: str) -> Owed | None:
        """The event that this task has not been done since."""
        return owed(task, self.facts, self.installations, lambda: self.condition)

    @property
    def measure_by(self) -> date | None:
        """The day by which its clearance is to be measured again."""
        return next((it.day for it in self.deadlines if it.task == Task.CLEARANCE), None)

    @cached_property
    def need(self) -> Need | None:
        return None if self.is_retired else need_of(self.facts, self.installations, self.condition)

    @property
    def is_retired(self) -> bool:
        """Whether it is in a machine that is retired."""
        return bool(self.facts.fitted and self.meters[self.facts.fitted.machine_id].retirement)

    @property
    def whereabouts(self) -> Whereabouts:
        if self.facts.fitted:
            return Whereabouts.RETIRED if self.is_retired else Whereabouts.INSTALLED
        return Whereabouts.STORED if stored_since(self.facts) else Whereabouts.REMOVED
