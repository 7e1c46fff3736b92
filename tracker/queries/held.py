"""Held entries, for the people who resolve them and those who must be warned."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.entries import MADE_ON_A_MACHINE, HeldState, TabletEntry
from schemas.errors import NotFound
from schemas.names import by_name
from schemas.photos import Photo
from tracker.core.context import Context
from tracker.core.held_entries import OPEN, entry_of, get_held_entry, held_at_own_sites
from tracker.core.permissions import site_of
from tracker.core.photo_files import prepare
from tracker.core.swaps import swap_behind
from tracker.core.transaction import Transaction
from tracker.queries.paging import Page, page_of, window
from tracker.store import records
from tracker.store.tables import Bearing, HeldEntry, HeldFile, Installation, Machine, Record

_IS_OPEN = col(HeldEntry.state).in_(OPEN)
_IS_ALARMING = HeldEntry.alarm != ""


class Ring(NamedTuple):
    bearing: Bearing
    installation: Installation


@dataclass(frozen=True)
class RingQuestion:
    row: HeldEntry
    entry: TabletEntry | None
    """Only its author is shown it."""
    swap: list[Ring]
    """The old ring first. Empty once there is nothing for the author to answer."""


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
    is_ring_in_doubt: bool


def inbox(ctx: Context, page: int) -> Page[HeldEntry]:
    """A page of held entries: the open ones first, and of those the alarming ones."""
    with ctx.read(Role.MANAGER) as tx:
        order = _IS_OPEN.desc(), (_IS_OPEN & _IS_ALARMING).desc(), col(HeldEntry.id).desc()
        offset, limit = window(page)
        query = select(HeldEntry).where(held_at_own_sites(tx)).order_by(*order).offset(offset).limit(limit)
        return page_of(list(tx.session.exec(query)), page)


_ANY_OPEN = select(HeldEntry.id).where(_IS_OPEN).limit(1)


def open_entries(ctx: Context, machine_id: int | None = None) -> list[HeldEntry]:
    """The open held entries. Everyone sees their own and the alarming ones, and only managers the rest."""
    with ctx.read() as tx:
        if tx.session.exec(_ANY_OPEN).first() is None:
            return []
        query = select(HeldEntry).where(_IS_OPEN, held_at_own_sites(tx)).order_by(col(HeldEntry.id))
        if not tx.actor.may(Role.MANAGER):
            query = query.where(_IS_ALARMING | (HeldEntry.author_id == tx.actor.id))
        return list(tx.session.exec(query.where(HeldEntry.machine_id == machine_id) if machine_id else query))


def own_ring_questions(ctx: Context, rows: list[HeldEntry]) -> list[HeldEntry]:
    """Those of these entries whose ring the actor is asked for."""
    own = [it for it in rows if it.author_id == ctx.actor.id and it.state == HeldState.WAITING]
    if not own:
        return []
    with ctx.read() as tx:
        return [row for row in own if _swap(tx, entry_of(tx, row, with_files=False))]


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
            [] if entry.kind in MADE_ON_A_MACHINE else by_name(tx.session.exec(near), lambda it: it.serial),
            entry.first("id").isprintable() and bool(records.versions(tx.session, entry.first("id"))),
            row.site_id if row.site_id and row.site_id in tx.sites else min(tx.sites, default=0),
            bool(swap_behind(tx, entry)),
        )


def _swap(tx: Transaction, entry: TabletEntry) -> list[Ring]:
    """The rings that the actor may choose between. An entry that is stored already has made its choice."""
    rows = swap_behind(tx, entry) if tx.actor.may(Role.TECHNICIAN) else []
    if not rows or not tx.actor.sees(tx.session.get_one(Machine, rows[0].machine_id).site_id):
        return []
    if records.versions(tx.session, str(entry.id)):
        return []
    return [Ring(tx.session.get_one(Bearing, row.bearing_id), row) for row in rows]


def swap_to_ask_about(ctx: Context, entry: TabletEntry) -> list[Ring]:
    with ctx.read() as tx:
        return _swap(tx, entry)


def ring_question(ctx: Context, entry_id: int) -> RingQuestion:
    with ctx.read(Role.TECHNICIAN) as tx:
        row = get_held_entry(tx, entry_id)
        if row.author_id != tx.actor.id:
            return RingQuestion(row, None, [])
        entry = entry_of(tx, row)
        return RingQuestion(row, entry, _swap(tx, entry) if row.state == HeldState.WAITING else [])


def meter_in_review(ctx: Context, entry: TabletEntry) -> str | None:
    """The id of a record whose meter value waits for review, in an entry that the actor has just stored."""
    with ctx.read() as tx:
        found = records.live(tx.session, Record.visit_id == str(entry.id), col(Record.held))
        seen = (it for it in found if tx.actor.sees(site_of(tx, it)))
        return next((it.id for it in seen), None)


def photo(ctx: Context, entry_id: int, number: int) -> Photo:
    """A held entry's photo. It is kept as it was sent, so it is checked and stripped each time."""
    with ctx.read(Role.MANAGER) as tx:
        files = select(HeldFile).where(HeldFile.entry_id == get_held_entry(tx, entry_id).id)
        found = tx.session.exec(files.order_by(col(HeldFile.id)).offset(min(number, 2**31)).limit(1)).first()
    if found is None:
        raise NotFound("That entry has no such photo.")
    return prepare(found.content)
