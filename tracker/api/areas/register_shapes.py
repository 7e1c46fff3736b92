"""The register, as it is sent and answered."""

import datetime
from datetime import date
from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.bearings import BearingKind, BoltClass
from schemas.limits import Method
from schemas.lives import RemovalCause
from schemas.orientation import Angle, Orientation
from schemas.register import Environment, TimeZone, Whereabouts, Year
from schemas.standing import Standing
from schemas.tasks import Status
from schemas.values import Day, Label, Name, Note
from schemas.wear import WearState
from tracker.api.shapes import Body, Hours, Reply, example

INSTALLATION_FIELDS = (
    "position",
    "meter_at_install",
    "environment",
    "auto_lubricator",
    "bolt_class",
    *Orientation.model_fields,
)


class NewSite(Body):
    model_config = example(name="East yard", time_zone="Europe/Oslo")

    name: Name
    time_zone: TimeZone


class Site(Reply):
    id: int
    name: str
    time_zone: str
    closed_on: date | None
    """Null unless the site is retired."""


class NewMachine(Body):
    model_config = example(name="CR-2", site="North yard", type="Deck crane")

    name: Name
    site: Name
    type: Label | None = None
    note: Note | None = None
    hours_per_week: Annotated[float, Field(gt=0, le=168)] | None = None
    """Only for a machine with no hour meter."""
    maker: Label | None = None
    serial: Label | None = None
    """The machine's own, not its ring's."""
    year: Year | None = None


class Machine(Reply):
    id: int
    name: str
    site: str
    type: str | None
    note: str
    meter: float | None
    """The latest accepted reading."""
    read_on: date | None
    hours_per_week: float | None
    """Stated, for a machine with no hour meter."""
    laid_up_since: date | None
    out_of_service: bool
    standing: Standing
    """The worst of its positions."""
    maker: str
    serial: str
    """The machine's own, not its ring's."""
    year: int | None
    retired_on: date | None
    """Null unless it is retired. Its standing is then never `good`."""


class NewBearing(Body):
    """With `machine` it is installed there. With only `site` it is a spare in that site's store."""

    model_config = example(serial="SB-2", model="011.45.1250", site="North yard")

    serial: Name
    model: Name
    maker: Label | None = None
    kind: BearingKind | None = None
    """Needed where the designation does not say ball or roller."""
    prior_hours: Hours | None = None
    note: Note | None = None
    machine: Name | None = None
    site: Name | None = None
    position: Label | None = None
    installed: Day | None = None
    """Left out, the date is unknown."""
    meter_at_install: Hours | None = None
    environment: Environment | None = None
    auto_lubricator: bool | None = None
    bolt_class: BoltClass | None = None
    outer_soft_zone: Angle | None = None
    """Like the next three, in degrees clockwise from clearance position 0°, seen from above."""
    inner_soft_zone: Angle | None = None
    sector_from: Angle | None = None
    sector_to: Angle | None = None

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if not (self.machine or self.site):
            raise ValueError("Give the machine or, for a spare, the site.")
        if not self.machine and (stray := self.given("installed", *INSTALLATION_FIELDS)):
            raise ValueError(f"Give the machine, or leave out {', '.join(stray)}.")
        return self


class Placed(Reply):
    serial: str
    maker: str | None
    machine: str | None
    """Null for a bearing that is in no machine."""
    site: str
    out_of_service: bool
    """Its machine is."""
    open_findings: int
    standing: Standing
    """The bearing's. `/standing` gives the reasons."""


class Bearing(Placed):
    id: int
    model: str
    machine_id: int | None
    position: str
    whereabouts: Whereabouts
    state: WearState
    """The worst of its methods."""
    status: Status | None
    """The worst of its tasks. Null once it is removed for good."""


class Installation(Reply):
    id: int
    machine_id: int | None
    machine: str | None
    """Null where it is at a site that is not yours."""
    position: str
    installed: date | None
    meter_at_install: float | None
    removed: date | None
    meter_at_removal: float | None
    removal_cause: RemovalCause | None
    environment: Environment
    auto_lubricator: bool
    bolt_class: BoltClass | None
    outer_soft_zone: int | None
    inner_soft_zone: int | None
    sector_from: int | None
    sector_to: int | None


class BearingInFull(Bearing):
    prior_hours: float
    note: str
    installations: list[Installation]
    """Oldest first."""
    warnings: list[str]
    """Doubts about it, such as a serial that is nearly a condemned ring's."""


class Record(Reply):
    """The latest version of a record."""

    id: str
    version: int
    """A correction raises it."""
    withdrawn: bool
    """It counts for nothing."""
    kind: str
    """`reading`, `work`, `clearance`, `inspection`, `fault`, `duty` and others."""
    date: datetime.date
    bearing_id: int | None
    installation_id: int | None
    meter: float | None
    held: bool
    """The meter value contradicts another, and counts for nothing until it is reviewed."""
    text: str
    """What was recorded, for people."""
    task: str | None
    """Of work."""
    old_meter: float | None
    """Of a reading, where the meter was replaced."""
    method: Method | None
    """Of a clearance."""
    points_mm: dict[str, float] | None
    """Of a clearance: the mean at each position."""
    by: str
    note: str
    entered_at: datetime.datetime
    entered_by: str
