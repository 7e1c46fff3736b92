"""A duty and its check, as they are sent and answered."""

import datetime
from typing import Annotated, Any, Self
from uuid import UUID

from pydantic import Field, model_validator

from catalogue import rating
from catalogue.rating.inputs import MOST_LOAD
from catalogue.rating.results import Part, Verdict
from schemas.bearings import BoltClass
from schemas.duty_records import Outcome
from schemas.values import Day, Label, Name, Note
from tracker.api.areas.rows import Identified
from tracker.api.shapes import Body, Reply, example, one_of
from tracker.rules.duty.duty_sheet import MOST_CASES, Basis, Duty, DutyCase, Mounting, Rotation

Force = Annotated[float, Field(ge=0, le=MOST_LOAD)]
Signed = Annotated[float, Field(ge=-MOST_LOAD, le=MOST_LOAD)]
_LIFTING = [{"axial_kn": 500, "moment_knm": 600}]


class LoadCase(Body):
    """The sign of the moment and of the radial load is only a direction."""

    name: Label | None = None
    axial_kn: Force
    moment_knm: Signed
    radial_kn: Signed | None = None
    tooth_force_kn: Force | None = None
    """The pinion's peak force."""

    def as_case(self, number: int) -> DutyCase:
        load = rating.Load(**self.given("axial_kn", "moment_knm", "radial_kn"))
        return DutyCase(name=self.name or f"Case {number}", typed=load, tooth_force_kn=self.tooth_force_kn)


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
