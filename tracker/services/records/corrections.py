"""Correcting and withdrawing records. Each is a new version; the old one stays."""

from collections.abc import Sequence
from contextlib import nullcontext

from schemas.accounts import Role
from schemas.errors import Conflict, Forbidden, NotFound, Refused
from schemas.inspections import Inspection
from schemas.kinds import On
from schemas.photos import Photo
from schemas.records import Correction, Reading, Withdrawal, Work
from schemas.tasks import is_own_task
from tracker.core.context import Context
from tracker.core.lookups import installations_of
from tracker.core.permissions import answers_for, require_right_to, site_of
from tracker.core.transaction import Transaction
from tracker.rules.hours.readings import MeterValue, new_contradictions
from tracker.services.gate import meters
from tracker.services.gate.transaction import writing
from tracker.services.records import placement, signatures, visits
from tracker.services.records.idempotency import as_entered
from tracker.services.records.photos import attach
from tracker.services.register import settings
from tracker.store import histories, records
from tracker.store.records import Draft
from tracker.store.tables import Bearing, Record


def _current(tx: Transaction, record_id: str, given: Withdrawal) -> tuple[Record, bool]:
    versions = records.versions(tx.session, record_id)
    if not versions or not tx.actor.sees(site_of(tx, versions[-1])):
        raise NotFound("There is no such record at your sites.")
    record = versions[-1]
    require_right_to(tx.actor, records.read_detail(record.detail))
    if record.version != given.version:
        raise Conflict(
            f"{record.entered_by} changed this record while you were editing. Save again to keep yours."
        )
    tx.touched_machines.update(filter(None, [record.machine_id]))
    tx.touched_bearings.update(filter(None, [record.bearing_id]))
    return record, answers_for(tx.actor, versions[0])


def _old_meter(draft: Draft) -> float | None:
    return draft.detail.old_meter if isinstance(draft.detail, Reading) else None


def _corrected(tx: Transaction, record: Record, given: Correction, *, own: bool) -> Draft:
    was = records.draft_of(record)
    detail = given.detail
    other_place = placement.is_work_in_store(detail) != placement.is_work_in_store(was.detail)
    if other_place or not placement.is_correctable(was.detail, detail, withdrawn=was.withdrawn):
        raise Refused("That cannot be corrected. Withdraw the record, and make a new one.")
    if isinstance(detail, Reading) and given.meter is None:
        raise Refused("Enter what the meter showed, or withdraw the reading.", "meter")
    if isinstance(detail, Work) and is_own_task(detail.task) and detail != was.detail:
        detail = placement.with_known_task(detail, settings.own_tasks(tx))
    if isinstance(detail, Inspection) and as_entered(detail) == as_entered(was.detail):
        detail = was.detail
    draft = was._replace(
        day=given.day, meter=given.meter, detail=detail, done_by=given.by, note=given.note, withdrawn=False
    )
    if draft == was:
        raise Refused("Nothing was changed.")
    if not own and draft._replace(meter=was.meter) != was:
        raise Forbidden("On someone else's record you can correct only the meter. Ask a manager.")
    tx.check_day(draft.day, site_of(tx, record))
    if isinstance(detail, Inspection) and draft._replace(meter=was.meter) != was:
        if not given.signed:
            raise Refused("Sign the corrected inspection. It is not saved unsigned.", "signed")
        bearing = tx.session.get_one(Bearing, record.bearing_id)
        signed = detail.model_copy(update={"signature": detail.signature.model_copy(update={"at": tx.now})})
        draft = draft._replace(detail=signatures.signed(tx, bearing, draft.day, signed))
    if not given.confirmed and detail != was.detail:
        visits.query_surprise(tx, draft)
    return draft


