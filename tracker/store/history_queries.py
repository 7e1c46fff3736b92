"""The queries on records and held entries from which a history is put together."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from sqlalchemy import case, func
from sqlalchemy import select as select_columns
from sqlmodel import Session, col, select

from schemas.entries import MADE_ON_A_MACHINE, HeldState
from tracker.rules.facts import RecordFacts
from tracker.store import dated_ahead
from tracker.store.records import VISIBLE, read_detail
from tracker.store.tables import HeldEntry, Record
from tracker.store.tables.base import table_of

_NOW, _EVER = table_of(Record).c, table_of(Record).alias().c
_FIRST_NUMBER = select_columns(func.min(_EVER.number)).where(_EVER.id == _NOW.id).scalar_subquery()
_ARRIVAL = case((_NOW.kind == "event", _FIRST_NUMBER), else_=_NOW.number)


def live_record_facts(
    session: Session, *conditions: Any
) -> Iterator[tuple[int | None, int | None, bool, RecordFacts]]:
    """Yield each record that counts, after its machine, its bearing and whether its meter value is held."""
    c = table_of(Record).c
    columns = c.id, c.day, c.detail, c.meter, c.installation_id, c.version, c.machine_id, c.bearing_id, c.held
    query = select_columns(*columns, c.visit_id, _ARRIVAL)
    query = query.where(c.current, ~c.withdrawn, VISIBLE, *conditions)
    session.flush()
    rows = session.connection().execute(query).all()
    for id_, day, detail, meter, installation_id, version, machine_id, bearing_id, held, visit, at in rows:
        accepted, typed = (None, meter) if held else (meter, None)
        record = RecordFacts(
            id_, day, read_detail(detail), accepted, installation_id, version, typed, visit, None, at
        )
        yield machine_id, bearing_id, held, record


def subjects_dated_ahead(session: Session) -> tuple[set[int], set[int]]:
    """Return the ids of the machines, and of the bearings, with a record that counts for nothing yet."""
    late = live_record_facts(session, col(Record.day) > dated_ahead.surely_counts_until(session))
    found = [
        (machine, bearing)
        for machine, bearing, _, it in late
        if dated_ahead.waits(session, it, machine, bearing)
    ]
    return {machine for machine, _ in found if machine}, {bearing for _, bearing in found if bearing}


def former_clearances(
    session: Session, bearing_ids: Collection[int], as_of: date
) -> dict[int | None, list[RecordFacts]]:
    c = table_of(Record).c
    query = select_columns(c.bearing_id, c.id, c.day, c.detail, c.installation_id).where(
        c.bearing_id.in_(bearing_ids), c.kind == "clearance", ~c.current, c.day <= as_of, VISIBLE
    )
    found: dict[int | None, list[RecordFacts]] = defaultdict(list)
    for bearing_id, id_, day, detail, installation_id in session.connection().execute(query):
        found[bearing_id].append(RecordFacts(id_, day, read_detail(detail), None, installation_id))
    return found


def held_entry_days(session: Session, as_of: date) -> tuple[dict[int, list[date]], dict[int, list[date]]]:
    """Load the days on which the entries that wait for review arrived, by machine and by bearing."""
    query = select(HeldEntry.kind, HeldEntry.subject_id, HeldEntry.machine_id, HeldEntry.received_at)
    by_machine: dict[int, list[date]] = defaultdict(list)
    by_bearing: dict[int, list[date]] = defaultdict(list)
    waiting = col(HeldEntry.state).in_([HeldState.WAITING, HeldState.QUERIED])
    for kind, subject_id, machine_id, received_at in session.exec(query.where(waiting)):
        # At its site, it may have arrived on the day before.
        if (received_at.date() - as_of).days <= 1:
            by_bearing[0 if kind in MADE_ON_A_MACHINE else subject_id].append(received_at.date())
            by_machine[machine_id or 0].append(received_at.date())
    return by_machine, by_bearing
