"""Who made a change, when, and what it wrote. An alarm remembers the change that raised it."""

from datetime import datetime, timedelta
from uuid import uuid4

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, func, select

from schemas.alarms import EvidenceChange
from schemas.values import Value
from tracker.core.transaction import Transaction
from tracker.store.settings import TOPICS
from tracker.store.tables import Change, ImportBatch, Record

OWN_SLIP_WITHIN = timedelta(hours=1)
_NEWEST = select(
    select(func.coalesce(func.max(Record.number), 0)).scalar_subquery(),
    select(func.coalesce(func.max(Change.id), 0)).scalar_subquery(),
)


class Origin(Value):
    """Records and logged changes are numbered in order, so two ranges hold all that one change wrote."""

    key: str
    by: str
    by_id: int | None
    at: datetime
    records: tuple[int, int]
    changes: tuple[int, int]
    """After the first number, and up to the second."""
    batch_id: int | None = None
    withdraws_import: bool = False

    @property
    def wrote_nothing(self) -> bool:
        return not self.batch_id and self.records[0] == self.records[1] and self.changes[0] == self.changes[1]


def newest_numbers(session: Session) -> tuple[int, int]:
    """Of the last record and the last logged change."""
    record, change = session.exec(_NEWEST).one()
    return record, change


def origin_of(tx: Transaction) -> Origin:
    """All that the transaction has written so far."""
    record, change = newest_numbers(tx.session)
    first_record, first_change = tx.began_after or (record, change)
    batch = tx.session.get(ImportBatch, tx.batch_id) if tx.batch_id else None
    return Origin(
        key=uuid4().hex,
        by=tx.actor.name,
        by_id=tx.actor.id,
        at=tx.now,
        records=(first_record, record),
        changes=(first_change, change),
        batch_id=tx.batch_id,
        withdraws_import=bool(batch and batch.withdrawn_at),
    )


def _its_records(origin: Origin) -> ColumnElement[bool]:
    return col(Record.number).between(origin.records[0] + 1, origin.records[1])


def _written_by(origin: Origin) -> ColumnElement[bool]:
    """Its records, with those that its import stored in earlier transactions."""
    return _its_records(origin) | (col(Record.batch_id) == (origin.batch_id or 0))


def _register_parts(session: Session, origin: Origin) -> set[tuple[str, int, str]]:
    """The rows of the register that it changed, each with the topic of a setting on it, or none."""
    logged = select(Change.subject, Change.subject_id, Change.differences)
    logged = logged.where(col(Change.id).between(origin.changes[0] + 1, origin.changes[1]))
    return {
        (table, id_, differences[0][0] if differences and differences[0][0] in TOPICS else "")
        for table, id_, differences in session.exec(logged)
    }


def amends(session: Session, origin: Origin) -> bool:
    """Whether it changed the register or a stored record, and did not only add new records."""
    versions = select(Record.id).where(_its_records(origin), Record.version > 1).limit(1)
    return origin.changes[0] != origin.changes[1] or session.exec(versions).first() is not None


def puts_right(session: Session, slip: Origin, change: Origin) -> bool:
    """Whether a change is its author's own mending, within the hour, of something that `slip` wrote."""
    is_own = (slip.by_id, slip.by_id or slip.by) == (change.by_id, change.by_id or change.by)
    if not (is_own and timedelta() <= change.at - slip.at <= OWN_SLIP_WITHIN):
        return False
    if change.withdraws_import:
        return change.batch_id == slip.batch_id
    mended = select(Record.id).where(_its_records(change), Record.version > 1)
    if session.exec(select(Record.id).where(col(Record.id).in_(mended), _written_by(slip)).limit(1)).first():
        return True
    is_same_part = bool(_register_parts(session, slip) & _register_parts(session, change))
    return is_same_part and not (_adds_a_clearance(session, slip) or _adds_a_clearance(session, change))


def _adds_a_clearance(session: Session, change: Origin) -> bool:
    """Whether it brings a new test. That, and no slip in the register, may be what moved the wear."""
    added = select(Record.id).where(_written_by(change), Record.kind == "clearance", Record.version == 1)
    return session.exec(added.limit(1)).first() is not None


def how_it_changed(session: Session, change: Origin, record_id: str) -> EvidenceChange:
    """What the change did to the evidence of an alarm that rested on this record."""
    if change.batch_id:
        return EvidenceChange.IMPORT_WITHDRAWN if change.withdraws_import else EvidenceChange.IMPORT
    own = session.exec(select(Record.withdrawn).where(_its_records(change), Record.id == record_id)).all()
    if own:
        return EvidenceChange.WITHDRAWN if any(own) else EvidenceChange.CORRECTED
    if parts := _register_parts(session, change):
        return EvidenceChange.LIMIT if any(topic for _, _, topic in parts) else EvidenceChange.REGISTER
    return EvidenceChange.RULES if change.wrote_nothing else EvidenceChange.OTHER_RECORD
