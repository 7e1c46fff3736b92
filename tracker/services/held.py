"""Keeping what a tablet sent and could not be stored, until a manager resolves it."""

from dataclasses import replace
from typing import Any

from sqlalchemy import true
from sqlmodel import col, select

from schemas.accounts import Role
from schemas.entries import TAGS_OUT, Entry, EntryKind, HeldState
from schemas.errors import Conflict, NotFound, Refused
from schemas.records import Explained
from tracker.services import accounts
from tracker.services.context import Context
from tracker.services.transaction import Transaction
from tracker.store.tables import Bearing, HeldEntry, HeldFile, Installation, Machine, User

OPEN = HeldState.WAITING, HeldState.QUERIED
_LONGEST_LABEL = 200
_LARGEST_ID = 2**31 - 1


def visible(tx: Transaction) -> Any:
    """At the site where it was held, and wherever its machine has gone since."""
    if tx.actor.site_ids is None:
        return true()
    here = select(Machine.id).where(col(Machine.site_id).in_(tx.sites))
    return col(HeldEntry.site_id).in_(tx.sites) | col(HeldEntry.machine_id).in_(here)


def get(tx: Transaction, entry_id: int) -> HeldEntry:
    wanted = select(HeldEntry).where(HeldEntry.id == min(entry_id, _LARGEST_ID), visible(tx))
    if (row := tx.session.exec(wanted).first()) is None:
        raise NotFound("There is no such held entry at your sites.")
    return row


def _earlier(tx: Transaction, entry: Entry) -> HeldEntry | None:
    return tx.session.exec(select(HeldEntry).where(HeldEntry.digest == entry.digest(tx.actor.id))).first()


def earlier(ctx: Context, entry: Entry) -> HeldEntry | None:
    """The same entry from the same person, whatever has become of it."""
    with ctx.read() as tx:
        return _earlier(tx, entry)


def _place(tx: Transaction, entry: Entry) -> tuple[int | None, int | None]:
    """Its machine, and the site where its subject is now: that site's managers can store it."""
    id_ = min(entry.subject_id, _LARGEST_ID)
    if entry.kind is EntryKind.METER:
        if machine := tx.session.get(Machine, id_):
            return machine.id, machine.site_id
    elif bearing := tx.session.get(Bearing, id_):
        fitted = select(Installation).where(Installation.bearing_id == id_, ~col(Installation.withdrawn))
        last = max(tx.session.exec(fitted), key=lambda row: row.span, default=None)
        return last.machine_id if last else None, bearing.site_id
    return None, min(tx.sites, default=None)


def _label(text: str) -> str:
    return "".join(filter(str.isprintable, text[:_LONGEST_LABEL]))


def hold(ctx: Context, entry: Entry, problems: list[str], state: HeldState = HeldState.WAITING) -> None:
    """Anyone signed in may: the author's role or sites may be the very thing that changed."""
    with ctx.write(Role.VIEWER) as tx:
        if _earlier(tx, entry):
            return
        machine_id, site_id = _place(tx, entry)
        row = HeldEntry(
            digest=entry.digest(tx.actor.id),
            kind=entry.kind,
            subject_id=min(entry.subject_id, _LARGEST_ID),
            machine_id=machine_id,
            site_id=site_id,
            about=_label(entry.about) or entry.kind.capitalize(),
            fields=[list(pair) for pair in entry.fields],
            alarm=entry.alarm if state is HeldState.WAITING else "",
            problems=problems,
            author_id=tx.get(User, tx.actor.id or 0).id,
            author_name=tx.actor.name,
            received_at=tx.now,
            state=state,
        )
        tx.session.add(row)
        tx.session.flush()
        # The photos of a queried entry are with its records.
        for field, name, content in entry.uploads if state is HeldState.WAITING else ():
            tx.session.add(HeldFile(entry_id=row.id, field=_label(field), name=_label(name), content=content))


def _require_open(row: HeldEntry, states: tuple[HeldState, ...]) -> None:
    if row.state not in states:
        raise Conflict(f"This entry no longer waits: {row.resolved_by or 'Slewtrack'} has dealt with it.")


def _require_right_to_drop(tx: Transaction, row: HeldEntry) -> None:
    """Dropping a tag-out is as good as returning the machine to service."""
    if row.alarm == TAGS_OUT and not tx.actor.qualified:
        raise Refused("Only a qualified person may drop a tag-out. Store it, and they will decide.")


def as_author(ctx: Context, entry_id: int, amended: Entry) -> Context:
    """The author's name, with a technician's rights at least, at the manager's sites."""
    with ctx.read(Role.MANAGER) as tx:
        row = get(tx, entry_id)
        _require_open(row, (HeldState.WAITING,))
        if amended.alarm != TAGS_OUT:
            _require_right_to_drop(tx, row)
        author = accounts.actor_of(tx, tx.session.get_one(User, row.author_id))
    role = author.role if author.may(Role.TECHNICIAN) else Role.TECHNICIAN
    return ctx.acting_as(replace(author, name=row.author_name, role=role, site_ids=ctx.actor.site_ids))


def _close(tx: Transaction, row: HeldEntry, state: HeldState, reason: str) -> None:
    row.state, row.resolved_at, row.resolved_by, row.reason = state, tx.now, tx.actor.name, reason


def mark_stored(ctx: Context, entry_id: int, record_id: str, amendments: str) -> None:
    with ctx.write(Role.MANAGER) as tx:
        row = get(tx, entry_id)
        row.record_id = record_id
        _close(tx, row, HeldState.STORED, amendments)


def set_aside(ctx: Context, entry_id: int, given: Explained) -> None:
    """It stays, with its photos, and counts for nothing."""
    with ctx.write(Role.MANAGER) as tx:
        row = get(tx, entry_id)
        _require_open(row, OPEN)
        _require_right_to_drop(tx, row)
        queried = row.state == HeldState.QUERIED
        _close(tx, row, HeldState.LOOKED_AT if queried else HeldState.SET_ASIDE, given.reason)
