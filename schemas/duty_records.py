"""What is recorded about an installation's duty."""

from enum import StrEnum
from typing import ClassVar, Literal

from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.values import Name, Value

DutyVerdict = Literal["pass", "fail", "refer"]


class DutyChange(RecordDetail):
    """A duty that applies from the record's day, with the check that was made of it."""

    traits: ClassVar = Traits(
        "duties", By.MANAGER, On.INSTALLATION, Amend.NOTHING, several=False, resets=None
    )
    kind: Literal["duty"] = "duty"
    name: Name
    number: int
    """Its place among the installation's duties, which orders those of one day."""
    verdict: DutyVerdict
    heavier: bool = False
    saved: str
    """The check's inputs and results, as JSON. Only its own page needs them read."""

    def __str__(self) -> str:
        verdict = {"pass": "passes", "fail": "fails", "refer": "refer to the maker"}[self.verdict]
        return f"{'Heavier duty' if self.heavier else 'Duty'} “{self.name}”: {verdict}"


class DutyRating(Value):
    """A duty's rating in brief."""

    model: str
    verdict: DutyVerdict
    shortfalls: tuple[tuple[str, float], ...] = ()
    """Each part that fails, with its least margin."""


class Outcome(StrEnum):
    ACCEPTED = "accepted"
    GIVEN_UP = "given_up"

    @property
    def label(self) -> str:
        return "The duty is accepted" if self is Outcome.ACCEPTED else "The duty is given up"


class DutyDecision(RecordDetail):
    """A manager's word on a duty that failed or was referred."""

    traits: ClassVar = Traits(
        "duty decisions", By.MANAGER, On.INSTALLATION, Amend.NOTHING, several=False, resets=None
    )
    kind: Literal["duty_decision"] = "duty_decision"
    duty_id: str
    outcome: Outcome
    rating: DutyRating | None = None
    """What was decided on. None stands for the duty's saved check."""

    def __str__(self) -> str:
        return f"Decision: {self.outcome.label.lower()}"
