"""Telling a visit that is sent again from a new one, whatever has become of its bearing since."""

from collections.abc import Sequence

from sqlmodel import col, select

from schemas.errors import Conflict
from schemas.inspections import Inspection
from schemas.records import Detail, Visit, Work
from schemas.values import fold
from tracker.core.transaction import Transaction
from tracker.store import histories, records
from tracker.store.tables import Bearing, Installation, Record

SAVED_OTHERWISE = "This entry was already saved with other values. Save again to add it as a new one."


def as_entered(detail: Detail) -> object:
    """A detail without what the server fills in, which a renamed account or task would change."""
    if isinstance(detail, Inspection):
        return detail.model_dump(exclude={"signature", "geared"})
    if isinstance(detail, Work):
        return detail.model_dump() | {"task": fold(detail.task)}
    return detail


def is_resent(tx: Transaction, bearing_id: int, visit: Visit, details: Sequence[Detail]) -> bool:
    """Whether this visit is already stored. The same id with other content is a conflict."""
    first = select(Record).where(Record.visit_id == str(visit.id), Record.version == 1)
    stored = list(tx.session.exec(first.order_by(col(Record.number))))
    # Its own sender is told that it is stored, even if the bearing has left their sites.
    if not (stored and stored[0].entered_by_id == tx.actor.id):
        tx.get(Bearing, bearing_id)
    if not stored and not records.versions(tx.session, str(visit.id)):
        return False
    fitted = histories.all_installations(tx.session, Installation.bearing_id == bearing_id)
    machines = {row.machine_id for row in fitted}
    was = [as_entered(records.read_detail(record.detail)) for record in stored]
    is_same = len(was) == len(details) and all(as_entered(detail) in was for detail in details)
    for record in stored:
        is_same &= record.bearing_id == bearing_id if record.bearing_id else record.machine_id in machines
        stamp = record.day, record.meter, record.done_by, record.note
        is_same &= stamp == (visit.day, visit.meter, visit.by, visit.note)
    if not is_same:
        raise Conflict(SAVED_OTHERWISE)
    return True
