"""What is recorded about a machine or a bearing.

A detail is stored as JSON without its defaults, so a default here must never change.
"""

from datetime import date
from statistics import fmean
from typing import Annotated, Any, ClassVar, Literal, Self, get_args
from uuid import UUID, uuid4

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from schemas.alarms import KeptAlarm
from schemas.commissioning import Commissioning
from schemas.duty_records import DutyChange, DutyDecision
from schemas.events import Event
from schemas.findings import Decision, FaultReport, ReturnToService, TakenOut
from schemas.held_faults import HeldFault
from schemas.inspections import Evaluation, Greasing, Inspection, RingFaults
from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.limits import SINGLE_READING, LifeLimit, Limits, Method
from schemas.orders import RingOrder
from schemas.positions import (
    Position,
    each_position_once,
    in_order_round_the_ring,
    position_label,
)
from schemas.retirement import Retirement, UnusedPosition
from schemas.tasks import Task, TaskName, task_label
from schemas.units import LengthUnit, as_typed, hours_text
from schemas.values import Day, Decimal, Hours, Label, Note, Reason, Value
from schemas.wear_decisions import WearDecision

LARGEST_GAP_MM = 2000
LARGEST_PLAY_MM = 300


def _as_repeats(typed: Any) -> Any:
    return typed if isinstance(typed, list | tuple) else [typed]


Repeats = Annotated[
    tuple[Annotated[Decimal, Field(ge=0)], ...],
    Field(min_length=1, max_length=10),
    BeforeValidator(_as_repeats),
]


class Reading(RecordDetail):
    """A look at the hour meter, or its replacement. The value is the record's own `meter`."""

    traits: ClassVar = Traits("readings", By.TECHNICIAN, On.MACHINE, Amend.ALL, several=False, resets=None)
    kind: Literal["reading"] = "reading"
    old_meter: Hours | None = None

    def __str__(self) -> str:
        if self.old_meter is None:
            return "Meter read"
        return f"Meter replaced; the old one showed {hours_text(self.old_meter)}"


class Usage(RecordDetail):
    """The hours that a machine without a meter runs from this day on. None: it has a meter again."""

    traits: ClassVar = Traits("stated hours", By.MANAGER, On.MACHINE, Amend.ALL, several=False, resets=None)
    kind: Literal["usage"] = "usage"
    hours_per_week: Annotated[Decimal, Field(gt=0, le=168)] | None = None

    def __str__(self) -> str:
        if self.hours_per_week is None:
            return "Hours come from the meter"
        return f"No meter: runs {hours_text(self.hours_per_week)} a week"


class LayUp(RecordDetail):
    traits: ClassVar = Traits("lay-ups", By.MANAGER, On.MACHINE, Amend.ALL, several=False, resets=None)
    kind: Literal["lay_up"] = "lay_up"
    laid_up: bool

    def __str__(self) -> str:
        return "Laid up" if self.laid_up else "Returned from lay-up"


class Idle(RecordDetail):
    """The answer that a meter stands still because its machine does."""

    traits: ClassVar = Traits("idle", By.TECHNICIAN, On.MACHINE, Amend.ALL, several=False, resets=None)
    kind: Literal["idle"] = "idle"

    def __str__(self) -> str:
        return "Standing idle; the meter is not stuck"


class SiteChange(RecordDetail):
    """A machine with stated hours went to another site, where they may no longer be true."""

    traits: ClassVar = Traits(
        "site changes",
        By.PROGRAM,
        On.MACHINE,
        Amend.NOTHING,
        several=False,
        resets=None,
        refusal="Slewtrack keeps this record itself. Confirm the machine's hours per week to settle it.",
    )
    kind: Literal["site_change"] = "site_change"
    outdates: str = ""
    """The id of the record that stated the hours until then."""

    def __str__(self) -> str:
        return "Moved to another site, so its hours a week were to be confirmed"


class Work(RecordDetail):
    traits: ClassVar = Traits("work", By.TECHNICIAN, On.VISIT, Amend.ALL, several=True, resets=None)
    kind: Literal["work"] = "work"
    task: TaskName
    loose_bolts: bool = False
    greasing: Greasing | None = None
    bolts: Annotated[tuple[RingFaults, ...], Field(max_length=2)] = ()
    at_meter: Hours | None = None
    """What the meter showed, where only that is known and the record's day is estimated from it."""
    delivering: bool | None = None
    """Whether a lubricator's check found grease arriving. None where it does not say."""

    @property
    def task_done(self) -> str:
        return self.task

    @property
    def has_bad_bolts(self) -> bool:
        return self.loose_bolts or any(ring.bad for ring in self.bolts)

    @model_validator(mode="after")
    def _is_plain_work(self) -> Self:
        if self.task == Task.CLEARANCE:
            raise ValueError("A clearance is recorded with its readings, not as plain work.")
        if (self.loose_bolts or self.bolts) and self.task != Task.BOLT_CHECK:
            raise ValueError("Loose or broken bolts are recorded with a bolt check.")
        if self.greasing and self.task != Task.REGREASE:
            raise ValueError("The grease, and how it went in, are recorded with a regrease.")
        if self.delivering is not None and self.task != Task.LUBRICATOR_CHECK:
            raise ValueError("Whether grease arrives is recorded with a lubricator check.")
        return self

    def __str__(self) -> str:
        when = "" if self.at_meter is None else f" (at {hours_text(self.at_meter)}; the day is estimated)"
        if self.task == Task.INSPECTION:
            return f"Inspection: declared, no checklist{when}"
        parts = ["loose or broken bolts found" * self.has_bad_bolts, self.greasing or "", *self.bolts]
        parts.append({True: "delivering", False: "not delivering", None: ""}[self.delivering])
        said = "; ".join(filter(None, map(str, parts)))
        return task_label(self.task) + when + (f": {said}" if said else "")


