"""Loading one machine's records, without the old plain readings where a question does not reach them.

A plain reading is an accepted meter value and nothing more. Nearly all of a long history is those.
"""

from collections.abc import Collection
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, select

from schemas.records import LayUp, Reading, Usage
from tracker.rules.facts import RecordFacts
from tracker.rules.hours.meter import USAGE_WINDOW
from tracker.store import dated_ahead
from tracker.store.history_queries import live_record_facts
from tracker.store.records import VISIBLE, detail_json
from tracker.store.tables import Record

_PLAIN: ColumnElement[bool] = (
    (col(Record.detail) == detail_json(Reading())) & ~col(Record.held) & col(Record.meter).is_not(None)
)


def every(session: Session, machine_id: int, *conditions: Any) -> list[RecordFacts]:
    """Load the records of a machine that count today."""
    sure = dated_ahead.surely_counts_until(session)
    found = (it for _, _, _, it in live_record_facts(session, Record.machine_id == machine_id, *conditions))
    return [it for it in found if it.day <= sure or not dated_ahead.waits(session, it, machine_id, None)]


def _last_read_before(session: Session, machine_id: int, day: date, but: Collection[date] = ()) -> date:
    query = select(col(Record.day)).where(
        Record.machine_id == machine_id,
        Record.day < min(day, dated_ahead.surely_counts_until(session)),
        col(Record.day).not_in(but),
        *(_PLAIN, col(Record.current), ~col(Record.withdrawn), VISIBLE),
    )
    return session.exec(query.order_by(col(Record.day).desc()).limit(1)).first() or date.min


def _with_readings(
    session: Session, machine_id: int, others: list[RecordFacts], day: date
) -> list[RecordFacts]:
    """Add the plain readings from this day on, and those of the last day before it that has any."""
    # Which meter a reading belongs to on the day of a replacement depends on the reading before that day.
    replaced = {it.day for it in others if type(it.detail) is Reading and it.detail.old_meter is not None}
    since = _last_read_before(session, machine_id, day, replaced)
    return [*others, *every(session, machine_id, _PLAIN, Record.day >= since)]


def with_readings_from(session: Session, machine_id: int, day: date) -> list[RecordFacts]:
    """Load enough records to find every contradiction that a change on or after this day brings in."""
    return _with_readings(session, machine_id, every(session, machine_id, ~_PLAIN), day)


def with_recent_readings(session: Session, machine_id: int) -> list[RecordFacts]:
    """Load enough records to tell what the meter shows, its usage and its lay-ups, but not earlier hours."""
    others = every(session, machine_id, ~_PLAIN)
    last = _last_read_before(session, machine_id, date.max)
    if last == date.min or any(type(it.detail) is Usage for it in others):
        since = date.min
    else:
        since = min([last - USAGE_WINDOW, *(it.day for it in others if type(it.detail) is LayUp)])
    return _with_readings(session, machine_id, others, since)
