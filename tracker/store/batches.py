"""The records of imports: adding them by the million, and clearing away those of one that broke off."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, date
from functools import cache
from hashlib import blake2b
from itertools import islice
from typing import Any, NamedTuple
from uuid import uuid4

from sqlalchemy import Dialect, delete, update
from sqlalchemy import select as select_columns
from sqlmodel import Session, col, select

from schemas.rows import Place, RecordRow
from tracker.store import bulk
from tracker.store.database import in_chunks
from tracker.store.records import VISIBLE, Author, Draft, add, detail_json, read_detail
from tracker.store.tables import ImportBatch, Record
from tracker.store.tables.base import table_of

Line = tuple[Place, RecordRow, int | None, int | None]
"""A row, with its bearing and its installation."""

_VARYING = (
    *("id", "kind", "machine_id", "bearing_id", "installation_id", "day", "meter", "detail", "done_by"),
    *("note", "entered_at", "entered_by", "fingerprint", "seal"),
)
_NEW: dict[str, Any] = {
    "reason": "",
    "version": 1,
    "current": True,
    "withdrawn": False,
    "held": False,
    "visit_id": None,
}


class Version(NamedTuple):
    """Enough of a stored one to hold a row against."""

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


def _rows(
    dialect: Dialect, by_machine: Iterable[tuple[int | None, Sequence[Line]]], author: Author
) -> Iterator[tuple[Any, ...]]:
    """What `records.add` would store, several times faster. `check` proves that the seals agree."""
    # Ids in order go to the end of their index, where random ones would touch every page of it.
    prefix, number = str(uuid4())[:24], 0
    (at,), name = bulk.for_driver(dialect, Record, "entered_at", [author.at]), author.name
    signed, moment = f"{name}\0{author.id}", author.at.astimezone(UTC).isoformat()
    iso = cache(date.isoformat)
    texts: dict[int, str] = {}
    last, kind, text = None, "", ""
    for machine, lines in by_machine:
        for _, row, bearing, fitting in lines:
            when, detail, meter, by, note = row.date, row.detail, row.meter, row.by, row.note
            if detail is not last:
                # A file's rows share a few details, and the plan keeps them alive, so their ids last.
                last, kind = detail, detail.kind
                text = texts.get(id(detail)) or texts.setdefault(id(detail), detail_json(detail))
            number += 1
            id_, day, meter = f"{prefix}{number:012x}", iso(when), None if meter is None else meter + 0.0
            read, said = f"{day}\0{meter}", f"{text}\0{by}\0{note}"
            subject = f"bearing {bearing}" if bearing else f"machine {machine}"
            mark = blake2b(f"{subject}\0{read}\0{said}".encode(), digest_size=16).hexdigest()
            where = f"{id_}\0001\0False\0{kind}\0{machine}\0{bearing}\0{fitting}"
            whole = f"{where}\0{read}\0False\0{said}\0\0{signed}\0{mark}\0{moment}"
            seal = blake2b(whole.encode(), digest_size=16).hexdigest()
            yield id_, kind, machine, bearing, fitting, day, meter, text, by, note, at, name, mark, seal


def inserts(
    dialect: Dialect,
    by_machine: Iterable[tuple[int | None, Sequence[Line]]],
    author: Author,
    batch_id: int,
    size: int,
) -> Iterator[bulk.Insert]:
    sql = bulk.statement(dialect, Record, _VARYING, _NEW | {"batch_id": batch_id, "entered_by_id": author.id})
    rows = _rows(dialect, by_machine, author)
    while chunk := list(islice(rows, size)):
        yield bulk.Insert(sql, chunk)


def newest_number(session: Session) -> int:
    """Whatever is added from now on has a higher one."""
    query = select(Record.number).where(VISIBLE).order_by(col(Record.number).desc()).limit(1)
    return session.exec(query).first() or 0


def records_of(batch: ImportBatch) -> tuple[Any, ...]:
    """The number spares every record a place in one more index."""
    return Record.number > batch.after_number, Record.batch_id == batch.id


def stored_versions(
    session: Session, machine_ids: Collection[int | None], spare_ids: Collection[int | None]
) -> dict[int | None, list[Version]]:
    """By machine, and those of spares under None. What went with a withdrawn import may come again."""
    c, found = table_of(Record).c, defaultdict(list)
    withdrawn = select(ImportBatch.id).where(col(ImportBatch.withdrawn_at).is_not(None))
    counts = c.batch_id.is_(None) | c.batch_id.not_in(withdrawn) | (c.current & ~c.withdrawn)
    query = select_columns(*c[Version._fields]).where(VISIBLE, counts)
    wheres = [c.machine_id.is_(None) & c.bearing_id.in_(chunk) for chunk in in_chunks(spare_ids)]
    for where in c.machine_id.in_(list(filter(None, machine_ids))), *wheres:
        for row in session.connection().execute(query.where(where)).all():
            found[row[0]].append(Version._make(row))
    return found


def withdraw_some(session: Session, batch: ImportBatch, most: int, after: int = 0) -> int:
    """Add withdrawn versions of a hidden batch's records. It shows again with the last of them.

    Returns the `after` to go on from.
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
            detail=read_detail(row.detail), version=row.version + 1, withdrawn=True, reason=batch.reason
        )
        for row in rows
    )
    add(session, drafts, Author(batch.withdrawn_by, batch.withdrawn_by_id, batch.withdrawn_at or batch.at))
    batch.stored = len(rows) < most
    return last


def delete_some(session: Session, batch: ImportBatch, most: int) -> None:
    """Of a batch that nobody ever saw. The batch goes with the last of them."""
    some = select(Record.number).where(*records_of(batch)).limit(most)
    if session.connection().execute(delete(Record).where(col(Record.number).in_(some))).rowcount < most:
        session.delete(batch)
