"""One row of a file of readings, events, work or clearance."""

from collections.abc import Callable
from typing import Annotated, Self
from uuid import UUID, uuid4

from flask import request
from pydantic import Field, model_validator

from schemas.accounts import Role
from schemas.events import Event, EventKind
from schemas.limits import SINGLE_READING, Method
from schemas.records import Clearance, Detail, Reading, Visit, Work
from schemas.units import LengthUnit
from schemas.values import Day, Label, Name, Note
from tracker.api.operations import STORES_ONCE, Area
from tracker.api.shapes import Body, Hours, Reply, example
from tracker.core.context import Context
from tracker.queries.api.cursors import ApiItem
from tracker.services.records import submissions

area = Area("Readings, work and clearance")
Length = Annotated[float, Field(ge=0, le=100_000)]


class Identified(Body):
    id: UUID | None = None
    """Make one, and sending this again after a lost reply stores nothing twice."""


class Row(Identified):
    date: Day
    meter: Hours | None = None
    """What the machine's hour meter showed. One that contradicts another is refused."""
    maker: Label | None = None
    """Tells apart bearings that share a serial."""
    site: Label | None = None
    """Tells apart bearings that share a serial, and machines that share a name."""
    by: Label | None = None
    note: Note | None = None

    def visit(self, id_: UUID, detail: Detail) -> Visit:
        return Visit(id=id_, day=self.date, details=(detail,), **self.given("meter", "by", "note"))


class ReadingRow(Row):
    model_config = example(machine="CR-1", date="2025-11-30", meter=2004)

    machine: Name
    meter: Hours
    """What the hour meter showed. One that contradicts another is refused."""
    old_meter: Hours | None = None
    """The meter was replaced: what the old one last showed."""


class EventRow(Row):
    model_config = example(machine="CR-1", date="2025-11-30", event="erected")

    machine: Name
    event: EventKind
    bolts_undone: bool | None = None
    """For `erected`. Unless it is false, the first bolt check starts again."""
    same_duty: bool | None = None
    """For `erected`. Unless it is true, a saved duty must be entered again."""
    same_hours: bool | None = None
    """For `erected`. Unless it is true, stated hours a week must be confirmed."""


class BearingRow(Row):
    serial: Name


class WorkRow(BearingRow):
    model_config = example(serial="SB-1", date="2025-11-30", task="regrease")

    task: Name
    """`regrease`, `bolt_check`, `bolts_replaced`, `inspection`, `lubricator_check`, or a task of your own."""
    delivering: bool | None = None
    """With `lubricator_check`: whether grease arrives. False opens a finding, and a regrease falls due."""


class ClearanceRow(BearingRow):
    """It has either `clearance_mm` or `points`."""

    model_config = example(serial="SB-1", date="2025-11-30", points={"0": 0.41, "180": 0.44})

    clearance_mm: Length | None = None
    """A single reading. As in a file, it is in `unit` if that is given."""
    points: Annotated[dict[str, Length], Field(min_length=1, max_length=36)] | None = None
    """A reading for each position, in degrees or by name."""
    method: Method | None = None
    """Default: `tilt`."""
    unit: LengthUnit | None = None
    """Default: `mm`."""

    @model_validator(mode="after")
    def _has_readings(self) -> Self:
        self.require_one_of("clearance_mm", "points")
        return self


class Stored(Reply):
    id: UUID
    """The record's: the one that was sent, or a new one."""
    warnings: list[str]
    """It is stored, but someone should look at it."""


def once(
    ctx: Context, body: Identified, store: Callable[[Context, UUID], list[str] | None]
) -> tuple[int, ApiItem]:
    id_, content = body.id or uuid4(), f"{request.path} {body.model_dump_json(exclude_none=True)}"
    stored = submissions.once(ctx, id_, content, lambda joined: store(joined, id_))
    return 201 if stored.is_new else 200, stored._asdict()


def log_on_bearing(ctx: Context, row: BearingRow, detail: Detail) -> tuple[int, ApiItem]:
    names = row.serial, row.maker or "", row.site or ""
    return once(ctx, row, lambda joined, id_: submissions.log_work(joined, *names, row.visit(id_, detail)))


def _log_on_machine(ctx: Context, row: ReadingRow | EventRow, detail: Detail) -> tuple[int, ApiItem]:
    names = row.machine, row.site or ""
    return once(ctx, row, lambda joined, id_: submissions.log_machine(joined, *names, row.visit(id_, detail)))


@area.post("/readings", Role.TECHNICIAN, Stored, STORES_ONCE)
def add_reading(ctx: Context, body: ReadingRow) -> tuple[int, ApiItem]:
    """Record an hour meter."""
    return _log_on_machine(ctx, body, Reading(old_meter=body.old_meter))


@area.post("/events", Role.TECHNICIAN, Stored, STORES_ONCE)
def add_event(ctx: Context, body: EventRow) -> tuple[int, ApiItem]:
    """Record an erection, an overload or a return from hire."""
    said = body.given("event", "bolts_undone", "same_duty", "same_hours")
    return _log_on_machine(ctx, body, Event.model_validate(said))


@area.post("/work", Role.TECHNICIAN, Stored, STORES_ONCE)
def add_work(ctx: Context, body: WorkRow) -> tuple[int, ApiItem]:
    """Record a task as done."""
    return log_on_bearing(ctx, body, Work(task=body.task, delivering=body.delivering))


@area.post("/clearances", Role.TECHNICIAN, Stored, STORES_ONCE)
def add_clearance(ctx: Context, body: ClearanceRow) -> tuple[int, ApiItem]:
    """Record a clearance.

    A surprising one is stored, with a warning.
    """
    points: object = body.points or {SINGLE_READING: body.clearance_mm}
    return log_on_bearing(
        ctx, body, Clearance.model_validate({"points": points} | body.given("method", "unit"))
    )
