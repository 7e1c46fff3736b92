"""Correcting and withdrawing records. Each is a new version; the old one stays."""

from collections.abc import Sequence

from schemas.accounts import Role
from schemas.errors import Conflict, Forbidden, Named, NotFound, Refused
from schemas.inspections import Inspection
from schemas.photos import Photo
from schemas.records import Correction, Reading, Withdrawal
from tracker.core.context import Context
from tracker.core.permissions import answers_for, require_right_to, site_of
from tracker.core.transaction import Transaction
from tracker.services.gate import admit, meters, placement
from tracker.services.gate.transaction import writing
from tracker.services.records import signatures
from tracker.services.records.photos import attach
from tracker.store import records
from tracker.store.records import Draft
from tracker.store.tables import Record


def _current(tx: Transaction, record_id: str, given: Withdrawal) -> tuple[Record, bool]:
    versions = records.versions(tx.session, record_id)
    if not versions or not tx.actor.sees(site_of(tx, versions[-1])):
        raise NotFound("There is no such record at your sites.")
    record = versions[-1]
    require_right_to(tx.actor, records.read_detail(record.detail))
    if record.version != given.version:
        deed = "withdrew" if record.withdrawn else "changed"
        undoing = " A correction now would bring it back." if record.withdrawn else ""
        said = f"{record.entered_by} {deed} this record while you were editing, so yours is not saved yet."
        raise Conflict(said + undoing, "version")
    return record, answers_for(tx.actor, versions[0])


def _corrected(tx: Transaction, record: Record, given: Correction, *, own: bool) -> Draft:
    was = records.draft_of(record)
    detail = given.detail
    other_place = placement.is_work_in_store(detail) != placement.is_work_in_store(was.detail)
    if other_place or not placement.is_correctable(was.detail, detail, withdrawn=was.withdrawn):
        raise Refused("That cannot be corrected. Withdraw the record, and make a new one.")
    if isinstance(detail, Reading) and given.meter is None:
        raise Refused("Enter what the meter showed, or withdraw the reading.", "meter")
    if isinstance(detail, Inspection) and isinstance(was.detail, Inspection):
        detail = signatures.with_checklist(was.detail, detail)
    draft = was._replace(
        day=given.day, meter=given.meter, detail=detail, done_by=given.by, note=given.note, withdrawn=False
    )
    if not own and draft._replace(meter=was.meter) != was:
        raise Forbidden("On someone else's record you can correct only the meter. Ask a manager.")
    draft = signatures.corrected(tx, was, draft, signs=given.signed)
    if draft == was:
        raise Refused("Nothing was changed. Change what is wrong, or cancel.")
    return draft


def _with_companions(tx: Transaction, record: Record, draft: Draft) -> list[tuple[Record, Draft]]:
    """The record and those that share its visit or meter value, each with its corrected draft."""
    group = {record.id: (record, draft)}
    if record.withdrawn:
        return list(group.values())
    for other in records.live(tx.session, Record.visit_id == record.visit_id) if record.visit_id else ():
        if other.kind == "inspection" and other.id != record.id and other.day != draft.day:
            raise Refused(
                "This visit has a signed inspection. Correct the date there.",
                "day",
                see=Named("record", other.id),
            )
        moved = records.draft_of(other)._replace(day=draft.day)
        if other.meter == record.meter and (draft.meter is not None or other.kind != "reading"):
            moved = moved._replace(meter=draft.meter)
        group.setdefault(other.id, (other, moved))
    # A record that moves to another day says nothing about what the meter showed on the day it leaves.
    if record.machine_id and record.meter is not None and draft.meter is not None and draft.day == record.day:
        for other in meters.carriers(tx, record.machine_id, record.day, record.meter):
            group.setdefault(other.id, (other, records.draft_of(other)._replace(meter=draft.meter)))
    return [(old, new) for old, new in group.values() if new != records.draft_of(old)]


def correct(ctx: Context, record_id: str, given: Correction, photos: Sequence[Photo] = ()) -> None:
    """Store a corrected version of a record. Correcting a withdrawn record brings it back."""
    with writing(ctx, Role.TECHNICIAN) as tx:
        record, own = _current(tx, record_id, given)
        group = _with_companions(tx, record, _corrected(tx, record, given, own=own))
        admit.amend(tx, group, given.reason, confirmed=given.confirmed)
        if record.bearing_id and photos:
            attach(tx, record.bearing_id, photos)
        signatures.hold_to_visit(tx, record, given.reason)


def withdraw(ctx: Context, record_id: str, given: Withdrawal) -> None:
    with writing(ctx, Role.TECHNICIAN) as tx:
        record, own = _current(tx, record_id, given)
        if record.withdrawn:
            raise Refused("It is already withdrawn, so there is nothing more to do.")
        if not own:
            raise Forbidden("Only a manager may withdraw someone else's record.")
        admit.withdraw(tx, record, given.reason)
        signatures.hold_to_visit(tx, record, given.reason)
