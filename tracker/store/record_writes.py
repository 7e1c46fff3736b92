"""Writing records, which only the gate may do. No version that was ever shown is overwritten or deleted."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import ColumnElement, delete, update
from sqlalchemy import select as select_columns
from sqlmodel import Session, col, select

from schemas.admission import Cause
from tracker.store.db import bulk
from tracker.store.db.database import in_chunks
from tracker.store.import_batches import records_of
from tracker.store.records import ARCHIVE, Author, Draft, detail_json, read_detail, seal
from tracker.store.tables import ImportBatch, Record
from tracker.store.tables.base import table_of


def _sealed_row(draft: Draft, author: Author) -> dict[str, Any]:
    row = draft._asdict() | {
        "current": True,
        "cause": str(draft.cause),
        "kind": draft.detail.kind,
        "meter": None if draft.meter is None else float(draft.meter) + 0.0,
        "detail": detail_json(draft.detail),
        "entered_at": author.at,
        "entered_by": author.name,
        "entered_by_id": author.id,
        "fingerprint": draft.fingerprint(),
    }
    return row | {"seal": seal(row)}


def add(session: Session, drafts: Iterable[Draft], author: Author) -> None:
    """Seal the drafts and store them. Every record is written here, however it was entered."""
    session.flush()
    for chunk in in_chunks(drafts, 5000):
        bulk.insert_rows(session, Record, [_sealed_row(draft, author) for draft in chunk])


def supersede(session: Session, record: Record, draft: Draft, author: Author) -> None:
    """Add the draft as the record's next version."""
    session.exec(update(Record).where(col(Record.number) == record.number).values(current=False))
    add(session, [draft._replace(version=record.version + 1)], author)


def hand_on(session: Session, ids: Iterable[str], batch: ImportBatch, heir: ImportBatch) -> None:
    """Make these records of one import, in all their versions, part of another."""
    for chunk in in_chunks(ids):
        heir.after_number = min(heir.after_number, batch.after_number)
        ours = update(Record).where(col(Record.id).in_(chunk), col(Record.batch_id) == batch.id)
        session.connection().execute(ours.values(batch_id=heir.id))


def archive(session: Session, which: ColumnElement[bool], author: Author) -> None:
    """Hide records for good, because what they are about is being removed."""
    if session.get(ImportBatch, ARCHIVE) is None:
        session.add(ImportBatch(id=ARCHIVE, at=author.at, user_name="", user_id=None, files="", stored=False))
        session.flush()
    session.connection().execute(update(Record).where(which).values(batch_id=ARCHIVE))


def withdraw_some(session: Session, batch: ImportBatch, most: int, after: int = 0) -> int:
    """Withdraw up to `most` records of a hidden import, and show the import again once all are withdrawn.

    Returns the last record number reached, to pass as `after` next time.
    """
    table, connection = table_of(Record), session.connection()
    live = (
        table.c.number > max(after, batch.after_number),
        table.c.batch_id == batch.id,
        table.c.current,
        ~table.c.withdrawn,
    )
    query = select_columns(table.c.number, *table.c[Draft._fields]).where(*live)
    rows = connection.execute(query.order_by(table.c.number).limit(most)).all()
    last: int = rows[-1][0] if rows else after
    connection.execute(update(table).where(*live, table.c.number <= last).values(current=False))
    drafts = (
        Draft(*row[1:])._replace(
            detail=read_detail(row.detail),
            version=row.version + 1,
            withdrawn=True,
            reason=batch.reason,
            cause=Cause.MANAGER,
        )
        for row in rows
    )
    add(session, drafts, Author(batch.withdrawn_by, batch.withdrawn_by_id, batch.withdrawn_at or batch.at))
    batch.stored = len(rows) < most
    return last


def delete_some(session: Session, batch: ImportBatch, most: int) -> None:
    """Delete up to `most` records of an import that broke off, and the import itself once none is left."""
    some = select(Record.number).where(*records_of(batch)).limit(most)
    if session.connection().execute(delete(Record).where(col(Record.number).in_(some))).rowcount < most:
        session.delete(batch)
