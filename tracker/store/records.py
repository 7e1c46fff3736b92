"""Reading records and their versions, and checking their seals."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from sqlmodel import Session, col, select

from schemas.admission import Cause
from schemas.inspections import Inspection
from schemas.records import Detail
from tracker.store.tables import Bearing, ImportBatch, Installation, Machine, Record
from tracker.store.tables.base import table_of

_DETAIL: TypeAdapter[Detail] = TypeAdapter(Detail)
_SEALED = (
    *("id", "version", "withdrawn", "kind", "machine_id", "bearing_id", "installation_id", "day", "meter"),
    *("held", "detail", "done_by", "note", "reason", "entered_by", "entered_by_id", "fingerprint"),
)
VISIBLE = col(Record.batch_id).is_(None) | col(Record.batch_id).not_in(
    select(ImportBatch.id).where(~col(ImportBatch.stored))
)
"""Every query for records needs this: those of an import that is under way, or broke off, do not exist."""
ARCHIVE = -1
"""The id of the hidden import that keeps the withdrawn records of removed machines and bearings."""
NOT_ARCHIVED = col(Record.batch_id).is_distinct_from(ARCHIVE)


class Author(NamedTuple):
    name: str
    id: int | None
    at: datetime


class Draft(NamedTuple):
    """A version of a record, before it is stored."""

    id: str
    day: date
    detail: Detail
    machine_id: int | None = None
    bearing_id: int | None = None
    installation_id: int | None = None
    meter: float | None = None
    held: bool = False
    done_by: str = ""
    note: str = ""
    version: int = 1
    withdrawn: bool = False
    reason: str = ""
    visit_id: str | None = None
    batch_id: int | None = None
    cause: str = Cause.ENTERED

    def fingerprint(self) -> str:
        subject = f"bearing {self.bearing_id}" if self.bearing_id else f"machine {self.machine_id}"
        meter = None if self.meter is None else float(self.meter)
        return digest(subject, self.day, meter, detail_json(self.detail), self.done_by, self.note)


def digest(*parts: object) -> str:
    return blake2b("\0".join(map(str, parts)).encode(), digest_size=16).hexdigest()


def detail_json(detail: Detail) -> str:
    given = detail.model_dump(mode="json", exclude_defaults=True) if detail.model_fields_set else {}
    return json.dumps({"kind": detail.kind} | given, separators=(",", ":"))


@lru_cache(maxsize=4096)
def read_detail(stored: str) -> Detail:
    return _DETAIL.validate_json(stored)


def seal(row: dict[str, Any]) -> str:
    return digest(*(row[name] for name in _SEALED), row["entered_at"].astimezone(UTC).isoformat())


def draft_of(record: Record) -> Draft:
    given = {name: getattr(record, name) for name in Draft._fields}
    return Draft(**given)._replace(detail=read_detail(record.detail))


def versions(session: Session, record_id: str) -> list[Record]:
    """Load every version of a record, oldest first."""
    return list(
        session.exec(select(Record).where(Record.id == record_id, VISIBLE).order_by(col(Record.version)))
    )


def live(session: Session, *conditions: Any) -> list[Record]:
    """The current versions that are not withdrawn, oldest first."""
    query = select(Record).where(col(Record.current), ~col(Record.withdrawn), VISIBLE, *conditions)
    return list(
        session.exec(query.order_by(col(Record.day), col(Record.meter).nulls_first(), col(Record.number)))
    )


def orphans(session: Session) -> Iterator[str]:
    named = Record.machine_id, Record.bearing_id, Record.installation_id
    tables = table_of(Machine), table_of(Bearing), table_of(Installation)
    for column, table in zip(named, tables, strict=True):
        for id_ in session.exec(
            select(Record.id).where(col(column).is_not(None), col(column).not_in(select(table.c.id)), VISIBLE)
        ):
            yield f"Record {id_}: its {table.name} is gone."


def broken_history(session: Session) -> Iterator[str]:
    """Versions that were altered, removed or set aside other than through Slewtrack."""
    table = table_of(Record)
    previous: dict[str, Any] | None = None
    for found in (
        session.connection()
        .execute(table.select().where(VISIBLE).order_by(table.c.id, table.c.version))
        .mappings()
    ):
        row = dict(found)
        follows = previous is not None and previous["id"] == row["id"]
        if previous and previous["current"] == follows:
            yield f"Record {previous['id']}: the current version is not its last."
        first = row["version"] if row["batch_id"] and row["cause"] == Cause.CARRIED else 1
        if row["version"] != (previous["version"] + 1 if previous and follows else first):
            yield f"Record {row['id']}: a version before {row['version']} is missing."
        if row["seal"] != seal(row):
            yield f"Record {row['id']}: version {row['version']} was altered after it was stored."
        previous = row
    if previous and not previous["current"]:
        yield f"Record {previous['id']}: the current version is not its last."


@dataclass(frozen=True)
class RecordLine:
    record: Record
    detail: Detail
    lacks_clearance: bool = False
    """It is a checklist that needs a clearance test, and has none."""

    @property
    def what(self) -> str:
        if isinstance(self.detail, Inspection) and self.lacks_clearance:
            return self.detail.outcome(is_complete=False)
        return str(self.detail)
