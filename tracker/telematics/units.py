"""The machines that a feed lists, called units, and linking each to a machine in the register."""

from collections.abc import Collection, Sequence
from datetime import datetime

from sqlalchemy import ColumnElement, false, update
from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Conflict, NotFound, Refused
from schemas.telematics import FeedOutcome, Unit
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.services.gate.transaction import writing
from tracker.store.db.database import in_chunks
from tracker.store.tables import Feed, FeedUnit, ImportBatch, Machine
from tracker.telematics import feeds, readings
from tracker.telematics.matching import KnownUnit, Roster


def unit_of(row: FeedUnit) -> Unit:
    return Unit(**{name: getattr(row, name) for name in Unit._fields})


def roster(tx: Transaction, feed_id: int) -> Roster:
    rows = tx.session.exec(select(FeedUnit).filter_by(feed_id=feed_id).order_by(col(FeedUnit.id)))
    return Roster(KnownUnit(row.key, unit_of(row), row.machine_id) for row in rows)


def note_listed(tx: Transaction, feed: Feed, units: dict[str, Unit], at: datetime) -> list[FeedUnit]:
    rows = {
        row.key: row
        for chunk in in_chunks(units)
        for row in tx.session.exec(
            select(FeedUnit).filter_by(feed_id=feed.id).where(col(FeedUnit.key).in_(chunk))
        )
    }
    for key, unit in units.items():
        row = rows.get(key) or FeedUnit(feed_id=feed.id, key=key, listed_at=at)
        if unit_of(row) != unit or row.outcome == FeedOutcome.UNLISTED:
            row.sqlmodel_update(unit._asdict() | {"outcome": ""})
        row.listed_at, rows[key] = at, row
        tx.session.add(row)
    return list(rows.values())


def note_unlisted(tx: Transaction, feed: Feed, listed: Collection[str]) -> None:
    """Mark the units that a poll of every page did not bring."""
    here = col(FeedUnit.feed_id) == feed.id
    keys = tx.session.exec(select(FeedUnit.key).where(here, FeedUnit.outcome != FeedOutcome.UNLISTED))
    for chunk in in_chunks([key for key in keys if key not in listed]):
        gone = update(FeedUnit).where(here, col(FeedUnit.key).in_(chunk))
        tx.session.exec(gone.values(outcome=FeedOutcome.UNLISTED))


def visible(tx: Transaction, feed: Feed) -> ColumnElement[bool]:
    """Match the units that the user may see.

    An unconfirmed unit of a feed for every site could be anywhere, so users of only some sites do not see it.
    """
    unconfirmed = col(FeedUnit.machine_id).is_(None) if feeds.is_own(tx, feed) else false()
    return (col(FeedUnit.feed_id) == feed.id) & (
        unconfirmed | col(FeedUnit.machine_id).in_(feeds.machines_here(tx))
    )


def get(tx: Transaction, feed: Feed, unit_id: int) -> FeedUnit:
    wanted = select(FeedUnit).where(FeedUnit.id == min(unit_id, 2**31 - 1), visible(tx, feed))
    if (row := tx.session.exec(wanted).first()) is None:
        raise NotFound("The feed lists no such machine at your sites.")
    return row


def _take_last_listed(tx: Transaction, feed: Feed, row: FeedUnit, machine_id: int) -> FeedOutcome:
    """Store a unit's hours. Those of a saved snapshot belong to its import, and are withdrawn with it."""
    that_moment = select(ImportBatch).filter_by(at=row.listed_at).order_by(col(ImportBatch.id).desc())
    batch = None if feed.address else tx.session.exec(that_moment).first()
    if batch and batch.withdrawn_at:
        return FeedOutcome.REJECTED
    return readings.take(tx, feed, unit_of(row), machine_id, batch.id if batch else None)


def _link(tx: Transaction, feed: Feed, row: FeedUnit, machine: Machine) -> None:
    if row.machine_id == machine.id:
        return
    if row.machine_id:
        raise Conflict(f"{unit_of(row)} is already linked to another machine. Unlink it first.")
    if feed.address and feed.site_id not in (None, machine.site_id):
        raise Refused(f"{machine.name} is not at this feed's site.")
    if other := tx.session.exec(select(FeedUnit).filter_by(feed_id=feed.id, machine_id=machine.id)).first():
        raise Conflict(f"{machine.name} is already linked to {unit_of(other)}. Unlink that first.")
    row.machine_id = machine.id
    changes.log(tx, machine, f"{machine.name} linked to {feed.name}", [["listed as", "", str(unit_of(row))]])
    outcome = _take_last_listed(tx, feed, row, machine.id)
    if row.outcome != FeedOutcome.UNLISTED:
        row.outcome = outcome


def confirm(ctx: Context, feed_id: int, pairs: Sequence[tuple[int, int]]) -> None:
    """Link each pair of a unit and a machine, and store at once the hours last listed for it."""
    with writing(ctx, Role.ADMIN) as tx:
        feed = feeds.get(tx, feed_id)
        if not pairs:
            raise Refused("Choose a machine to confirm.")
        for unit_id, machine_id in pairs:
            _link(tx, feed, get(tx, feed, unit_id), tx.get(Machine, machine_id))


def _unlink(tx: Transaction, feed: Feed, row: FeedUnit) -> None:
    if row.machine_id:
        machine, was = tx.get(Machine, row.machine_id), [["listed as", str(unit_of(row)), ""]]
        changes.log(tx, machine, f"{machine.name} unlinked from {feed.name}", was)
        row.machine_id = None
        if row.outcome != FeedOutcome.UNLISTED:
            row.outcome = ""


def unlink(ctx: Context, feed_id: int, unit_id: int) -> None:
    """Unlink a unit from its machine. The readings that it gave stay."""
    with writing(ctx, Role.ADMIN) as tx:
        feed = feeds.get(tx, feed_id)
        _unlink(tx, feed, get(tx, feed, unit_id))


def stop_expecting(ctx: Context, feed_id: int, unit_id: int) -> None:
    """Let a manager unlink a machine that its feed no longer lists, such as one that was sold."""
    with writing(ctx, Role.MANAGER) as tx:
        feed = feeds.get(tx, feed_id)
        row = get(tx, feed, unit_id)
        if row.outcome != FeedOutcome.UNLISTED:
            raise Refused(f"The feed lists {unit_of(row)}, so only an admin can unlink it.")
        _unlink(tx, feed, row)
