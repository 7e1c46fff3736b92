"""Held entries, for the people who resolve them and those who must be warned."""

from dataclasses import dataclass

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.entries import EntryKind, TabletEntry
from schemas.errors import NotFound
from schemas.photos import Photo
from tracker.core.context import Context
from tracker.core.held_entries import OPEN, entry_of, get_held_entry, held_at_own_sites
from tracker.core.photo_files import prepare
from tracker.queries.paging import Page, page_of, window
from tracker.store import records
from tracker.store.tables import Bearing, HeldEntry, HeldFile, Installation

_IS_OPEN = col(HeldEntry.state).in_(OPEN)
_IS_ALARMING = HeldEntry.alarm != ""


@dataclass(frozen=True)
class HeldView:
    row: HeldEntry
    entry: TabletEntry
    time_zone: str
    bearings: list[Bearing]
    """Those that have been in its machine: the work may have been done on a successor."""
    is_id_taken: bool
    site_id: int
    """Where it is resolved."""


def inbox(ctx: Context, page: int) -> Page[HeldEntry]:
    """A page of held entries: the open ones first, and of those the alarming ones."""
    with ctx.read(Role.MANAGER) as tx:
        order = _IS_OPEN.desc(), (_IS_OPEN & _IS_ALARMING).desc(), col(HeldEntry.id).desc()
        offset, limit = window(page)
        query = select(HeldEntry).where(held_at_own_sites(tx)).order_by(*order).offset(offset).limit(limit)
        return page_of(list(tx.session.exec(query)), page)


_ANY_OPEN = select(HeldEntry.id).where(_IS_OPEN).limit(1)


def open_entries(ctx: Context, machine_id: int | None = None) -> list[HeldEntry]:
    """The open held entries. Everyone sees the alarming ones, and only managers the rest."""
    with ctx.read() as tx:
        if tx.session.exec(_ANY_OPEN).first() is None:
            return []
        query = select(HeldEntry).where(_IS_OPEN, held_at_own_sites(tx)).order_by(col(HeldEntry.id))
        if not tx.actor.may(Role.MANAGER):
            query = query.where(_IS_ALARMING)
        return list(tx.session.exec(query.where(HeldEntry.machine_id == machine_id) if machine_id else query))


def view_held(ctx: Context, entry_id: int) -> HeldView:
    with ctx.read(Role.MANAGER) as tx:
        row = get_held_entry(tx, entry_id)
        entry = entry_of(tx, row)
        fitted = select(Installation.bearing_id).where(Installation.machine_id == row.machine_id)
        near = select(Bearing).where(col(Bearing.id).in_(fitted), col(Bearing.site_id).in_(tx.sites))
        return HeldView(
            row,
            entry,
            tx.all_sites[row.site_id].time_zone if row.site_id else "UTC",
            [] if entry.kind is EntryKind.METER else list(tx.session.exec(near.order_by(Bearing.key))),
            entry.first("id").isprintable() and bool(records.versions(tx.session, entry.first("id"))),
            row.site_id if row.site_id and row.site_id in tx.sites else min(tx.sites, default=0),
        )


def photo(ctx: Context, entry_id: int, number: int) -> Photo:
    """A held entry's photo. It is kept as it was sent, so it is checked and stripped each time."""
    with ctx.read(Role.MANAGER) as tx:
        files = select(HeldFile).where(HeldFile.entry_id == get_held_entry(tx, entry_id).id)
        found = tx.session.exec(files.order_by(col(HeldFile.id)).offset(min(number, 2**31)).limit(1)).first()
    if found is None:
        raise NotFound("That entry has no such photo.")
    return prepare(found.content)
