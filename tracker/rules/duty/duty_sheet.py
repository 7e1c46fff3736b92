"""A duty as its manager describes it: the fields of ASME SRB-1's application data sheet."""

from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from catalogue import rating
from catalogue.rating.inputs import Force
from catalogue.rating.requirements import Factor
from schemas.bearings import BoltClass
from schemas.register import Environment
from schemas.values import Decimal, Label, Name, Value

MOST_CASES = 8
Celsius = Annotated[Decimal, Field(ge=-100, le=500)]


class Mounting(StrEnum):
    SEATED = "seated"
    SUSPENDED = "suspended"
    TILTED = "tilted"

    @property
    def label(self) -> str:
        return {
            "seated": "Vertical axis, load resting on the bearing",
            "suspended": "Vertical axis, load hanging from the bearing",
            "tilted": "Horizontal or inclined axis",
        }[self.value]


class Rotation(StrEnum):
    SECTOR = "sector"
    INTERMITTENT = "intermittent"
    CONTINUOUS = "continuous"
    FAST = "fast"

    @property
    def label(self) -> str:
        return {
            "sector": "Back and forth in one sector",
            "intermittent": "Intermittent, all round",
            "continuous": "Continuous and slow",
            "fast": "Continuous and fast",
        }[self.value]


class DutyCase(Value):
    """One way that the machine works. Its loads are typed, or follow from masses and arms."""

    name: Label = ""
    share_percent: Annotated[Decimal, Field(ge=0, le=100)] | None = None
    tooth_force_kn: Force | None = None
    working_tooth_force_kn: Force | None = None
    typed: rating.Load | None = None
    crane: rating.Crane | None = None
    portal: rating.PortalCrane | None = None
    slewing: rating.ExcavatorSlewing | None = None
    digging: rating.ExcavatorDigging | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(getattr(self, name) is not None for name in SOURCES) != 1:
            raise ValueError("A load case needs either typed loads or one machine.")
        return self

    @property
    def source(self) -> str:
        return next(name for name in SOURCES if getattr(self, name))

    def loads(self, load_factor: float) -> list[rating.Load]:
        teeth = self.model_dump(include={"tooth_force_kn", "working_tooth_force_kn"}, exclude_none=True)
        found = [self.typed] if self.typed else getattr(self, self.source).loads(load_factor)
        return [
            load.model_copy(update=teeth | {"name": ": ".join(filter(None, [self.name, load.name]))[:120]})
            for load in found
        ]


SOURCES: dict[str, tuple[str, type[Value]]] = {
    "typed": ("Forces and moment, typed in", rating.Load),
    "crane": ("A crane's masses and arms", rating.Crane),
    "portal": ("A portal crane's masses and arms", rating.PortalCrane),
    "slewing": ("An excavator slewing a full bucket", rating.ExcavatorSlewing),
    "digging": ("An excavator digging", rating.ExcavatorDigging),
}


class Basis(StrEnum):
    """What the loads are taken for, which decides where the required factor comes from."""

    DUTY = "duty"
    APPLICATION = "application"
    FACTOR = "factor"


class Duty(Value):
    name: Name
    cases: Annotated[tuple[DutyCase, ...], Field(min_length=1, max_length=MOST_CASES)]
    requirement: rating.Requirement
    basis: Basis
    choice: Label = ""
    """The duty class or the application."""
    load_factor: Factor | None = None
    """If given, this replaces the top of the duty class's range of load factors."""
    mounting: Mounting = Mounting.SEATED
    rotation: Rotation | None = None
    speed_rpm: Annotated[Decimal, Field(ge=0, le=1000)] | None = None
    hours_per_week: Annotated[Decimal, Field(gt=0, le=168)] | None = None
    coldest_c: Celsius | None = None
    hottest_c: Celsius | None = None
    environment: Environment | None = None
    bolt_class: BoltClass | None = None
    service_factor: Annotated[Decimal, Field(ge=1, le=5)] | None = None
    tempered_gear: bool = False
    declared_heavier: bool = False
    """The manager says that it is heavier where figures cannot show it, as with the first duty recorded."""

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        if (total := sum(case.share_percent or 0 for case in self.cases)) > 100.5:
            raise ValueError(f"The load cases' shares of the time add up to {total:g} %, which is over 100.")
        if self.coldest_c is not None and self.hottest_c is not None and self.coldest_c > self.hottest_c:
            raise ValueError("The lowest temperature is above the highest.")
        return self

    def loads_of(self, case: DutyCase) -> list[rating.Load]:
        return case.loads(self.load_factor or self.requirement.load_factor)

    def loads_by_case(self) -> list[list[rating.Load]]:
        return [self.loads_of(case) for case in self.cases]

    def loads(self) -> list[rating.Load]:
        return [load for loads in self.loads_by_case() for load in loads]
