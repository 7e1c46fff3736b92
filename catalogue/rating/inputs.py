"""This module defines a rating's inputs: the loads, the conditions of use and the maker's data."""

from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from catalogue.bolts import thread_size
from schemas.bearings import BearingKind, BoltClass, Gear
from schemas.values import Label, Name, Predicate, Value, read_decimal, read_number

MOST_LOAD = 10_000_000
"""No load may exceed this many kN or kN·m, which is far beyond any slewing ring."""

_number, _decimal = BeforeValidator(read_number), BeforeValidator(read_decimal)
Force = Annotated[float, Field(ge=0, le=MOST_LOAD), _number]
Signed = Annotated[float, Field(ge=-MOST_LOAD, le=MOST_LOAD), _number]
Capacity = Annotated[float, Field(ge=0.001, le=MOST_LOAD), _number]
Diameter = Annotated[float, Field(ge=50, le=30_000), _number]
Height = Annotated[float, Field(ge=10, le=2000), _decimal]
Module = Annotated[float, Field(ge=1, le=60), _decimal]
Count = Annotated[int, Field(ge=3, le=5000)]


class Point(NamedTuple):
    moment_knm: float
    axial_kn: float


class _TypedPoint(NamedTuple):
    moment_knm: Force
    axial_kn: Force


class Load(Value):
    """These loads act together as one case. The signs of moment and radial load are only directions."""

    axial_kn: Force = Field(title="Axial load")
    moment_knm: Signed = Field(title="Tilting moment")
    radial_kn: Signed = Field(default=0, title="Radial load")
    tooth_force_kn: Force | None = Field(default=None, title="Peak tooth force")
    working_tooth_force_kn: Force | None = Field(default=None, title="Working tooth force")
    name: Label = Field(default="", title="Name")


class MachineLoad(Load):
    """This load was worked out from a machine's masses."""

    is_test: bool = False
    bounds: str = ""
    """This names the figures left empty, if the load is only the worst that they could give."""
    lacks: str = ""
    """This names the figures left empty, if the load could be any larger with them."""


class Conditions(Value):
    suspended: bool = Field(default=False, title="The load hangs from the bearing")
    axis_vertical: bool = Field(default=True, title="The slewing axis is vertical")
    continuous_fast: bool = Field(default=False, title="It turns fast and continuously")
    bolt_class: BoltClass | None = Field(default=None, title="Bolt class")
    service_factor: Annotated[float, Field(ge=1, le=5), _decimal] | None = Field(
        default=None, title="ASME service factor"
    )
    tempered_gear: bool = Field(default=False, title="The gear is known to be tempered")
    continuous: bool = Field(default=False, title="It turns continuously")


class BoltPattern(Value):
    count: Count = Field(title="Number of bolts")
    circle_mm: Diameter = Field(title="Bolt circle")
    thread: Annotated[Name, AfterValidator(lambda text: thread_size(text).name)] = Field(title="Thread")


class MakerData(Value):
    """A user enters these figures from a model's data sheet, and they override the built-in tables."""

    kind: BearingKind | None = Field(default=None, title="Kind")
    raceway_mm: Diameter | None = Field(default=None, title="Raceway diameter")
    element_mm: Annotated[float, Field(ge=2, le=300), _decimal] | None = Field(
        default=None, title="Ball or roller diameter"
    )
    curve: tuple[_TypedPoint, ...] = Field(default=(), max_length=100, title="Static load curve")
    static_capacity_kn: Capacity | None = Field(default=None, title="Static axial capacity")
    moment_capacity_knm: Capacity | None = Field(default=None, title="Static moment capacity")
    balls: Count | None = Field(default=None, title="Balls in a row")
    contact_angle_deg: Annotated[float, Field(ge=45, le=60), _decimal] | None = Field(
        default=None, title="Contact angle"
    )
    conformance: Annotated[float, _decimal] | None = Field(default=None, title="Raceway conformance")
    hardness_hv: Annotated[float, Field(ge=100, le=1000), _number] | None = Field(
        default=None, title="Raceway hardness"
    )
    outer_bolts: BoltPattern | None = Field(default=None, title="Outer ring's bolts")
    inner_bolts: BoltPattern | None = Field(default=None, title="Inner ring's bolts")
    tooth_force_max_kn: Capacity | None = Field(default=None, title="Largest peak tooth force")
    source: Label = Field(default="", title="Where these figures come from")
    outer_diameter_mm: Diameter | None = Field(default=None, title="Outer diameter")
    inner_diameter_mm: Diameter | None = Field(default=None, title="Inner diameter")
    height_mm: Height | None = Field(default=None, title="Height")
    hole_mm: Annotated[float, Field(ge=4, le=150), _decimal] | None = Field(
        default=None, title="Hole diameter"
    )
    threaded_ring: Literal["neither", "both", "outer", "inner", "optional"] | None = Field(
        default=None, title="Kind of holes"
    )
    gear: Gear | None = Field(default=None, title="Gear")
    # Its name has no unit, since a module is never converted to inches.
    module: Module | None = Field(default=None, title="Module")
    teeth: Count | None = Field(default=None, title="Teeth")

    @field_validator("conformance")
    @classmethod
    def _within_the_standard(cls, conformance: float | None) -> float | None:
        if conformance is not None and not 0.52 <= conformance <= 0.54:
            raise ValueError(Predicate("must be from 0.52 to 0.54"))
        return conformance

    @field_validator("curve")
    @classmethod
    def _falling(cls, curve: tuple[_TypedPoint, ...]) -> tuple[_TypedPoint, ...]:
        points = sorted(set(curve), key=lambda point: (point.moment_knm, -point.axial_kn))
        if any(later.axial_kn > earlier.axial_kn for earlier, later in pairwise(points)):
            raise ValueError(Predicate("must not allow more axial load at a larger moment"))
        if points and (len(points) < 2 or min(points[0].axial_kn, points[-1].moment_knm) < 0.001):
            raise ValueError("needs at least two points, with some axial load and some moment")
        if sum(point.moment_knm == 0 for point in points) > 1 or sum(not it.axial_kn for it in points) > 1:
            raise ValueError(Predicate("must meet each axis only once"))
        return tuple(points)

    @model_validator(mode="after")
    def _both_capacities(self) -> Self:
        if (self.static_capacity_kn is None) != (self.moment_capacity_knm is None):
            raise ValueError("Give both the static axial capacity and the moment capacity, or neither.")
        return self


USUAL_CONDITIONS = Conditions()
NO_DATA = MakerData()
