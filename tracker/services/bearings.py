"""Bearings, by maker and serial."""

from collections.abc import Callable
from datetime import date
from typing import Any
from uuid import uuid4

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import NotFound, Refused
from schemas.records import Storage
from schemas.register import BearingIn
from schemas.values import fold
from tracker.rules.schedule import stored_since
from tracker.services import changes, models, sites
from tracker.services.context import Context
from tracker.services.transaction import Transaction
from tracker.store import histories, records
from tracker.store.tables import Bearing, Installation, Machine, Site


def taken(serial: str, maker: str) -> Refused:
    whose = f"by {maker}" if maker else "with no maker given"
    return Refused(f"A bearing {serial} {whose} is already registered.", "serial")


def free_keys(tx: Transaction, given: BearingIn, own_id: int | None = None) -> dict[str, str]:
    """Its serial and maker as they are compared, unless another bearing has them."""
    keys = {"key": fold(given.serial), "maker_key": fold(given.maker)}
    if tx.session.exec(select(Bearing.id).filter_by(**keys)).first() not in (None, own_id):
        raise taken(given.serial, given.maker)
    return keys


def _values(tx: Transaction, given: BearingIn, own_id: int | None = None) -> dict[str, Any]:
    keys = free_keys(tx, given, own_id)
    return given.model_dump(exclude={"model", "kind"}) | keys | {"model_id": models.resolve(tx, given).id}


def create(tx: Transaction, given: BearingIn, site_id: int) -> Bearing:
    bearing = changes.create(
        tx, Bearing(**_values(tx, given), site_id=site_id), f"Bearing {given.serial} added"
    )
    tx.touched_bearings.add(bearing.id)
    return bearing


def installations_of(tx: Transaction, bearing_id: int) -> list[Installation]:
    return histories.installations(tx.session, Installation.bearing_id == bearing_id)


def record_storage(tx: Transaction, bearing: Bearing, day: date, *, stored: bool, note: str = "") -> None:
    tx.check_day(day, bearing.site_id)
    last = installations_of(tx, bearing.id)[-1:]
    if last and last[0].removed_on is None:
        raise Refused(f"{bearing.serial} is in a machine. Remove it first.")
    follows = last[0].id if last else None
    draft = records.Draft(str(uuid4()), day, Storage(stored=stored), None, bearing.id, follows, note=note)
    records.add(tx.session, [draft], tx.author)
    tx.touched_bearings.add(bearing.id)


def add_spare(ctx: Context, given: BearingIn, site_id: int, day: date) -> int:
    with ctx.write(Role.MANAGER) as tx:
        bearing = create(tx, given, tx.get(Site, site_id).id)
        record_storage(tx, bearing, day, stored=True)
        return bearing.id


def store_bearing(ctx: Context, bearing_id: int, day: date, site_id: int | None, note: str = "") -> None:
    """Put a removed bearing in a site's store; with no site, take it out for good."""
    with ctx.write(Role.MANAGER) as tx:
        bearing = tx.get(Bearing, bearing_id)
        in_store = stored_since(
            histories.load(tx.session, [bearing_id]).bearings[bearing_id].assessment.facts
        )
        if site_id is None and not in_store:
            raise Refused(f"{bearing.serial} is not in store.")
        if in_store and site_id is None and day < in_store:
            raise Refused("It cannot leave the store before it went in.", "day")
        # A move between stores is no new start for its rust protection.
        if site_id is None or not in_store:
            record_storage(tx, bearing, day, stored=site_id is not None, note=note)
        if site_id is not None:
            moved = {"site_id": tx.get(Site, site_id).id}
            changes.edit(tx, bearing, moved, f"Bearing {bearing.serial} moved", reason=note)
            tx.touched_bearings.add(bearing_id)


def edit_bearing(ctx: Context, bearing_id: int, given: BearingIn, seen: int | None = None) -> None:
    with ctx.write(Role.MANAGER) as tx:
        bearing = tx.get(Bearing, bearing_id)
        changes.edit(tx, bearing, _values(tx, given, bearing_id), f"Bearing {bearing.serial} edited", seen)
        tx.touched_bearings.add(bearing_id)


def with_serial(tx: Transaction, serial: str) -> list[Bearing]:
    return list(
        tx.session.exec(
            select(Bearing).where(Bearing.key == fold(serial), col(Bearing.site_id).in_(tx.sites))
        )
    )


def find(tx: Transaction, serial: str, maker: str = "", site: str = "") -> Bearing:
    """The one bearing that a file or a command means."""

    def was_at(bearing: Bearing, site_id: int) -> bool:
        there = select(Installation.id).join(Machine).where(Machine.site_id == site_id)
        return bool(tx.session.exec(there.where(Installation.bearing_id == bearing.id)).first())

    return the_one(tx, with_serial(tx, serial), (serial, maker, site), was_at)


def the_one(
    tx: Transaction, found: list[Bearing], names: tuple[str, str, str], was_at: Callable[[Bearing, int], bool]
) -> Bearing:
    """Of those with the serial, by serial, maker and site."""
    serial, maker, site = names
    if maker:
        found = [b for b in found if b.maker_key == fold(maker)] or [b for b in found if not b.maker]
    if site:
        at = sites.named(tx, site)
        found = [b for b in found if at and b.site_id == at.id] or [
            b for b in found if at and was_at(b, at.id)
        ]
    if not found:
        which = serial + (f" by {maker}" if maker else "") + (f" at {site}" if site else "")
        raise NotFound(f"No bearing {which} is registered.", "serial")
    if len(found) > 1:
        each = "; ".join(f"{b.maker or 'no maker'} at {tx.all_sites[b.site_id].name}" for b in found)
        raise Refused(f"{serial} is ambiguous ({each}). Give the maker or the site.", "serial")
    return found[0]
