"""The checklist of an installation: what was found, and the limits that applied.

These are stored without their defaults, so a default here must never change.
"""

from enum import StrEnum
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from schemas.kinds import Amend, By, On, RecordDetail, Traits
from schemas.values import Value, read_decimal, read_number

Gap = Annotated[float, Field(ge=0, le=100), BeforeValidator(read_decimal)]
Tightness = Annotated[float, Field(gt=0, le=100_000), BeforeValidator(read_number)]
Answer = Literal["yes", "no"]

QUESTIONS = {
    "soft_zone": "Soft zone 90° from the main load",
    "bare_seat": "Seated without shims or grout",
    "no_spring_washers": "Bolted without spring washers",
    "crosswise": "Bolts tightened crosswise, in steps",
}
LABELS = QUESTIONS | {
    "flatness_mm": "Flatness of the seat",
    "deflection_mm": "Deflection at full load",
    "backlash_mm": "Backlash at the high tooth",
    "outer_torque_nm": "Bolt torque, outer ring",
    "outer_preload_kn": "Bolt preload, outer ring",
    "inner_torque_nm": "Bolt torque, inner ring",
    "inner_preload_kn": "Bolt preload, inner ring",
}
UNITS = {"mm": "mm", "nm": "N·m", "kn": "kN"}
"""By the ending of a field's name."""


class Checklist(Value):
    """What was found when a bearing was installed. None is an item that was not checked."""

    flatness_mm: Gap | None = None
    deflection_mm: Gap | None = None
    backlash_mm: Gap | None = None
    outer_torque_nm: Tightness | None = None
    outer_preload_kn: Tightness | None = None
    inner_torque_nm: Tightness | None = None
    inner_preload_kn: Tightness | None = None
    soft_zone: Answer | None = None
    bare_seat: Answer | None = None
    no_spring_washers: Answer | None = None
    crosswise: Answer | None = None


class BoltFigure(Value):
    """What a ring's bolts are tightened to: a torque, a preload or, where it is not known, neither."""

    torque_nm: float | None = None
    preload_kn: float | None = None
    basis: str = ""
    """Where the figure comes from, or why there is none."""


class AppliedLimits(Value):
    """The limits that a checklist was judged by. None is a limit that is not known."""

    flatness_mm: float | None = None
    deflection_mm: float | None = None
    backlash_mm: float | None = None
    gearless: bool = False
    outer: BoltFigure = BoltFigure()
    inner: BoltFigure = BoltFigure()


class Commissioning(RecordDetail):
    traits: ClassVar = Traits(
        "commissioning", By.TECHNICIAN, On.INSTALLATION, Amend.STAMP, several=False, resets=None
    )
    kind: Literal["commissioning"] = "commissioning"
    found: Checklist
    limits: AppliedLimits = AppliedLimits()
    """As they stood when it was saved. The service fills them in."""

    def __str__(self) -> str:
        return "Commissioning checklist"


class CommissioningResult(StrEnum):
    FLAGGED = "flagged"
    NO_LIMIT = "no_limit"
    NOT_CHECKED = "not_checked"
    MET = "met"


class CommissioningItem(NamedTuple):
    """One line of a checklist, set against its limit. Values are metric."""

    name: str
    """Its field in `Checklist`."""
    label: str
    must_be: Literal["at most", "at least", "equal", "yes"]
    result: CommissioningResult
    found: float | Answer | None
    limit: float | None = None
    basis: str = ""
