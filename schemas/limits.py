"""Wear limits, as users set them and as they apply to one bearing."""

from enum import StrEnum
from typing import Annotated, Literal, NamedTuple, Self, get_args

from pydantic import Field, model_validator

from schemas.tasks import Span
from schemas.units import LengthUnit, as_typed, counted, hours_text
from schemas.values import Decimal, Note, Reason, Value

DEFAULT_WARNING_PERCENT = 75


class Level(StrEnum):
    """Where an interval or a limit is set. The first of these wins."""

    BEARING = "bearing"
    MACHINE = "machine"
    MACHINE_TYPE = "machine_type"
    MODEL = "model"

    @property
    def label(self) -> str:
        return self.value.replace("_", " ")


class Method(StrEnum):
    TILT = "tilt"
    SETTLING = "settling"
    RADIAL = "radial"

    @property
    def label(self) -> str:
        return {"tilt": "Tilt (rocking test)", "settling": "Settling", "radial": "Radial play"}[self.value]


class Pattern(StrEnum):
    """The marked positions at which clearance is read."""

    ONE = "one"
    TWO = "two"
    FOUR = "four"
    EIGHT = "eight"
    NAMED = "named"

    @property
    def positions(self) -> tuple[str, ...]:
        if self is Pattern.ONE:
            return (SINGLE_READING,)
        if self is Pattern.NAMED:
            return ("fore", "starboard", "aft", "port")
        return tuple(map(str, range(0, 360, {"two": 180, "four": 90, "eight": 45}[self.value])))

    @property
    def label(self) -> str:
        labels = {"one": "One reading", "two": "2 × 180°", "four": "4 × 90°", "eight": "8 × 45°"}
        return labels.get(self.value, "Fore, starboard, aft, port")


SINGLE_READING = "reading"
Combine = Literal["worst", "opposite_mean"]
LifeMeasure = Literal["hours", "years"]
LIFE_MEASURES: tuple[LifeMeasure, ...] = get_args(LifeMeasure)
Percent = Annotated[int, Field(ge=1, le=99)]
Size = Annotated[Decimal, Field(gt=0, le=10_000)]


class LimitKind(StrEnum):
    INCREASE = "increase"
    ABSOLUTE = "absolute"
    MULTIPLE = "multiple"


class LimitSetting(Value):
    """What one manual says about one way of measuring. A part left out comes from the next level."""

    unit: LengthUnit = LengthUnit.MM
    increase: Size | None = None
    absolute: Size | None = None
    multiple: Annotated[Decimal, Field(gt=1, le=100)] | None = None
    as_new: Annotated[Decimal, Field(ge=0, le=100_000)] | None = None
    warning_percent: Percent | None = None
    combine: Combine | None = None
    pattern: Pattern | None = None
    repeats: Annotated[int, Field(ge=1, le=5)] | None = None
    source: Reason
    off: tuple[LimitKind, ...] = ()
    """The limits of later levels that do not apply here."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not self.model_dump(exclude={"unit", "source"}, exclude_defaults=True):
            raise ValueError("Give a limit, an as-new value or a procedure.")
        _check_off(self)
        if self.absolute and self.as_new and self.as_new >= self.absolute:
            raise ValueError("The as-new value must be under the absolute limit.")
        return self

    def __str__(self) -> str:
        parts = [str(Limit(kind=kind, value=value, unit=self.unit)) for kind, value in self.given()]
        extras = [
            self.as_new is not None and f"as new {as_typed(self.as_new)} {self.unit}",
            self.warning_percent and f"warning at {self.warning_percent} %",
            {"worst": "worst position", "opposite_mean": "mean of opposite positions"}.get(
                self.combine or ""
            ),
            self.pattern and self.pattern.label.lower(),
            self.repeats and f"{counted(self.repeats, 'reading')} at each",
            *_off_words(self),
        ]
        return "; ".join(parts + [extra for extra in extras if extra])

    def given(self) -> list[tuple[LimitKind, float]]:
        return [(kind, value) for kind in LimitKind if (value := getattr(self, kind.value))]


class LifeLimit(Value):
    """End of life by running hours, or by years since the first installation.

    A part left out comes from the next level.
    """

    hours: Span | None = None
    years: Annotated[int, Field(ge=1, le=100)] | None = None
    source: Reason
    warning_percent: Percent | None = None
    off: tuple[LifeMeasure, ...] = ()
    """The limits of later levels that do not apply here."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not (self.hours or self.years or self.warning_percent or self.off):
            raise ValueError("Give the limit in hours or in years.")
        _check_off(self)
        return self

    def __str__(self) -> str:
        limits = [self.hours and hours_text(self.hours), self.years and counted(self.years, "year")]
        warning = self.warning_percent and f"warning at {self.warning_percent} %"
        parts = [" or ".join(it for it in limits if it), warning, *_off_words(self)]
        return "; ".join(part for part in parts if part)


def _check_off(setting: LimitSetting | LifeLimit) -> None:
    if any(getattr(setting, name) for name in setting.off):
        raise ValueError("A limit cannot be both given and switched off.")


def _off_words(setting: LimitSetting | LifeLimit) -> list[str]:
    return [f"inherited {name} limit switched off" for name in setting.off]


class LifeCriterion(NamedTuple):
    """A limit of hours or of years that is in force, and where it was set."""

    measure: LifeMeasure
    value: float
    warning_percent: int
    level: Level
    source: str

    def __str__(self) -> str:
        return hours_text(self.value) if self.measure == "hours" else counted(self.value, "year")


class Limit(Value):
    kind: LimitKind
    value: float
    unit: LengthUnit = LengthUnit.MM
    source: Note = ""
    level: Level = Level.BEARING

    @property
    def mm(self) -> float:
        return self.value * self.unit.mm

    def __str__(self) -> str:
        if self.kind is LimitKind.MULTIPLE:
            return f"{as_typed(self.value)} × the baseline"
        return f"{self.kind} {as_typed(self.value)} {self.unit}"


class Limits(Value):
    """All that applies to one bearing and method, gathered from the four levels."""

    limits: tuple[Limit, ...] = ()
    as_new_mm: float | None = None
    warning_percent: int = DEFAULT_WARNING_PERCENT
    combine: Combine = "worst"
    pattern: Pattern | None = None
    repeats: int = 1
