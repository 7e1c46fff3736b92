"""Reading the orders for new rings. They are few, so they have no summary."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date

from sqlalchemy.orm import aliased
from sqlmodel import Session, col, select

from schemas.orders import OpenOrder, RingOrder
from schemas.values import fold
from tracker.rules.forecast.orders import NewRing, OrderEntry, awaited
from tracker.store import records
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, BearingSummary, Installation, Machine, Record, VacancyRow
from tracker.store.tables.base import table_of

Orders = Mapping[tuple[int, int], OpenOrder]
# Neither an order nor a stay in store names a machine, so the index on machines finds them.
_LIVE = col(Record.machine_id).is_(None), col(Record.current), ~col(Record.withdrawn), records.VISIBLE


def _stored_new(session: Session, as_of: date) -> dict[int, NewRing]:
    """Load the rings that were put in store before any installation."""
    query = select(Bearing, Record.number).where(
        *_LIVE, Record.kind == "storage", col(Record.installation_id).is_(None), Record.day <= as_of
    )
    rows = session.exec(query.where(Bearing.id == Record.bearing_id).order_by(col(Record.number).desc()))
    return {it.id: NewRing(it.serial, it.model_id, it.site_id, number) for it, number in rows}


def _first_fitted(session: Session, as_of: date) -> dict[tuple[int, str], list[tuple[Installation, Bearing]]]:
    """Load each ring's first installation by its position, for the machines that have had an order."""
    ordered, other = aliased(Installation), aliased(Installation)
    placed = select(Record.installation_id).where(*_LIVE, Record.kind == "order")
    machines = select(ordered.machine_id).where(col(ordered.id).in_(placed))
    rings = select(other.bearing_id).where(col(other.machine_id).in_(machines))
    query = select(Installation, Bearing).join(Bearing).where(col(Bearing.id).in_(rings))
    rows = session.exec(query.where(~col(Installation.withdrawn))).all()
    first = {ring.id: (row, ring) for row, ring in sorted(rows, key=lambda it: it[0].span, reverse=True)}
    found = defaultdict(list)
    for row, ring in first.values():
        if row.span[0] <= as_of:
            found[row.machine_id, fold(row.position)].append((row, ring))
    return found


def open_orders(session: Session, as_of: date = date.max) -> Orders:
    """Load the orders that are awaited at any site, by the ids of their machine and bearing."""
    query = (
        select(Record, Installation, Machine, Bearing)
        .join(Installation, col(Installation.id) == Record.installation_id)
        .join(Machine, col(Machine.id) == Installation.machine_id)
        .join(Bearing, col(Bearing.id) == Installation.bearing_id)
    )
    rows = session.exec(query.where(*_LIVE, Record.kind == "order", Record.day <= as_of)).all()
    if not rows:
        return {}
    stored, fitted, entries = _stored_new(session, as_of), _first_fitted(session, as_of), []
    stored_as = {id_: it.stored_as for id_, it in stored.items()}
    for record, row, machine, ring in rows:
        place = machine.site_id, machine.id, machine.name, ring.id, ring.serial, ring.model_id
        successors = [
            NewRing(new.serial, new.model_id, new.site_id, stored_as.get(new.id), later.installed_on)
            for later, new in fitted[machine.id, fold(row.position)]
            if new.id != ring.id and later.span > row.span and not row.withdrawn
        ]
        order = OpenOrder(record.id, RingOrder.model_validate_json(record.detail), *place)
        entries.append(OrderEntry(record.number, order, successors))
    return awaited(entries, list(reversed(stored.values())))


def needed_on(session: Session, orders: Orders) -> dict[tuple[int, int], date | None]:
    """Return the early date of each order's position. One that has no row in the plan is left out."""
    found: dict[tuple[int, int], date | None] = {}
    for table, day in (BearingSummary, "replace_low"), (VacancyRow, "needed_on"):
        c = table_of(table).c
        for ids in in_chunks({bearing_id for _, bearing_id in orders}):
            query = select(c.machine_id, c.bearing_id, c[day]).where(c.bearing_id.in_(ids))
            found |= {(machine_id, bearing_id): low for machine_id, bearing_id, low in session.exec(query)}
    return {key: day for key, day in found.items() if key in orders}
