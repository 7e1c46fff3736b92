"""Bearings, by maker and serial."""

from datetime import date
from typing import Any
from uuid import uuid4

from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Named, Refused
from schemas.records import Storage
from schemas.register import BearingIn
from schemas.units import day_text
from schemas.unknown_rings import is_unknown_serial
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.lookups import installations_of
from tracker.core.transaction import Transaction
from tracker.rules.facts import BearingFacts
from tracker.rules.fitting import is_scrapped, plain_serial
from tracker.rules.schedule.tasks import stored_since
from tracker.services.gate import admit, changes, fitting
from tracker.services.gate.transaction import writing
from tracker.services.register import models
from tracker.store import histories, records
from tracker.store.tables import Bearing, Site

_IF_REGISTERED_TWICE = (
    "If this is another ring, give its maker too. If it is that very ring, take it out of any other machine, "
    "and install it here under another position, with the same date and environment as this one "
    "(no date, if this has none). Then move this one's records to it, and withdraw this one's installation."
)


def taken(serial: str, maker: str, see: Named | None = None) -> Refused:
    whose = f"by {maker}" if maker else "with no maker given"
    return Refused(f"A bearing {serial} {whose} is already registered.", "serial", see=see)


def free_keys(tx: Transaction, given: BearingIn, own_id: int | None = None) -> dict[str, str]:
    """The folded serial and maker. Refuses them if another bearing has them."""
    keys = {"key": fold(given.serial), "maker_key": fold(given.maker)}
    if (same := tx.session.exec(select(Bearing).filter_by(**keys)).first()) and same.id != own_id:
        raise taken(
            given.serial, given.maker, Named("bearing", same.id) if tx.actor.sees(same.site_id) else None
        )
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


def record_storage(
    tx: Transaction, bearing: Bearing, day: date, *, stored: bool, note: str = "", with_site: bool = False
) -> None:
    last = installations_of(tx, bearing.id)[-1:]
    if last and last[0].removed_on is None:
        raise Refused(
            f"{bearing.serial} is in a machine. Remove it first.", see=Named("machine", last[0].machine_id)
        )
    follows = last[0].id if last else None
    detail = Storage(stored=stored, with_site=with_site)
    admit.enter(tx, [records.Draft(str(uuid4()), day, detail, None, bearing.id, follows, note=note)])


def create_spare(tx: Transaction, given: BearingIn, site_id: int, day: date, confirmation: str | None) -> int:
    bearing = create(tx, given, tx.get(Site, site_id).id)
    fitting.admit_serial(tx, bearing, confirmation)
    record_storage(tx, bearing, day, stored=True)
    return bearing.id


def add_spare(ctx: Context, given: BearingIn, site_id: int, day: date) -> int:
    with writing(ctx, Role.MANAGER) as tx:
        return create_spare(tx, given, site_id, day, ctx.confirmation)


def _facts(tx: Transaction, bearing: Bearing) -> BearingFacts:
    return histories.load(tx.session, [bearing.id]).bearings[bearing.id].assessment.facts


def store_bearing(ctx: Context, bearing_id: int, day: date, site_id: int | None, note: str = "") -> None:
    """Put a removed bearing in a site's store; with no site, take it out for good."""
    with writing(ctx, Role.MANAGER) as tx:
        bearing = tx.get(Bearing, bearing_id)
        facts = _facts(tx, bearing)
        in_store, see = stored_since(facts), Named("bearing", bearing_id)
        removed_on = facts.installations[-1].removed_on if facts.installations else None
        if site_id is None and is_scrapped(facts):
            raise Refused(
                f"{bearing.serial} has already left for good. If it has not, withdraw that record.", see=see
            )
        if site_id is None and removed_on and day < removed_on:
            raise Refused(
                f"It was in a machine until {day_text(removed_on)}. Give that date or a later one.",
                "day",
                see=see,
            )
        if in_store and site_id is None and day < in_store:
            raise Refused(
                f"It cannot leave the store before it went in, on {day_text(in_store)}.", "day", see=see
            )
        # A move between stores is no new start for its rust protection.
        if site_id is None or not in_store:
            record_storage(tx, bearing, day, stored=site_id is not None, note=note)
        if site_id is not None:
            if not stored_since(_facts(tx, bearing)):
                raise Refused(
                    "It left for good on or after that day. If it did not, withdraw that record.",
                    "day",
                    see=see,
                )
            moved = {"site_id": tx.get(Site, site_id).id}
            changes.edit(tx, bearing, moved, f"Bearing {bearing.serial} moved", reason=note)
            tx.touched_bearings.add(bearing_id)


def describe(
    tx: Transaction,
    bearing: Bearing,
    given: BearingIn,
    tick: str | None,
    seen: int | None = None,
    *,
    is_another_ring: bool = False,
) -> None:
    """Correct or fill in what a ring is. Its history stays with it."""
    was = plain_serial(bearing.serial)
    try:
        values = _values(tx, given, bearing.id) | ({"resembles": ""} if is_another_ring else {})
    except Refused as error:
        if error.field == "serial" and is_unknown_serial(bearing.serial):
            raise Refused(f"{error} {_IF_REGISTERED_TWICE}", "serial", see=error.see) from None
        raise
    changes.edit(tx, bearing, values, f"Bearing {bearing.serial} edited", seen)
    if plain_serial(bearing.serial) != was:
        fitting.admit_serial(tx, bearing, tick)
    tx.touched_bearings.add(bearing.id)


def edit_bearing(
    ctx: Context, bearing_id: int, given: BearingIn, seen: int | None = None, *, is_another_ring: bool = False
) -> None:
    """`is_another_ring` settles the doubt that it is the ring whose serial it resembles."""
    with writing(ctx, Role.MANAGER) as tx:
        bearing = tx.get(Bearing, bearing_id)
        describe(tx, bearing, given, ctx.confirmation, seen, is_another_ring=is_another_ring)
