"""Telling, with one query, whether anything that a bearing's page rests on has changed."""

from typing import Any

from sqlalchemy import bindparam, func, select
from sqlmodel import Session

from tracker.store.summaries.tracks import CHANGED, LEARNED
from tracker.store.tables import Change, ImportBatch, Installation, Meta, Record
from tracker.store.tables.base import table_of

_record, _batch, _meta = table_of(Record).c, table_of(ImportBatch).c, table_of(Meta).c
_fitting = table_of(Installation).c
_bearing_id: Any = bindparam("bearing_id")
_machines = select(_fitting.machine_id).where(_fitting.bearing_id == _bearing_id)
_MARKS = (
    # Records and changes are only ever added, and an import only shows or hides its own.
    *(
        select(mark).where(here)
        for here in (_record.machine_id.in_(_machines), _record.bearing_id == _bearing_id)
        for mark in (func.count(), func.max(_record.number))
    ),
    select(func.max(table_of(Change).c.id)),
    select(func.count()).where(_batch.stored),
    select(func.count(_batch.withdrawn_at)),
    *(select(_meta.value).where(_meta.name == name) for name in (CHANGED, LEARNED)),
)
_EDITION = select(*(mark.scalar_subquery() for mark in _MARKS))


def of_bearing(session: Session, bearing_id: int) -> tuple[Any, ...]:
    """Work on another machine leaves it as it is, unless that is a measurement to learn from."""
    return tuple(session.connection().execute(_EDITION, {"bearing_id": bearing_id}).one())
