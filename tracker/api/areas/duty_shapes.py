"""A duty and its check, as they are sent and answered."""

import datetime
from typing import Annotated, Any, Self
from uuid import UUID

from pydantic import BeforeValidator, Field, ValidationInfo, create_model, field_validator, model_validator

from catalogue import rating
from catalogue.rating.inputs import MOST_LOAD
from catalogue.rating.results import Part, Verdict
from schemas.bearings import BoltClass
from schemas.duty_records import Outcome
from schemas.values import NEEDED, Day, Label, Name, Note, Value
from tracker.api.areas.rows import Identified
from tracker.api.shapes import Body, Reply, example, one_of
from tracker.rules.duty.duty_sheet import MOST_CASES, SOURCES, Basis, Duty, DutyCase, Mounting, Rotation

Force = Annotated[float, Field(ge=0, le=MOST_LOAD)]
Signed = Annotated[float, Field(ge=-MOST_LOAD, le=MOST_LOAD)]
_LIFTING = [{"axial_kn": 500, "moment_knm": 600}]


def _masses(machine: type[Value]) -> Any:
    """Make a body of a machine's figures, which takes JSON numbers where the machine also reads text."""
    fields: dict[str, Any] = {}
    for name, field in machine.model_fields.items():
        if name == "left_empty":
            continue
        bounds = (each for each in field.metadata if not isinstance(each, BeforeValidator))
        number: Any = Annotated[float, Field(), *bounds]
        kind, default = (number, ...) if field.is_required() else (number | None, None)
        fields[name] = kind, Field(default, description=f"{field.title}.")
    return create_model(machine.__name__, __base__=Body, **fields)


class Crane(_masses(rating.Crane)):  # type: ignore[misc]
    """A crane's masses and arms."""


class PortalCrane(_masses(rating.PortalCrane)):  # type: ignore[misc]
    """A portal crane's masses and arms. Its test load is added."""


class ExcavatorSlewing(_masses(rating.ExcavatorSlewing)):  # type: ignore[misc]
    """An excavator that slews a full bucket."""


class ExcavatorDigging(_masses(rating.ExcavatorDigging)):  # type: ignore[misc]
    """An excavator that digs."""


class LoadCase(Body):
    """Give the axial load and the moment, or one machine. The sign of a load is only a direction."""

    name: Label | None = None
    crane: Crane | None = None
    portal: PortalCrane | None = None
    slewing: ExcavatorSlewing | None = None
    digging: ExcavatorDigging | None = None
    axial_kn: Force | None = Field(default=None, validate_default=True)
    moment_knm: Signed | None = Field(default=None, validate_default=True)
    radial_kn: Signed | None = None
    tooth_force_kn: Force | None = None
    """The pinion's peak force."""

    @field_validator("axial_kn", "moment_knm")
    @classmethod
    def _is_needed_without_a_machine(cls, value: float | None, info: ValidationInfo) -> float | None:
        # A machine with a fault of its own is missing from the data.
        if value is None and all(info.data.get(it, it) is None for it in SOURCES if it != "typed"):
            raise ValueError(NEEDED)
        return value

    def as_case(self, number: int) -> DutyCase:
        given = self.model_dump(include=set(SOURCES), exclude_none=True)
        if typed := self.given("axial_kn", "moment_knm", "radial_kn"):
            given["typed"] = typed
        sources: dict[str, Any] = {name: SOURCES[name][1](**figures) for name, figures in given.items()}
        return DutyCase(name=self.name or f"Case {number}", tooth_force_kn=self.tooth_force_kn, **sources)


class Loads(Body):
    cases: Annotated[list[LoadCase], Field(min_length=1, max_length=MOST_CASES)]
    factor: Annotated[float, Field(ge=1, le=10)] | None = None
    """The static factor required. Give exactly one of `factor`, `duty` and `application`."""
    duty: Annotated[str, one_of(rating.DUTY_CLASSES)] | None = None
    """For loads that already carry the class's load factor K."""
    application: Annotated[str, one_of(rating.APPLICATIONS)] | None = None
    """For the largest plain loads (K = 1)."""
    mounting: Mounting | None = None
    """Default: `seated`."""
    rotation: Rotation | None = None
    speed_rpm: Annotated[float, Field(ge=0, le=1000)] | None = None
    service_factor: Annotated[float, Field(ge=1, le=5)] | None = None
    """That of ASME SRB-1."""

    @model_validator(mode="after")
    def _has_one_basis(self) -> Self:
        self.require_one_of(*Basis)
        return self

    def as_duty(self, name: str, **more: Any) -> Duty:
        ((basis, value),) = self.given(*Basis).items()
        read = {"factor": rating.by_factor, "duty": rating.by_duty, "application": rating.by_application}
        return Duty(
            name=name,
            cases=tuple(case.as_case(number) for number, case in enumerate(self.cases, 1)),
            requirement=read[basis](value),
            basis=Basis(basis),
            choice=self.duty or self.application or "",
            **self.given("mounting", "rotation", "speed_rpm", "service_factor") | more,
        )


class ModelDuty(Loads):
    model_config = example(model="011.45.1250", factor=1.25, cases=_LIFTING)

    model: Name
    """A designation, or one of your own models."""
    maker: Label | None = None
    bolt_class: BoltClass | None = None
    """Unknown bolts are rated as 8.8."""


class NewDuty(Loads, Identified):
    model_config = example(name="Grab", date="2025-11-30", duty="heavy", cases=_LIFTING)

    name: Name
    date: Day
    """From when it applies."""
    note: Note | None = None
    declared_heavier: bool | None = None
    """It is heavier than what went before, in a way that the figures cannot show."""


class Check(Reply):
    name: str
    title: str
    part: Part
    applies: bool
    why_not: str
    counts: bool
    """The verdict rests on it."""
    passes: bool | None
    factor: float | None
    """Capacity over load. Null where it does not apply, or there is no load."""
    required: float | None
    axial_capacity_kn: float | None
    moment_capacity_knm: float | None
    force_capacity_kn: float | None


class Load(Reply):
    name: str
    axial_kn: float
    moment_knm: float
    radial_kn: float
    tooth_force_kn: float | None


class CheckedCase(Reply):
    load: Load
    verdict: Verdict
    checks: list[Check]
    is_bound: bool
    """It is the worst that a figure left out could give, so a failed check only refers it."""


class GreatestLoad(Reply):
    """The bearing's limit for one case taken alone. It is not the machine's rated capacity."""

    case: str
    radius_m: float
    load_t: float | None
    """Null if the case does not pass even with no load."""
    entered_t: float | None
    """The duty's own load, at its own radius only."""


class DutyCheck(Reply):
    model: str
    verdict: Verdict
    """`refer` means that only the maker can say. It is not a pass."""
    unchecked: list[Part]
    """The parts with a load that nothing could be set against. The verdict does not cover them."""
    governs: Part | None
    required_factor: float | None
    max_moment_knm: float | None
    reasons: list[str]
    notes: list[str]
    cases: list[CheckedCase]
    greatest_loads: list[GreatestLoad]
    """For each case that lifts a mass: at its radius, then at shorter ones."""


class SavedDuty(Reply):
    id: UUID
    name: str
    date: datetime.date
    verdict: Verdict
    """For this installation's bearing, as it is registered now."""
    carried_over: bool
    """It was recorded for an earlier bearing in the same position."""
    heavier: bool
    waits: bool
    """It did not pass, and a manager has yet to decide on its page."""
    outcome: Outcome | None
    check: DutyCheck
    """As it was made. `verdict` beside it is the present one."""
