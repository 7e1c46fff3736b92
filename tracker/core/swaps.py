"""The rings that a tablet's entry may be about. Its form names the one that was there when it was opened."""

from datetime import date

from schemas.entries import EntryKind, TabletEntry
from schemas.tasks import Task
from schemas.values import fold, read_day
from tracker.core.held_entries import LARGEST_ID
from tracker.core.lookups import installations_of
from tracker.core.transaction import Transaction
from tracker.store import histories
from tracker.store.tables import Installation


def _left(rows: list[Installation], day: date) -> list[Installation]:
    """The installations that a ring came out of on this day or, if it was in no machine then, last before."""
    before = [row for row in rows if row.span[0] <= day]
    if any(day <= row.span[1] for row in before):
        return [row for row in before if row.removed_on == day]
    return before[-1:]


def _day_of(tx: Transaction, entry: TabletEntry) -> date:
    try:
        return read_day(entry.first("day"))
    except ValueError:
        return tx.now.date()


def swap_behind(tx: Transaction, entry: TabletEntry) -> list[Installation]:
    """The installation that the entry's ring had left by its day, then those that had taken its place.

    It is empty if no other ring can be meant. A meter value alone is the machine's, whichever ring is in it.
    """
    is_on_fitted_ring = entry.all("test") or set(entry.all("task")) - {Task.RUST_PROTECTION}
    if not (entry.kind is EntryKind.REPORT or (entry.kind is EntryKind.VISIT and is_on_fitted_ring)):
        return []
    day = _day_of(tx, entry)
    for old in _left(installations_of(tx, min(entry.subject_id, LARGEST_ID)), day):
        successors = {
            row.bearing_id: row
            for row in histories.installations(tx.session, Installation.machine_id == old.machine_id)
            if fold(row.position) == fold(old.position)
            and row.bearing_id != old.bearing_id
            and old.span[1] <= row.span[0] <= day <= row.span[1]
        }
        if successors:
            return [old, *successors.values()]
    return []
