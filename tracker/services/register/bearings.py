"""Bearings, by maker and serial."""

from datetime import date
from typing import Any
from uuid import uuid4

from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.records import Storage
from schemas.register import BearingIn
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.lookups import installations_of
from tracker.core.transaction import Transaction
from tracker.rules.schedule.tasks import stored_since
from tracker.services.gate import admit, changes
from tracker.services.gate.transaction import writing
from tracker.services.register import models
from tracker.store import histories, records
from tracker.store.tables import Bearing, Site


def taken(serial: str, maker: str) -> Refused:
    whose = f"by {maker}" if maker else "with no maker given"
    return Refused(f"A bearing {serial} {whose} is already registered.", "serial")


def free_keys(tx: Transaction, given: BearingIn, own_id: int | None = None) -> dict[str, str]:
    """The folded serial and maker. Refuses them if another bearing has them."""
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


def record_storage(tx: Transaction, bearing: Bearing, day: date, *, stored: bool, note: str = "") -> None:
    last = installations_of(tx, bearing.id)[-1:]
    if last and last[0].removed_on is None:
        raise Refused(f"{bearing.serial} is in a machine. Remove it first.")
    follows = last[0].id if last else None
    draft = records.Draft(str(uuid4()), day, Storage(stored=stored), None, bearing.id, follows, note=note)
    admit.enter(tx, [draft])


def add_spare(ctx: Context, given: BearingIn, site_id: int, day: date) -> int:
    with writing(ctx, Role.MANAGER) as tx:
        bearing = create(tx, given, tx.get(Site, site_id).id)
        record_storage(tx, bearing, day, stored=True)
        return bearing.id


def store_bearing(ctx: Context, bearing_id: int, day: date, site_id: int | None, note: str = "") -> None:
    """Put a removed bearing in a site's store; with no site, take it out for good."""
    with writing(ctx, Role.MANAGER) as tx:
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
    with writing(ctx, Role.MANAGER) as tx:
        bearing = tx.get(Bearing, bearing_id)
        changes.edit(tx, bearing, _values(tx, given, bearing_id), f"Bearing {bearing.serial} edited", seen)
        tx.touched_bearings.add(bearing_id)
