"""Tasks, their intervals and their deadlines."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from schemas.units import counted, hours_text
from schemas.values import Hours, Name, Note, Value, fold


class Task(StrEnum):
    """The tasks that Slewtrack knows. Any other name is a task of the user's own."""

    REGREASE = "regrease"
    BOLT_CHECK = "bolt_check"
    BOLTS_REPLACED = "bolts_replaced"
    INSPECTION = "inspection"
    CLEARANCE = "clearance"
    LUBRICATOR_CHECK = "lubricator_check"
    RUST_PROTECTION = "rust_protection"


_KNOWN = frozenset(Task)


def is_own_task(task: str) -> bool:
    return task not in _KNOWN


def task_label(task: str) -> str:
    return task if is_own_task(task) else task.replace("_", " ").capitalize()


def _known_spelling(name: str) -> str:
    spelled = fold(name).replace(" ", "_")
    return name if is_own_task(spelled) else spelled


TaskName = Annotated[Name, AfterValidator(_known_spelling)]
Span = Annotated[Hours, Field(gt=0)]


class NamedTask(Value):
    task: TaskName


class Status(StrEnum):
    """Worst first."""

    OVERDUE = "overdue"
    DUE = "due"
    OK = "ok"
    PAUSED = "paused"

    @property
    def rank(self) -> int:
        return list(Status).index(self)


class Interval(Value):
    """How often a task is done: by hours, by the calendar, or by whichever comes first."""

    every_h: Span | None = None
    every_months: Annotated[int, Field(ge=1, le=600)] | None = None
    every_days: Annotated[int, Field(ge=1, le=3660)] | None = None
    first_h: Span | None = None
    source: Note = ""

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if not (self.every_h or self.every_months or self.every_days):
            raise ValueError("Give the interval in hours, months or days.")
        return self

    def __str__(self) -> str:
        lengths = [
            self.every_h and hours_text(self.every_h),
            self.every_months and counted(self.every_months, "month"),
            self.every_days and counted(self.every_days, "day"),
        ]
        every = "every " + " or ".join(length for length in lengths if length)
        return f"first at {hours_text(self.first_h)}, then {every}" if self.first_h else every


@dataclass(frozen=True, slots=True)
class Deadline:
    """When a task falls due. It holds thresholds, not a status, so it does not go stale overnight."""

    task: str
    why: str
    last_done: date | None = None
    due_meter: float | None = None
    due_date: date | None = None
    expected_date: date | None = None
    hours_left: float | None = None
    """At the latest reading; None where hours do not count, or rest on stated hours per week."""
    due_from: date | None = None
    overdue_from: date | None = None
    read_meter_from: date | None = None
    """From this day the meter may have reached `due_meter` unseen."""
    paused: bool = False
    estimated: bool = False
    last_done_is_estimated: bool = False
    """Only the hours of the last work are known."""
    hours_are_guessed: bool = False
    """Neither the meter at the last work nor the usage is known, so `due_meter` is a lower bound."""

    @property
    def shown_meter(self) -> float | None:
        """The `due_meter`, unless it is a guess or ran out on an earlier meter."""
        return None if self.hours_are_guessed or (self.due_meter or 0) < 0 else self.due_meter

    @property
    def day(self) -> date | None:
        """The day by which to do it, as far as that can be told. A paused task has none."""
        return None if self.paused else min(filter(None, [self.expected_date, self.due_date]), default=None)

    def status(self, today: date) -> Status:
        if self.paused:
            return Status.PAUSED
        if self.overdue_from and self.overdue_from <= today:
            return Status.OVERDUE
        return Status.DUE if self.due_from and self.due_from <= today else Status.OK
