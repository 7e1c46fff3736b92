"""Finding the held entries that a user may see."""

from sqlalchemy import ColumnElement, true
from sqlmodel import col, select

from schemas.entries import EntryKind, HeldState, SentFile, TabletEntry
from schemas.errors import NotFound
from tracker.core.transaction import Transaction
from tracker.store.tables import HeldEntry, HeldFile, Machine

OPEN = HeldState.WAITING, HeldState.QUERIED
LARGEST_ID = 2**31 - 1


def held_at_own_sites(tx: Transaction) -> ColumnElement[bool]:
    """The condition that an entry was held at one of the actor's sites, or its machine is there now."""
    if tx.actor.site_ids is None:
        return true()
    here = select(Machine.id).where(col(Machine.site_id).in_(tx.sites))
    return col(HeldEntry.site_id).in_(tx.sites) | col(HeldEntry.machine_id).in_(here)


def get_held_entry(tx: Transaction, entry_id: int) -> HeldEntry:
    wanted = select(HeldEntry).where(HeldEntry.id == min(entry_id, LARGEST_ID), held_at_own_sites(tx))
    if (row := tx.session.exec(wanted).first()) is None:
        raise NotFound("There is no such held entry at your sites.")
    return row


def entry_of(tx: Transaction, row: HeldEntry, *, with_files: bool = True) -> TabletEntry:
    """The entry as it was sent."""
    query = select(HeldFile).where(HeldFile.entry_id == row.id).order_by(col(HeldFile.id))
    files = tx.session.exec(query).all() if with_files else []
    uploads = tuple(SentFile(each.field, each.name, each.content) for each in files)
    fields = tuple((name, value) for name, value in row.fields)
    return TabletEntry(EntryKind(row.kind), row.subject_id, row.about, fields, uploads)
