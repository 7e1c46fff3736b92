"""The records of imports: adding them by the million, and clearing away those of one that broke off."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, date
from functools import cache
from hashlib import blake2b
from typing import Any, NamedTuple
from uuid import uuid4

from sqlalchemy import Dialect, delete, update
from sqlalchemy import select as select_columns
from sqlmodel import Session, col, select

from schemas.rows import Place, RecordRow
from tracker.store.db import bulk
from tracker.store.db.database import in_chunks
from tracker.store.records import VISIBLE, Author, Draft, add, detail_json, digest, read_detail
from tracker.store.tables import ImportBatch, Record
from tracker.store.tables.base import table_of
from tracker.store.tables.evidence import BARE_READING

PlacedRow = tuple[Place, RecordRow, int | None, int | None]
"""A row, with its bearing and its installation."""

_VARYING = "id", "machine_id", "day", "meter", "entered_at", "entered_by", "seal"
_BARE: dict[str, Any] = {
    "kind": "reading",
    "bearing_id": None,
    "installation_id": None,
    "detail": BARE_READING,
    "done_by": "",
    "note": "",
}
_NEW: dict[str, Any] = {
    "reason": "",
    "fingerprint": "",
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


def _parts(
    dialect: Dialect, by_machine: Iterable[tuple[int | None, Sequence[PlacedRow]]], author: Author, size: int
) -> Iterator[tuple[list[tuple[Any, ...]], list[tuple[Any, ...]]]]:
    """The values of bare readings, and of other records, sealed as by `records.add`: `check` proves it."""
    # Ids in order go to the end of their index, where random ones would touch every page of it.
    prefix, number = str(uuid4())[:24], 0
    (at,), name = bulk.for_driver(dialect, Record, "entered_at", [author.at]), author.name
    signed = f"{name}\0{author.id}\0\0{author.at.astimezone(UTC).isoformat()}"
    iso = cache(date.isoformat)
    texts: dict[int, str] = {}
    last, kind, text = None, "", ""
    bare: list[tuple[Any, ...]] = []
    others: list[tuple[Any, ...]] = []
    for machine, lines in by_machine:
        bare_head = f"\0001\0False\0reading\0{machine}\0None\0None\0"
        bare_tail = f"\0False\0{BARE_READING}\0\0\0\0{signed}"
        for _, row, bearing, fitting in lines:
            when, detail, meter, _, _, _, _, by, note, _ = row
            if detail is not last:
                # A file's rows share a few details, and the plan keeps them alive, so their ids last.
                last, kind = detail, detail.kind
                text = texts.get(id(detail)) or texts.setdefault(id(detail), detail_json(detail))
            number += 1
            id_, day, meter = f"{prefix}{number:012x}", iso(when), None if meter is None else meter + 0.0
            if text == BARE_READING and not (bearing or by or note):
                whole = f"{id_}{bare_head}{day}\0{meter}{bare_tail}"
                seal = blake2b(whole.encode(), digest_size=16).hexdigest()
                bare.append((id_, machine, day, meter, at, name, seal))
            else:
                where = id_, 1, False, kind, machine, bearing, fitting
                seal = digest(*where, day, meter, False, text, by, note, "", signed)
                others.append(
                    (id_, machine, day, meter, at, name, seal, kind, bearing, fitting, text, by, note)
                )
            if not number % size:
                yield bare, others
                bare, others = [], []
    if bare or others:
        yield bare, others


def inserts(
    dialect: Dialect,
    by_machine: Iterable[tuple[int | None, Sequence[PlacedRow]]],
    author: Author,
    batch_id: int,
    size: int,
) -> Iterator[list[bulk.Insert]]:
    """In parts of `size` records."""
    same = _NEW | {"batch_id": batch_id, "entered_by_id": author.id}
    for_bare = bulk.statement(dialect, Record, _VARYING, same | _BARE)
    for_others = bulk.statement(dialect, Record, (*_VARYING, *_BARE), same)
    for bare, others in _parts(dialect, by_machine, author, size):
        yield [bulk.Insert(for_bare, bare), bulk.Insert(for_others, others)]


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
