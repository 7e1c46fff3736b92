"""What managers enter in the register."""

import re
from enum import StrEnum
from functools import cache
from typing import Annotated, Self
from zoneinfo import available_timezones

from pydantic import AfterValidator, Field, model_validator

from schemas.bearings import BearingKind, BoltClass
from schemas.lives import RemovalCause
from schemas.orientation import Orientation
from schemas.unknown_rings import says_unknown
from schemas.values import Day, Hours, Id, Label, Name, Note, Number, Value, fold

_zone_files = cache(available_timezones)


@cache
def time_zones() -> tuple[str, ...]:
    """The real zones. Each starts with a capital, unlike stray files such as `build/etc/localtime`."""
    return tuple(sorted(name for name in available_timezones() - {"Factory"} if name[0].isupper()))


def _known_zone(name: str) -> str:
    # Earlier releases offered the stray files too, so workbooks may name one.
    if name not in _zone_files() - {"localtime", "Factory"}:
        raise ValueError(f"“{name}” is not a time zone such as Europe/Oslo")
    return name


TimeZone = Annotated[Name, AfterValidator(_known_zone)]
Year = Annotated[int, Field(ge=1900, le=2200)]


USUAL_LEAD_MONTHS = 12


class Environment(StrEnum):
    NORMAL = "normal"
    HARSH = "harsh"


class Whereabouts(StrEnum):
    INSTALLED = "installed"
    STORED = "stored"
    REMOVED = "removed"
    RETIRED = "retired"
    """In a machine that is retired."""


def currency_code(typed: str) -> str:
    """Spell a currency one way, so that “eur”, “€” and “EUR” add up."""
    code = typed.strip().upper()
    return "EUR" if code in ("€", "EURO", "EUROS") else code


Price = Annotated[Number, Field(ge=0, le=10**12)]
Currency = Annotated[Label, Field(max_length=12), AfterValidator(currency_code)]


class Supply(Value):
    """What it takes to get a new bearing of a model."""

    lead_months: Annotated[int, Field(ge=1, le=60)] | None = None
    price: Price | None = None
    currency: Currency = ""


class Named(Value):
    name: Name


class SiteIn(Named):
    time_zone: TimeZone


class MachineIn(Named):
    site_id: Id
    type: Label = ""
    note: Note = ""
    maker: Label = ""
    serial: Label = ""
    year: Year | None = None
    """The maker, serial and year are the machine's own, not its ring's. Its model is its type."""


def type_name(maker: str, model: str) -> str:
    """Name the type of a machine of this make and model. A make alone is no type.

    >>> type_name("Genie", "S-60"), type_name("Genie", "GENIE S-60"), type_name("Genie", "")
    ('Genie S-60', 'GENIE S-60', '')
    """
    if says_unknown(model):
        return ""
    is_enough = says_unknown(maker) or re.match(rf"{re.escape(fold(maker))}(?![^\W\d])", fold(model))
    return model if is_enough else f"{maker} {model}"[:120].strip()


class ModelIn(Value):
    """A designation, with ball or roller where the designation does not say."""

    model: Name
    maker: Label = ""
    kind: BearingKind | None = None


class BearingIn(ModelIn):
    serial: Name
    prior_hours: Hours = 0
    note: Note = ""


class NewInstallation(Orientation):
    """How a bearing sits on a machine."""

    position: Label = ""
    installed_on: Day | None = None
    meter_at_install: Hours | None = None
    environment: Environment = Environment.NORMAL
    auto_lubricator: bool = False
    refurbished: bool = False
    bolt_class: BoltClass | None = None
    bolt_torque: Annotated[Label, Field(max_length=60)] = ""
    """The machine maker's torque or preload, in their words and units."""


class InstallationIn(NewInstallation):
    removed_on: Day | None = None
    meter_at_removal: Hours | None = None
    removal_cause: RemovalCause | None = None

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.removed_on and self.installed_on and self.removed_on < self.installed_on:
            raise ValueError("A bearing cannot be removed before it is installed.")
        if self.meter_at_removal is not None and not self.removed_on:
            raise ValueError("A meter at removal needs the date of the removal.")
        if self.removal_cause and not self.removed_on:
            raise ValueError("A cause of removal needs the date of the removal.")
        return self


class Removal(Value):
    removed_on: Day
    meter_at_removal: Hours | None = None
    removal_cause: RemovalCause | None = None
    keep_as_spare: bool = False
    reason: Note = ""
