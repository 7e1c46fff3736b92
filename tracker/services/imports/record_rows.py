"""Rows of readings, work and clearance."""

from functools import cache
from uuid import uuid4

from sqlmodel import col, select

from schemas.errors import Refused, Surprising
from schemas.records import Clearance, Work
from schemas.rows import ClearanceRow, DatedRow, Place, Problem, ReadingRow, WorkRow
from tracker.rules.readings import contradictions
from tracker.services import bearings, meters, placing, settings, visits
from tracker.services.imports.batch import Batch
from tracker.store import histories, records
from tracker.store.database import in_chunks
from tracker.store.records import Draft
from tracker.store.tables import Bearing, Installation, Machine, Record


def _drafts(batch: Batch, rows: list[tuple[Place, DatedRow]]) -> list[tuple[Place, Draft]]:
    tx = batch.tx
    own_tasks = settings.own_tasks(tx)
    machine_named = cache(batch.machine)

    @cache
    def bearing_named(serial: str, maker: str, site: str) -> tuple[Bearing, list[Installation]]:
        bearing = bearings.find(tx, serial, maker, site)
        return bearing, bearings.installations_of(tx, bearing.id)

    @cache
    def machine_by_id(machine_id: int) -> Machine:
        return tx.get(Machine, machine_id)

    drafts = []
    for place, row in rows:
        with batch.row(place):
            detail = (
                placing.with_known_task(row.detail, own_tasks) if isinstance(row.detail, Work) else row.detail
            )
            draft = Draft(
                str(uuid4()),
                row.date,
                detail,
                meter=row.meter,
                done_by=row.by,
                note=row.note,
                batch_id=batch.id,
            )
            if isinstance(row, ReadingRow):
                if (machine := machine_named(row.machine, row.site)) is None:
                    raise Refused(
                        f"No machine {row.machine} is registered{row.site and f' at {row.site}'}.", "machine"
                    )
                tx.check_day(row.date, machine.site_id)
                draft = draft._replace(machine_id=machine.id)
            elif isinstance(row, WorkRow | ClearanceRow):
                bearing, installations = bearing_named(row.serial, row.maker, row.site)
                tx.check_day(row.date, bearing.site_id)
                draft = draft._replace(bearing_id=bearing.id)
                if fitting := placing.installation_for(bearing, installations, row.date, row.meter, detail):
                    draft = draft._replace(
                        machine_id=machine_by_id(fitting.machine_id).id, installation_id=fitting.id
                    )
            drafts.append((place, draft))
    return drafts


def _known_fingerprints(batch: Batch, drafts: list[Draft]) -> set[str]:
    """Of every version, so that a row which was since corrected or withdrawn does not come back."""
    known: set[str] = set()
    machine_ids = {draft.machine_id for draft in drafts if draft.machine_id}
    spare_ids = {draft.bearing_id for draft in drafts if not draft.machine_id}
    for column, ids in (Record.machine_id, machine_ids), (Record.bearing_id, spare_ids):
        for chunk in in_chunks(ids):
            known.update(batch.tx.session.exec(select(Record.fingerprint).where(col(column).in_(chunk))))
    return known


def _check_meters(batch: Batch) -> None:
    for machine_id in sorted(batch.tx.touched_machines):
        blamed: set[str] = set()
        for clash in contradictions(histories.accepted_meter_values(batch.tx.session, machine_id)):
            ours = [value for value in (clash.later, clash.earlier) if value.source in batch.places]
            if ours and not blamed & {value.source for value in ours}:
                blamed.add(ours[0].source)
                other = batch.places.get(clash.other(ours[0]).source)
                message = str(meters.refusal(clash, ours[0])) + (f" The other is {other}." if other else "")
                batch.problems.append(Problem(batch.places[ours[0].source], message))


def add_records(batch: Batch, rows: list[tuple[Place, DatedRow]]) -> None:
    tx, tally = batch.tx, batch.tally
    placed = _drafts(batch, rows)
    known = _known_fingerprints(batch, [draft for _, draft in placed])
    new = []
    for place, draft in placed:
        if (fingerprint := draft.fingerprint()) in known:
            tally.already_there += 1
            continue
        known.add(fingerprint)
        new.append(draft)
        batch.places[draft.id] = place
        tally.readings += draft.detail.kind == "reading"
        tally.work += draft.detail.kind == "work"
        tally.clearance += draft.detail.kind == "clearance"
    records.add(tx.session, new, tx.author)
    tx.touched_machines.update(draft.machine_id for draft in new if draft.machine_id)
    tx.touched_bearings.update(draft.bearing_id for draft in new if draft.bearing_id)
    _check_meters(batch)
    for draft in (draft for draft in new if isinstance(draft.detail, Clearance)):
        try:
            visits.query_surprise(tx, draft, importing=True)
        except Surprising as doubt:
            batch.warn(batch.places[draft.id], str(doubt))
