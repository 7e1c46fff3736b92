"""Readings that are just a day and a value. Nine records in ten are, so they are loaded as no more."""

from collections.abc import Collection
from datetime import date
from itertools import groupby
from operator import itemgetter

from sqlalchemy import bindparam, func, select
from sqlmodel import Session

from tracker.rules.hours.readings import MeterValue
from tracker.store.records import VISIBLE
from tracker.store.tables import Record
from tracker.store.tables.base import table_of
from tracker.store.tables.evidence import BARE_READING

_C = table_of(Record).c
_BARE = (
    *(_C.detail == BARE_READING, ~_C.held, _C.meter.is_not(None), _C.bearing_id.is_(None)),
    *(_C.current, ~_C.withdrawn, VISIBLE),
)
_OF_MACHINES = (
    select(_C.machine_id, _C.day, _C.meter)
    .where(_C.machine_id.in_(bindparam("machines", expanding=True)), _C.day <= bindparam("as_of"), *_BARE)
    .order_by(_C.machine_id)
)
_HERE = _C.machine_id == bindparam("machine"), *_BARE
_DAY = bindparam("day", type_=_C.day.type)
_BEFORE = select(_C.day).where(*_HERE, _C.day < _DAY).order_by(_C.day.desc()).limit(1).correlate(None)
_AFTER = select(_C.day).where(*_HERE, _C.day > _DAY).order_by(_C.day).limit(1).correlate(None)
_AROUND = select(_C.day, _C.meter, _C.id).where(
    *_HERE,
    _C.day >= func.coalesce(_BEFORE.scalar_subquery(), _DAY),
    _C.day <= func.coalesce(_AFTER.scalar_subquery(), _DAY),
)


def by_machine(
    session: Session, machine_ids: Collection[int], as_of: date
) -> dict[int, list[tuple[date, float]]]:
    result = session.connection().execute(_OF_MACHINES, {"machines": list(machine_ids), "as_of": as_of})
    # Straight from the driver, as wrapping each row would cost as much again.
    assert result.cursor
    rows = result.cursor.fetchall()
    result.close()
    as_day = date.fromisoformat if rows and isinstance(rows[0][1], str) else lambda day: day
    return {
        machine_id: [(as_day(day), meter) for _, day, meter in group]
        for machine_id, group in groupby(rows, itemgetter(0))
    }


def around(session: Session, machine_id: int, day: date) -> list[MeterValue]:
    """Those of that day, and of the nearest day with any on either side."""
    rows = session.connection().execute(_AROUND, {"machine": machine_id, "day": day})
    return [MeterValue(read_on, meter, None, id_) for read_on, meter, id_ in rows]
