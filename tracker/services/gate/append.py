"""The gate's second step: storing records. The same id with the same content stores nothing."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from uuid import uuid5

from sqlalchemy import ColumnElement
from sqlmodel import col, select

from schemas.accounts import Role
from schemas.admission import Cause
from schemas.duty_records import DutyChange, DutyDecision
from schemas.errors import Conflict
from schemas.records import Detail, Stamped, Work
from schemas.values import fold
from tracker.core.duties import saved_check
from tracker.core.transaction import Transaction
from tracker.store import histories, record_writes, records
from tracker.store.records import Author, Draft
from tracker.store.tables import Bearing, ImportBatch, Installation, Record

_FILLED_IN = {
    "inspection": {"signature", "geared", "needs_clearance", "amendments", "unsigned_change"},
    "commissioning": {"limits"},
    "verdict": {"covers"},
    "wear_decision": {"covers"},
    "finding_decision": {"found", "number", "by"},
}
"""By kind, what the server adds to a detail. It may differ when the same entry comes again."""
_DATED_BY_SERVER = {"verdict", "finding_decision", "return_to_service", "wear_decision"}


def drafts_of(
    visit: Stamped,
    details: Iterable[Detail],
    machine_id: int | None = None,
    bearing_id: int | None = None,
    installation_id: int | None = None,
) -> list[Draft]:
    """The records of one entry. The first has the entry's id, and the others ids that follow from it."""
    where = machine_id, bearing_id, installation_id
    return [
        Draft(str(uuid5(visit.id, str(at)) if at else visit.id), visit.day, detail, *where)._replace(
            meter=visit.meter, done_by=visit.by, note=visit.note, visit_id=str(visit.id)
        )
        for at, detail in enumerate(details)
    ]


def as_entered(detail: Detail) -> str:
    """What the sender said in a detail, in a form to compare."""
    if isinstance(detail, DutyChange):
        return saved_check(detail).duty.model_dump_json(exclude={"bolt_class"})
    if isinstance(detail, Work):
        detail = detail.model_copy(update={"task": fold(detail.task)})
    return json.dumps(detail.model_dump(mode="json", exclude=_FILLED_IN.get(detail.kind)), sort_keys=True)


def _content(draft: Draft) -> tuple[object, ...]:
    stamp = () if draft.detail.kind in _DATED_BY_SERVER else (draft.day, draft.meter, draft.done_by)
    return as_entered(draft.detail), draft.note, *stamp


def _is_about(tx: Transaction, record: Record, sent: Draft) -> bool:
    if sent.installation_id:
        return record.installation_id == sent.installation_id
    if not sent.bearing_id:
        return record.machine_id == sent.machine_id
    if record.bearing_id:
        return record.bearing_id == sent.bearing_id
    # A reading taken at a bearing is stored on its machine.
    fitted = histories.all_installations(tx.session, Installation.bearing_id == sent.bearing_id)
    return record.machine_id in {row.machine_id for row in fitted}


def is_stored(tx: Transaction, drafts: Sequence[Draft]) -> bool:
    """Whether this entry is already stored, whatever has become of it since. Other content is a conflict."""
    sent = drafts[0]
    query = select(Record).where(
        (col(Record.id) == sent.id) | (col(Record.visit_id) == sent.id), records.VISIBLE
    )
    first = {it.id: it for it in tx.session.exec(query.order_by(col(Record.version).desc()))}.values()
    # Its own sender is told that it is stored, even if the bearing has left their sites.
    is_visit = sent.visit_id and not sent.machine_id
    if is_visit and sent.bearing_id and any(it.entered_by_id != tx.actor.id for it in first):
        tx.get(Bearing, sent.bearing_id)
    is_same = Counter(_content(records.draft_of(it)) for it in first) == Counter(map(_content, drafts))
    if first and not (is_same and all(_is_about(tx, it, sent) for it in first)):
        raise Conflict("This entry was already saved with other values. Save again to add it as a new one.")
    return bool(first)


def _touch(tx: Transaction, drafts: Sequence[Draft]) -> None:
    tx.touched_machines.update(draft.machine_id for draft in drafts if draft.machine_id)
    tx.touched_bearings.update(draft.bearing_id for draft in drafts if draft.bearing_id)
    # A duty belongs to its position, so a decision on it reaches the other bearings that have held it.
    decided = (it.installation_id for it in drafts if isinstance(it.detail, DutyDecision))
    tx.touched_machines.update(tx.session.get_one(Installation, id_).machine_id for id_ in decided if id_)


def add(tx: Transaction, drafts: Sequence[Draft], author: Author | None = None) -> None:
    """Store records that are admitted, or that follow from one that was."""
    record_writes.add(tx.session, drafts, author or tx.author)
    _touch(tx, drafts)


def add_hidden(tx: Transaction, drafts: Iterable[Draft], author: Author) -> None:
    """Store part of an import that was admitted in memory. It counts once its batch is revealed."""
    record_writes.add(tx.session, drafts, author)


def hand_on(tx: Transaction, ids: Iterable[str], batch: ImportBatch, heir: ImportBatch) -> None:
    """Let a later import hold records of an earlier one. They count as they did."""
    record_writes.hand_on(tx.session, ids, batch, heir)


def archive(tx: Transaction, which: ColumnElement[bool]) -> None:
    """Hide the records of a machine or bearing that is being removed. None of them may count any longer."""
    record_writes.archive(tx.session, which, tx.author)


def supersede(
    tx: Transaction,
    record: Record,
    draft: Draft,
    reason: str,
    author: Author | None = None,
    cause: Cause | None = None,
) -> None:
    """Store the draft as the record's next version."""
    cause = cause or (Cause.MANAGER if tx.actor.may(Role.MANAGER) else Cause.ENTERED)
    record_writes.supersede(
        tx.session, record, draft._replace(reason=reason, cause=cause), author or tx.author
    )
    _touch(tx, [draft])
