"""Machines, positions and sites that are no longer in use."""

from typing import ClassVar, Literal

from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.values import Day, Label, Reason, Value


class Retirement(RecordDetail):
    """A machine left the fleet, or came back to it. The record's note says why."""

    traits: ClassVar = Traits("retirements", By.MANAGER, On.MACHINE, Amend.STAMP, several=False, resets=None)
    kind: Literal["retirement"] = "retirement"
    retired: bool
    with_site: bool = False
    """It went when its site closed, and so comes back when that opens again."""
    known_findings: tuple[str, ...] = ()
    """The keys of the findings that were open then. Any other is still news to whoever retired it."""

    def __str__(self) -> str:
        return ("Retired" if self.retired else "Brought back") + " with its site" * self.with_site


class UnusedPosition(RecordDetail):
    """An empty position will get no other ring. Fitting one there all the same ends this."""

    traits: ClassVar = Traits(
        "unused positions", By.MANAGER, On.MACHINE, Amend.STAMP, several=False, resets=None
    )
    kind: Literal["unused_position"] = "unused_position"
    position: Label = ""

    def __str__(self) -> str:
        return f"Position no longer used: {self.position or 'the one with no name'}"


class Retiring(Value):
    """When and why a machine or a site is retired."""

    day: Day
    reason: Reason
