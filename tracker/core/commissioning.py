"""The limits that an installation is commissioned against, and the records that commission it."""

import catalogue
from catalogue import rating
from catalogue.bolts import RingBolts
from schemas.bearings import BoltClass, Gear
from schemas.commissioning import AppliedLimits, BoltFigure
from schemas.records import Work
from schemas.tasks import Task
from tracker.core.data_sheets import rateable
from tracker.core.transaction import Transaction
from tracker.rules.findings.commissioning import makers_figure
from tracker.store import records
from tracker.store.records import RecordLine
from tracker.store.tables import Bearing, BearingModel, Installation, Record

GREASING = Work(task=Task.REGREASE)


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


def commissioning_limits(tx: Transaction, row: Installation) -> AppliedLimits:
    bearing = tx.session.get_one(Bearing, row.bearing_id)
    sheet, data = rateable(tx, tx.session.get_one(BearingModel, bearing.model_id).name, bearing.maker)
    rings = {bolts.ring: bolts for bolts in rating.bolts_of(sheet, data)}
    return AppliedLimits(
        **rating.installation_limits(rating.with_data(sheet, data)).model_dump(),
        gearless=sheet.gear is Gear.NONE,
        outer=_bolt_figure(row, rings.get("outer")),
        inner=_bolt_figure(row, rings.get("inner")),
    )


def first_record_in(
    tx: Transaction, row: Installation, kind: str, detail: Work | None = None
) -> RecordLine | None:
    wanted = [Record.bearing_id == row.bearing_id, Record.installation_id == row.id, Record.kind == kind]
    if detail:
        wanted.append(Record.detail == records.detail_json(detail))
    found = records.live(tx.session, *wanted)
    return RecordLine(found[0], records.read_detail(found[0].detail)) if found else None
