"""The records of imports: adding them by the million, and clearing away those of one that broke off."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date
from functools import cache
from hashlib import blake2b
from itertools import islice
from typing import Any
from uuid import uuid4

from sqlalchemy import Dialect, delete
from sqlmodel import Session, col, select

from schemas.rows import Place, RecordRow
from tracker.store import bulk
from tracker.store.records import VISIBLE, Author, detail_json
from tracker.store.tables import ImportBatch, Record

Line = tuple[Place, RecordRow, int | None, int | None]
"""A row, with its bearing and its installation."""

_VARYING = (
    *("id", "kind", "machine_id", "bearing_id", "installation_id", "day", "meter", "detail", "done_by"),
    *("note", "reason", "entered_at", "entered_by", "fingerprint", "seal"),
)
_NEW = {"version": 1, "current": True, "withdrawn": False, "held": False, "visit_id": None}


def _rows(
    dialect: Dialect, by_machine: Iterable[tuple[int | None, Sequence[Line]]], author: Author
) -> Iterator[tuple[Any, ...]]:
    """What `records.add` would store, several times faster. `check` proves that the seals agree."""
    # Ids in order go to the end of their index, where random ones would touch every page of it.
    prefix, number = str(uuid4())[:24], 0
    (at,), name = bulk.for_driver(dialect, Record, "entered_at", [author.at]), author.name
    signed, moment = f"{name}\0{author.id}", author.at.astimezone(UTC).isoformat()
    iso = cache(date.isoformat)
    last, kind, text = None, "", ""
    for machine, lines in by_machine:
        for _, (when, detail, meter, _, _, _, _, by, note), bearing, fitting in lines:
            if detail is not last:
                last, kind, text = detail, detail.kind, detail_json(detail)
            number += 1
            id_, day, meter = f"{prefix}{number:012x}", iso(when), None if meter is None else meter + 0.0
            read, said = f"{day}\0{meter}", f"{text}\0{by}\0{note}"
            subject = f"bearing {bearing}" if bearing else f"machine {machine}"
            mark = blake2b(f"{subject}\0{read}\0{said}".encode(), digest_size=16).hexdigest()
            where = f"{id_}\0001\0False\0{kind}\0{machine}\0{bearing}\0{fitting}"
            whole = f"{where}\0{read}\0False\0{said}\0\0{signed}\0{mark}\0{moment}"
            seal = blake2b(whole.encode(), digest_size=16).hexdigest()
            yield id_, kind, machine, bearing, fitting, day, meter, text, by, note, "", at, name, mark, seal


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


def delete_some(session: Session, batch: ImportBatch, most: int) -> bool:
    """Of a batch that nobody ever saw. The batch goes with the last of them, which returns True."""
    some = select(Record.number).where(*records_of(batch)).limit(most)
    if session.connection().execute(delete(Record).where(col(Record.number).in_(some))).rowcount == most:
        return False
    session.delete(batch)
    return True