class Clearance(RecordDetail):
    traits: ClassVar = Traits(
        "clearance", By.TECHNICIAN, On.VISIT, Amend.ALL, several=True, resets=Task.CLEARANCE
    )
    kind: Literal["clearance"] = "clearance"
    method: Method = Method.TILT
    unit: LengthUnit = LengthUnit.MM
    points: Annotated[
        dict[Position, Repeats],
        Field(min_length=1, max_length=36),
        BeforeValidator(each_position_once),
        AfterValidator(in_order_round_the_ring),
    ]

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        largest_mm = LARGEST_GAP_MM if self.method is Method.SETTLING else LARGEST_PLAY_MM
        if (largest := max(map(max, self.points.values()))) * self.unit.mm > largest_mm:
            raise ValueError(f"{as_typed(largest)} {self.unit} is more than any bearing shows.")
        return self

    def points_mm(self) -> dict[str, float]:
        return {position: fmean(repeats) * self.unit.mm for position, repeats in self.points.items()}

    def __str__(self) -> str:
        readings = (
            ("" if position == SINGLE_READING else f"{position_label(position)} ")
            + " / ".join(map(as_typed, repeats))
            for position, repeats in self.points.items()
        )
        return f"Clearance, {self.method}: {'; '.join(readings)} {self.unit}"


class Storage(RecordDetail):
    traits: ClassVar = Traits("store", By.MANAGER, On.BEARING, Amend.ALL, several=False, resets=None)
    kind: Literal["storage"] = "storage"
    stored: bool
    with_site: bool = False
    """It left the store when its site closed, and so comes back when that opens again."""

    def __str__(self) -> str:
        if self.with_site and not self.stored:
            return "Taken out of store when its site closed"
        return "Put in store as a spare" if self.stored else "Taken out of store for good"


class Verdict(RecordDetail):
    """A qualified person's word on whether the bearing's life is over."""

    traits: ClassVar = Traits(
        "verdicts",
        By.QUALIFIED_PERSON,
        On.BEARING,
        Amend.NOTHING,
        several=False,
        resets=None,
        refusal="Only a qualified person may decide on a bearing's life.",
    )
    kind: Literal["verdict"] = "verdict"
    end_of_life: bool
    covers: tuple[str, ...] = ()
    """The record versions that the person had before them. A later or changed one counts afresh."""

    def __str__(self) -> str:
        return f"Qualified person's verdict: {'end of life' if self.end_of_life else 'may stay in service'}"


class FormerLimit(RecordDetail):
    """A limit that the bearing had reached when it was changed. Only format 0001 wrote these."""

    traits: ClassVar = Traits(
        "former limits",
        By.PROGRAM,
        On.BEARING,
        Amend.NOTHING,
        several=False,
        resets=None,
        refusal="Slewtrack keeps this record itself. Only a qualified person's verdict lifts it.",
    )
    kind: Literal["former_limit"] = "former_limit"
    method: Method | None = None
    limits: Limits | None = None
    measurements: tuple[str, ...] = ()
    life: LifeLimit | None = None
    through: date | None = None

    @property
    def limit_text(self) -> str:
        return "; ".join(map(str, self.limits.limits)) if self.limits else str(self.life)

    def __str__(self) -> str:
        return f"Had reached its limit ({self.limit_text}) when that was changed"


Detail = Annotated[
    Reading
    | Work
    | Clearance
    | Inspection
    | Evaluation
    | Commissioning
    | Usage
    | LayUp
    | Storage
    | DutyChange
    | DutyDecision
    | Verdict
    | FormerLimit
    | FaultReport
    | Decision
    | TakenOut
    | ReturnToService
    | KeptAlarm
    | Idle
    | SiteChange
    | WearDecision
    | HeldFault
    | Retirement
    | UnusedPosition
    | RingOrder
    | Event,
    Field(discriminator="kind"),
]
KINDS: tuple[type[Detail], ...] = get_args(get_args(Detail)[0])
"""Every kind of record, in the order of the workbook's sheets."""


class Stamp(Value):
    """When something was done, and by whom."""

    day: Day
    meter: Hours | None = None
    by: Label = ""
    note: Note = ""


class Stamped(Stamp):
    """A stamp with an id. The client makes the id, so sending it twice stores it once."""

    id: UUID = Field(default_factory=uuid4)


class Visit(Stamped):
    """All that is logged in one go."""

    details: Annotated[tuple[Detail, ...], Field(max_length=40)] = ()
    confirmed: bool | str = False
    """True confirms every doubt. A form's tick confirms those that it was given for."""

    @model_validator(mode="after")
    def _has_content(self) -> Self:
        if self.meter is None and not self.details:
            raise ValueError("Enter the meter, or choose what was done.")
        if self.meter is None and any(isinstance(detail, Reading) for detail in self.details):
            raise ValueError("Enter what the meter shows.")
        once = [detail.kind for detail in self.details if not detail.traits.several]
        if len(set(once)) < len(once):
            raise ValueError("Only work, clearances and evaluations can be in one entry more than once.")
        return self


class Explained(Value):
    reason: Reason


class Withdrawal(Explained):
    version: int
    """The version that the user was looking at."""


class Correction(Stamp, Withdrawal):
    detail: Detail
    confirmed: bool | str = False
    signed: bool = False
    """An inspection is signed again."""
