"""Bringing summaries up to date with what a transaction touched."""

from collections import defaultdict
from collections.abc import Collection
from functools import partial

from sqlmodel import col, select

from tracker.core.transaction import Transaction
from tracker.services.gate import fitting, meters
from tracker.services.gate.compare import Comparison, stops_for_hazards
from tracker.services.gate.origin import Origin
from tracker.store import histories, record_writes
from tracker.store.db.database import in_chunks
from tracker.store.histories import MOST_LOADED
from tracker.store.summaries import findings, summary_rows, tracks
from tracker.store.tables import Bearing, Installation, Machine, Meta, StaleSummary
from tracker.store.tables.base import table_of

# Raise this whenever a rule gives other results, and stored summaries are rebuilt on the next start.
RULES_VERSION = "5"


def rules_changed(tx: Transaction) -> bool:
    stored = tx.session.get(Meta, "rules")
    return stored is None or stored.value != RULES_VERSION


def touch_everything(tx: Transaction) -> None:
    tx.touched_machines.update(tx.session.exec(select(Machine.id)))
    tx.touched_bearings.update(tx.session.exec(select(Bearing.id)))
    tx.session.merge(Meta(name="rules", value=RULES_VERSION))


def take_touched(tx: Transaction) -> tuple[set[int], set[int]]:
    """Empty the transaction's touched machines and bearings. A machine brings all its bearings."""
    machines, bearings = tx.touched_machines, tx.touched_bearings
    tx.touched_machines, tx.touched_bearings = set(), set()
    for chunk in in_chunks(machines):
        theirs = select(Installation.bearing_id).where(col(Installation.machine_id).in_(chunk))
        bearings.update(tx.session.exec(theirs))
    return machines, bearings


def _take_stale(tx: Transaction, column: str, ids: Collection[int]) -> dict[int, list[Origin]]:
    """Clear the marks that say these summaries are stale, and return the changes that had outdated each."""
    stale = table_of(StaleSummary)
    cleared = (
        stale.delete()
        .where(stale.c[column].in_(list(ids)))
        .returning(stale.c.id, stale.c[column], stale.c.origin)
    )
    origins: dict[int, list[Origin]] = defaultdict(list)
    for _, id_, origin in sorted(map(tuple, tx.session.connection().execute(cleared))) if ids else ():
        origins[id_] += [Origin.model_validate_json(origin)] if origin else []
    return origins


def _compared(tx: Transaction, bearing_ids: list[int]) -> histories.Histories:
    """Load the bearings, once the records are added that keep their alarms and stop their machines."""
    deferred = _take_stale(tx, "bearing_id", bearing_ids)
    comparison = Comparison(tx, bearing_ids, deferred)
    found = histories.load(tx.session, bearing_ids)
    for find in comparison.records_to_add, partial(stops_for_hazards, tx):
        if drafts := list(find(found)):
            record_writes.add(tx.session, drafts, tx.author)
            tx.touched_machines.update(draft.machine_id for draft in drafts if draft.machine_id)
            found = histories.load(tx.session, bearing_ids)
    comparison.store(found)
    # An import has judged its lookalikes already, and a workbook says which doubts were settled.
    imported = {id_ for id_, origins in deferred.items() if any(it.batch_id for it in origins)}
    if not tx.batch_id:
        fitting.doubt_lookalikes(tx, (it for id_, it in found.bearings.items() if id_ not in imported))
    return found


def _store(tx: Transaction, found: histories.Histories, machine_ids: Collection[int]) -> None:
    summary_rows.store(tx.session, found, machine_ids)
    _take_stale(tx, "machine_id", machine_ids)


def update_summaries(tx: Transaction) -> None:
    """Run the rules again for what the transaction has touched so far, and replace those summaries."""
    meters.release_held(tx)
    # Keeping an alarm can stop a machine, whose other bearings then need their turn.
    followed: set[int] = set()
    while tx.touched_machines or tx.touched_bearings:
        machines, bearings = take_touched(tx)
        for chunk in in_chunks(histories.in_model_order(tx.session, bearings), MOST_LOADED):
            found = _compared(tx, chunk)
            left = findings.left_behind(tx.session, chunk)
            _store(tx, found, machines & found.machines.keys())
            # What a ring left behind on a machine counts for the ring that is in it now.
            left |= findings.left_behind(tx.session, chunk)
            tx.touched_machines |= left - followed
            followed |= left
            tracks.store(tx.session, found)
            machines -= found.machines.keys()
        for chunk in in_chunks(machines, MOST_LOADED):
            _store(tx, histories.load(tx.session, (), chunk), chunk)
