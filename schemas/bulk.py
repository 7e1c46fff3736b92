"""One change that is made to many machines or bearings."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated, NamedTuple, Self
from urllib.parse import quote, unquote

from pydantic import AfterValidator, Field

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.tasks import Task, TaskName
from schemas.values import Day, Id, Label, Name, Note, Value

MOST_ROWS = 20_000


class Action(StrEnum):
    WORK = "work"
    MOVE = "move"
    SET_TYPE = "set_type"
    ASSIGN = "assign"
    LAY_UP = "lay_up"
    RETURN = "return"
    RETIRE = "retire"
    BRING_BACK = "bring_back"
    TAKE_BACK = "take_back"

    @property
    def role(self) -> Role:
        return Role.TECHNICIAN if self in (Action.WORK, Action.TAKE_BACK) else Role.MANAGER

    @property
    def can_be_taken_back(self) -> bool:
        return self in (Action.WORK, Action.LAY_UP, Action.RETURN)


def _needs_no_form(task: str) -> str:
    if task in (Task.INSPECTION, Task.CLEARANCE):
        raise ValueError("An inspection is signed, and a clearance measured, one bearing at a time.")
    return task


class BulkChange(Value):
    """What is to be done. Each action reads only its own fields."""

    action: Action
    day: Day | None = None
    task: Annotated[TaskName, AfterValidator(_needs_no_form)] | None = None
    grease: Label = ""
    by: Label = ""
    note: Note = ""
    site_id: Id | None = None
    type: Name | None = None
    assignee: Label = ""
    """An email address, or `nobody`."""
    takes_back: Annotated[str, Field(max_length=36)] = ""
    """The id of an earlier run."""


NEEDED_FIELDS = {
    Action.WORK: ("task", "day"),
    Action.MOVE: ("site_id",),
    Action.SET_TYPE: ("type",),
    Action.ASSIGN: ("assignee",),
    Action.LAY_UP: ("day",),
    Action.RETURN: ("day",),
    Action.RETIRE: ("day", "note"),
    Action.BRING_BACK: ("day", "note"),
    Action.TAKE_BACK: ("takes_back",),
}


class Stage(StrEnum):
    CHECKING = "checking"
    CHECKED = "checked"
    STORING = "storing"
    FINISHED = "finished"


class ItemState(StrEnum):
    UNCHECKED = "unchecked"
    READY = "ready"
    QUERIED = "queried"
    REFUSED = "refused"
    UNCHANGED = "unchanged"
    STOPPED = "stopped"
    DONE = "done"


class Tick(NamedTuple):
    """A ticked row: a machine, a bearing, or one job of a bearing.

    >>> Tick.read(["m1,b2", str(Tick(bearing_id=2, task="Oil, top up"))])[2].task
    'Oil, top up'
    """

    machine_id: int | None = None
    bearing_id: int | None = None
    task: str = ""

    def __str__(self) -> str:
        row = f"m{self.machine_id}" if self.machine_id else f"b{self.bearing_id}"
        return f"{row}:{quote(self.task)}" if self.task else row

    @classmethod
    def read(cls, texts: Iterable[str]) -> list[Self]:
        ticks = []
        for text in (part for each in texts for part in each.split(",") if part):
            number, _, task = text[1:].partition(":")
            if text[0] not in "mb" or not (number.isascii() and number.isdigit() and len(number) < 10):
                raise Refused("The ticked rows could not be read. Go back to the list, and tick them again.")
            ticks.append(cls(int(number)) if text[0] == "m" else cls(None, int(number), unquote(task)))
        return list(dict.fromkeys(ticks))
