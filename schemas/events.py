"""What happens to a machine and calls for a look at its rings, whatever their intervals say."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.tasks import Task


class EventKind(StrEnum):
    ERECTED = "erected"
    OVERLOAD = "overload"
    RETURNED = "returned"

    @property
    def label(self) -> str:
        return {
            "erected": "Erected, climbed or re-rigged",
            "overload": "Overload or shock load",
            "returned": "Back from hire",
        }[self.value]

    @property
    def noun(self) -> str:
        return {"erected": "erection", "overload": "overload", "returned": "return from hire"}[self.value]

    @property
    def tasks(self) -> tuple[Task, ...]:
        """What it makes due on each ring."""
        if self is EventKind.RETURNED:
            return Task.REGREASE, Task.BOLT_CHECK
        return Task.INSPECTION, Task.BOLT_CHECK, Task.CLEARANCE


class Event(RecordDetail):
    """Only an erection has the three answers. None is a question that nobody answered."""

    traits: ClassVar = Traits("events", By.TECHNICIAN, On.MACHINE, Amend.ALL, several=False, resets=None)
    kind: Literal["event"] = "event"
    event: EventKind
    bolts_undone: bool | None = None
    same_duty: bool | None = None
    same_hours: bool | None = None
    """Whether the stated hours a week still hold."""

    @model_validator(mode="after")
    def _answers_only_an_erection(self) -> Self:
        if self.event is not EventKind.ERECTED and any((self.bolts_undone, self.same_duty, self.same_hours)):
            raise ValueError("Only an erection says whether bolts were undone, or confirms duty and hours.")
        return self

    def __str__(self) -> str:
        answers = (
            (self.bolts_undone, "ring bolts undone", "ring bolts not undone"),
            (self.same_duty, "same duty", "duty not confirmed"),
            (self.same_hours, "same hours a week", "hours a week not confirmed"),
        )
        said = "; ".join(yes if answer else no for answer, yes, no in answers if answer is not None)
        return self.event.label + (f": {said}" if said else "")


def in_doubt(answers: Sequence[tuple[date, bool | None]]) -> int | None:
    """Return which of the erections' answers, oldest first, leaves a doubt: a no, or the last with no yes."""
    noes = (at for at, (_, answer) in enumerate(answers) if answer is False)
    is_open = answers and (answers[-1][0], True) not in answers
    return next(noes, len(answers) - 1 if is_open else None)
