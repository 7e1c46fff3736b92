"""What the owner of a used machine knows of it."""

from uuid import UUID, uuid4

from pydantic import Field

from schemas.bearings import BearingKind
from schemas.records import Usage
from schemas.register import MachineIn, SiteIn
from schemas.tasks import Task
from schemas.values import Day, Hours, Id, Label, Value

LAST_DONE = {Task.REGREASE: "Greased", Task.BOLT_CHECK: "Bolts checked", Task.INSPECTION: "Inspected"}


class LastDone(Value):
    """When a task was last done: by date, by what the meter showed, by both, or not known."""

    day: Day | None = None
    meter: Hours | None = None


class KnownOfRing(Value):
    serial: Label = ""
    model: Label = ""
    kind: BearingKind | None = None
    harsh: bool = False


class UsedMachine(MachineIn):
    """It stands at a registered site, or else at `new_site`."""

    id: UUID = Field(default_factory=uuid4)
    site_id: Id | None = None  # type: ignore[assignment]
    new_site: SiteIn | None = None
    meter: Hours | None = None
    usage: Usage = Usage()
    ring: KnownOfRing | None = None
    """None adds the machine alone."""
    last_done: dict[Task, LastDone] = Field(default_factory=dict)
