"""Finding the stored records of an import."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement
from sqlalchemy import select as select_columns
from sqlmodel import Session, col, select

from tracker.store.db.database import in_chunks
from tracker.store.records import VISIBLE
from tracker.store.tables import ImportBatch, Record
from tracker.store.tables.base import table_of


class StoredVersion(NamedTuple):
    """The columns of a stored version of a record that an imported row is compared with."""

    machine_id: int | None
    bearing_id: int | None
    installation_id: int | None
    id: str
    day: date
    meter: float | None
    held: bool
    detail: str
    note: str
    current: bool
    withdrawn: bool
    version: int
    done_by: str

    @property
    def source(self) -> tuple[str, int]:
        return self.id, self.version


def newest_number(session: Session) -> int:
    """Return the number of the newest visible record. Any record added later has a higher number."""
    query = select(Record.number).where(VISIBLE).order_by(col(Record.number).desc()).limit(1)
    return session.exec(query).first() or 0


def records_of(batch: ImportBatch) -> tuple[ColumnElement[bool], ...]:
    """Return the conditions that select an import's records."""
    # `batch_id` has no index, so the number narrows the search.
    return col(Record.number) > batch.after_number, col(Record.batch_id) == batch.id


def versions_of(session: Session, ids: Collection[str]) -> dict[tuple[str, int], StoredVersion]:
    """Load every version of these records, by id and version."""
    c = table_of(Record).c
    query = select_columns(*c[StoredVersion._fields]).where(VISIBLE)
    rows = (row for chunk in in_chunks(ids) for row in session.execute(query.where(c.id.in_(chunk))))
    return {it.source: it for it in map(StoredVersion._make, rows)}


def stored_versions(
    session: Session, machine_ids: Collection[int | None], spare_ids: Collection[int | None]
) -> dict[int | None, list[StoredVersion]]:
    """Load every version of these machines' records, by machine, with those of spare bearings under None.

    Records that were withdrawn with their import are left out, so that they can be imported again.
    """
    c, found = table_of(Record).c, defaultdict(list)
    withdrawn = select(ImportBatch.id).where(col(ImportBatch.withdrawn_at).is_not(None))
    counts = c.batch_id.is_(None) | c.batch_id.not_in(withdrawn) | (c.current & ~c.withdrawn)
    query = select_columns(*c[StoredVersion._fields]).where(VISIBLE, counts)
    wheres = [c.machine_id.is_(None) & c.bearing_id.in_(chunk) for chunk in in_chunks(spare_ids)]
    for where in c.machine_id.in_(list(filter(None, machine_ids))), *wheres:
        for row in session.connection().execute(query.where(where)).all():
            found[row[0]].append(StoredVersion._make(row))
    return found
