"""Moving a visit to the ring that it was really made on. Each of its records gets a new version."""

from schemas.accounts import Role
from schemas.admission import Cause
from schemas.errors import Conflict, Forbidden, NotFound, Refused
from schemas.inspections import Inspection
from schemas.kinds import On
from schemas.records import Reading, Withdrawal
from tracker.core.context import Context
from tracker.core.permissions import answers_for, site_of
from tracker.core.transaction import Transaction
from tracker.services.gate import admit
from tracker.services.gate.transaction import writing
from tracker.services.records import signatures
from tracker.services.records.photos import attach
from tracker.store import photos, records
from tracker.store.records import Draft
from tracker.store.tables import Bearing, Record


class Move(Withdrawal):
    bearing_id: int
    confirmed: bool | str = False
    signed: bool = False
    """The visit's inspection is signed again, for the other ring."""


def is_movable(record: Record) -> bool:
    return not record.withdrawn and records.read_detail(record.detail).traits.recorded_on is On.VISIT


def _visit(tx: Transaction, record_id: str, given: Move) -> list[Record]:
    """The record, and then the rest of its visit, if the actor may move them all."""
    versions = records.versions(tx.session, record_id)
    if not versions or not tx.actor.sees(site_of(tx, record := versions[-1])):
        raise NotFound("There is no such record at your sites.")
    if not is_movable(record):
        raise Refused("Only work, tests and fault reports that still count can be moved.")
    if record.version != given.version:
        raise Conflict(f"{record.entered_by} changed this record meanwhile. Check it, and move it again.")
    others = records.live(tx.session, Record.visit_id == record.visit_id) if record.visit_id else []
    visit = [record]
    visit += [
        it
        for it in others
        if (it.id != record.id and it.bearing_id == record.bearing_id)
        or records.read_detail(it.detail) == Reading()
    ]
    for each in () if tx.actor.may(Role.MANAGER) else visit:
        history = records.versions(tx.session, each.id)
        if not answers_for(tx.actor, history[0]):
            raise Forbidden("Only a manager may move someone else's record.")
        if any(it.cause == Cause.MANAGER for it in history):
            raise Forbidden("A manager has changed this visit, so only a manager may move it.")
    return visit


def _moved(tx: Transaction, record: Record, bearing: Bearing, *, signs: bool) -> Draft:
    was = records.draft_of(record)
    draft = was._replace(bearing_id=bearing.id, machine_id=None, installation_id=None)
    if not isinstance(was.detail, Inspection):
        return draft
    # The signature was given for the other ring. Only its signer can give it for this one.
    unsigned = draft._replace(detail=was.detail.model_copy(update={"unsigned_change": True}))
    return signatures.corrected(tx, was, unsigned, signs=signs)


def move(ctx: Context, record_id: str, given: Move) -> None:
    """Move a record, with the rest of its visit and their photos. The old ring keeps its alarms."""
    with writing(ctx, Role.TECHNICIAN) as tx:
        visit = _visit(tx, record_id, given)
        old, new = tx.get(Bearing, visit[0].bearing_id or 0), tx.get(Bearing, given.bearing_id)
        if old.id == new.id:
            raise Refused(f"It is on {new.serial} already. Choose another ring.", "bearing_id")
        reason = f"Moved from {old.serial} to {new.serial}: {given.reason}"
        changes = [(record, _moved(tx, record, new, signs=given.signed)) for record in visit]
        admit.amend(tx, changes, reason, confirmed=given.confirmed)
        tx.touched_bearings.add(old.id)
        tx.touched_machines.update(record.machine_id for record in visit if record.machine_id)
        named = [id_ for record in visit for id_ in photos.named_by(record)]
        attach(tx, new.id, photos.of_bearing(tx.session, old.id, named).values())
        for record in visit:
            if record.kind == "inspection":
                signatures.hold_to_visit(tx, record, reason)
