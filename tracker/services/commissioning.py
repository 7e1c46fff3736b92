"""Commissioning an installation: its checklist, first greasing and baseline, in one visit."""

from dataclasses import dataclass
from datetime import date

import catalogue
from catalogue import rating
from catalogue.bolts import RingBolts
from schemas.accounts import Role
from schemas.bearings import BoltClass, Gear
from schemas.commissioning import AppliedLimits, BoltFigure, Checklist, Commissioning
from schemas.errors import Refused
from schemas.records import Clearance, Visit, Work
from schemas.tasks import Task
from schemas.units import day_text
from tracker.rules.commissioning import makers_figure
from tracker.services import models, placing, visits
from tracker.services.context import Context
from tracker.services.transaction import Transaction
from tracker.services.views.history import RecordLine
from tracker.store import records
from tracker.store.tables import Bearing, BearingModel, Installation, Machine, Record

GREASING = Work(task=Task.REGREASE)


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


def _bolt_figure(row: Installation, bolts: RingBolts | None) -> BoltFigure:
    if row.bolt_torque:
        return makers_figure(row.bolt_torque)
    if not (bolts and bolts.thread):
        return BoltFigure(basis="The thread is not known: see the machine's manual.")
    if not row.bolt_class:
        return BoltFigure(basis="The installation's bolt class has not been entered.")
    bolt = (
        f"{bolts.thread}{' (assumed from the hole)' if bolts.thread_assumed else ''} class {row.bolt_class}"
    )
    figure = catalogue.tightening(bolts.thread, BoltClass(row.bolt_class))
    if figure is None:
        return BoltFigure(basis=f"{bolt} is not tabulated: see the machine's manual.")
    how = "lightly oiled" if figure.torque_nm else "by tensioner"
    return BoltFigure(torque_nm=figure.torque_nm, preload_kn=figure.preload_kn, basis=f"{bolt}, {how}.")


def _limits(tx: Transaction, row: Installation) -> AppliedLimits:
    bearing = tx.session.get_one(Bearing, row.bearing_id)
    sheet, data = models.rateable(tx, tx.session.get_one(BearingModel, bearing.model_id).name, bearing.maker)
    rings = {bolts.ring: bolts for bolts in rating.bolts_of(sheet, data)}
    return AppliedLimits(
        **rating.installation_limits(rating.with_data(sheet, data)).model_dump(),
        gearless=sheet.gear is Gear.NONE,
        outer=_bolt_figure(row, rings.get("outer")),
        inner=_bolt_figure(row, rings.get("inner")),
    )


def _installation(tx: Transaction, installation_id: int) -> Installation:
    row = tx.get(Installation, installation_id)
    if row.withdrawn:
        raise Refused("This installation was withdrawn.")
    return row


def _first(tx: Transaction, row: Installation, kind: str, detail: Work | None = None) -> RecordLine | None:
    wanted = [Record.bearing_id == row.bearing_id, Record.installation_id == row.id, Record.kind == kind]
    if detail:
        wanted.append(Record.detail == records.detail_json(detail))
    found = records.live(tx.session, *wanted)
    return RecordLine(found[0], records.read_detail(found[0].detail)) if found else None


def blank_checklist(ctx: Context, installation_id: int) -> Commissioning:
    """With the limits as they stand today."""
    with ctx.read() as tx:
        return Commissioning(found=Checklist(), limits=_limits(tx, _installation(tx, installation_id)))


def view_commissioning(ctx: Context, installation_id: int) -> CommissioningView:
    with ctx.read() as tx:
        row = _installation(tx, installation_id)
        machine = tx.get(Machine, row.machine_id)
        return CommissioningView(
            row,
            tx.session.get_one(Bearing, row.bearing_id),
            machine,
            tx.today(machine.site_id),
            _first(tx, row, "commissioning"),
            _first(tx, row, "work", GREASING),
            _first(tx, row, "clearance"),
        )


def commission(ctx: Context, installation_id: int, visit: Visit) -> bool:
    """The visit holds the checklist, then any greasing and clearance. Returns whether it was new."""
    with ctx.write(Role.TECHNICIAN) as tx:
        row = _installation(tx, installation_id)
        bearing, machine = tx.get(Bearing, row.bearing_id), tx.get(Machine, row.machine_id)
        given, work = next(iter(visit.details), None), visit.details[1:]
        allowed = all(it == GREASING or isinstance(it, Clearance) for it in work)
        if not (isinstance(given, Commissioning) and allowed and len({it.kind for it in work}) == len(work)):
            raise Refused("Commissioning is a checklist, with at most a greasing and a clearance.")
        if given.found == Checklist():
            raise Refused("Check one item at least. For greasing or a clearance alone, use Log work.")
        tx.check_day(visit.day, machine.site_id)
        placing.installation_for(bearing, [row], visit.day, visit.meter, given)
        # The limits are never the sender's to say.
        checklist = Commissioning(found=given.found, limits=_limits(tx, row))
        drafts = [
            visits.draft_for(visit, detail, number)._replace(
                machine_id=machine.id, bearing_id=bearing.id, installation_id=row.id
            )
            for number, detail in enumerate([checklist, *work])
        ]
        if visits.is_stored(tx, visit, drafts):
            return False
        if earlier := _first(tx, row, "commissioning"):
            raise Refused(f"It has a checklist of {day_text(earlier.record.day)}. Withdraw that one first.")
        for draft in () if visit.confirmed else drafts:
            visits.query_surprise(tx, draft)
        visits.store(tx, machine.id, drafts, hold=True)
        return True