def _with_companions(tx: Transaction, record: Record, draft: Draft) -> list[tuple[Record, Draft]]:
    """The record and those that share its visit or meter value, each with its corrected draft."""
    group = {record.id: (record, draft)}
    if record.withdrawn:
        return list(group.values())
    for other in records.live(tx.session, Record.visit_id == record.visit_id) if record.visit_id else ():
        if other.kind == "inspection" and other.id != record.id and other.day != draft.day:
            raise Refused(
                "This visit has a signed inspection. Correct the date there, and sign again.", "day"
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


def _placed(tx: Transaction, draft: Draft) -> Draft:
    """Move the draft to the installation that its date falls in, on the same machine."""
    if not (draft.bearing_id and draft.machine_id):
        return draft
    bearing = tx.session.get_one(Bearing, draft.bearing_id)
    rows = [row for row in installations_of(tx, bearing.id) if row.machine_id == draft.machine_id]
    if draft.detail.traits.recorded_on is On.INSTALLATION:
        rows = [row for row in rows if row.id == draft.installation_id]
    same = [
        row for row in rows if row.id == draft.installation_id and row.span[0] <= draft.day <= row.span[1]
    ]
    row = placement.installation_for(bearing, same or rows, draft.day, draft.meter, draft.detail)
    return draft._replace(installation_id=row.id if row else None)


def _must_wait(tx: Transaction, record: Record, group: list[tuple[Record, Draft]], reason: str) -> bool:
    """Whether the corrected meter value is held for review.

    A corrected value that still contradicts waits, so that two slips can be mended in turn.
    """
    if record.machine_id is None:
        return False
    before = histories.accepted_meter_values(tx.session, record.machine_id)
    right, binding = group[0][1].meter, any(_old_meter(draft) is not None for _, draft in group)
    if (
        record.meter is not None
        and right not in (None, record.meter)
        and group[0][1].day == record.day
        and not (record.held or record.withdrawn)
    ):
        binding |= meters.retype_on_installations(
            tx, record.machine_id, record.day, record.meter, right or 0, reason
        )
    ids = {draft.id for _, draft in group}
    after = [
        value
        for value in histories.accepted_meter_values(tx.session, record.machine_id)
        if value.source not in ids
    ]
    after += [MeterValue(d.day, d.meter, _old_meter(d), d.id) for _, d in group if d.meter is not None]
    clashes = new_contradictions(before, after)
    if clashes and (binding or _old_meter(records.draft_of(record)) is not None):
        clash = clashes[0]
        raise Refused(clash.explain(clash.earlier if clash.earlier.source in ids else clash.later), "meter")
    return any({clash.earlier.source, clash.later.source} & ids for clash in clashes)


def correct(ctx: Context, record_id: str, given: Correction, photos: Sequence[Photo] = ()) -> None:
    """Store a corrected version of a record. Correcting a withdrawn record brings it back."""
    with writing(ctx, Role.TECHNICIAN) as tx:
        record, own = _current(tx, record_id, given)
        group = _with_companions(tx, record, _corrected(tx, record, given, own=own))
        held = _must_wait(tx, record, group, given.reason)
        for old, draft in group:
            draft = _placed(tx, draft)._replace(held=held and draft.meter is not None, reason=given.reason)
            changed = {name: value for name, value in draft._asdict().items() if name != "version"}
            records.supersede(tx.session, old, tx.author, **changed)
        if record.bearing_id and photos:
            attach(tx, record.bearing_id, photos)
        if given.signed:
            signatures.refuse_contradiction(tx, group[0][1])


def withdraw(ctx: Context, record_id: str, given: Withdrawal) -> None:
    with writing(ctx, Role.TECHNICIAN) as tx:
        record, own = _current(tx, record_id, given)
        if record.withdrawn:
            raise Refused("It is already withdrawn.")
        if not own:
            raise Forbidden("Only a manager may withdraw someone else's record.")
        # Later readings stand on a replaced meter; a plain reading holds nothing up.
        replaced = record.machine_id and _old_meter(records.draft_of(record)) is not None
        with meters.guarded(tx, record.machine_id or 0) if replaced else nullcontext():
            records.supersede(tx.session, record, tx.author, withdrawn=True, reason=given.reason)
