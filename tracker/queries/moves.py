"""The rings that a record may be moved to."""

from sqlmodel import col, select

from schemas.values import fold
from tracker.core.context import Context
from tracker.core.lookups import bearings_with_serial, span_text
from tracker.store import histories
from tracker.store.tables import Bearing, Installation, Machine, Record


def rings_for(ctx: Context, record: Record, wanted: str) -> list[tuple[Bearing, str]]:
    """The other rings that were in the record's machine on its day, and those that `wanted` finds.

    `wanted` is a ring's serial or a machine's name. Each ring comes with where it was on that day.
    """
    with ctx.read() as tx:
        named = {it.id for it in bearings_with_serial(tx, wanted)}
        machines = select(Machine.id).where((Machine.key == fold(wanted)) | (Machine.id == record.machine_id))
        near = col(Installation.machine_id).in_(machines) | col(Installation.bearing_id).in_(named)
        places = dict.fromkeys(named, "In no machine on that day")
        for row in histories.installations(tx.session, near):
            machine = tx.session.get_one(Machine, row.machine_id)
            if row.span[0] <= record.day <= row.span[1] and tx.actor.sees(machine.site_id):
                place = ", ".join(filter(None, [machine.name, row.position]))
                places[row.bearing_id] = f"In {place} {span_text(row)}"
        rings = (tx.session.get_one(Bearing, id_) for id_ in places if id_ != record.bearing_id)
        return [(ring, places[ring.id]) for ring in rings if tx.actor.sees(ring.site_id)]
