"""An installation's commissioning checklist, blank or filled in."""

from dataclasses import dataclass
from datetime import date

from schemas.commissioning import Checklist, Commissioning
from tracker.core.commissioning import GREASING, commissioning_limits, first_record_in
from tracker.core.context import Context
from tracker.core.lookups import live_installation
from tracker.store.records import RecordLine
from tracker.store.tables import Bearing, Installation, Machine


@dataclass(frozen=True)
class CommissioningView:
    installation: Installation
    bearing: Bearing
    machine: Machine
    today: date
    checklist: RecordLine | None
    greasing: RecordLine | None
    clearance: RecordLine | None
    """The installation's first greasing and first clearance, in whatever visit they were logged."""


def blank_checklist(ctx: Context, installation_id: int) -> Commissioning:
    """An empty commissioning checklist, with the limits as they stand today."""
    with ctx.read() as tx:
        return Commissioning(
            found=Checklist(), limits=commissioning_limits(tx, live_installation(tx, installation_id))
        )


def checklist_of(ctx: Context, installation_id: int) -> RecordLine | None:
    with ctx.read() as tx:
        return first_record_in(tx, live_installation(tx, installation_id), "commissioning")


def view_commissioning(ctx: Context, installation_id: int) -> CommissioningView:
    with ctx.read() as tx:
        row = live_installation(tx, installation_id)
        machine = tx.get(Machine, row.machine_id)
        return CommissioningView(
            row,
            tx.session.get_one(Bearing, row.bearing_id),
            machine,
            tx.today(machine.site_id),
            first_record_in(tx, row, "commissioning"),
            first_record_in(tx, row, "work", GREASING),
            first_record_in(tx, row, "clearance"),
        )
