"""Marking a ring's successor as ordered, and changing, cancelling or receiving that order."""

from uuid import uuid4

from schemas.accounts import Role
from schemas.errors import Conflict, Refused
from schemas.orders import OrderStep, RingOrder
from schemas.register import BearingIn
from tracker.core.context import Context
from tracker.core.orders import last_installation_in
from tracker.core.transaction import Transaction
from tracker.services.gate import admit
from tracker.services.gate.transaction import writing
from tracker.services.register import bearings
from tracker.store.orders import open_orders
from tracker.store.records import Draft
from tracker.store.tables import Installation, Machine


def _enter(tx: Transaction, row: Installation, order: RingOrder, note: str) -> None:
    today = tx.today(tx.get(Machine, row.machine_id).site_id)
    admit.enter(tx, [Draft(str(uuid4()), today, order, None, row.bearing_id, row.id, note=note)])


def place(
    ctx: Context, machine_id: int, bearing_id: int, given: RingOrder, seen: str = "", note: str = ""
) -> None:
    """Store an order, or what has changed in it. `seen` is the id of its record as the user saw it."""
    with writing(ctx, Role.MANAGER) as tx:
        row, site_id = last_installation_in(tx, machine_id, bearing_id), tx.get(Machine, machine_id).site_id
        tx.check_day(given.ordered_on, site_id, "ordered_on")
        if given.price is not None and not given.currency:
            raise Refused("Say which currency the price is in.", "currency")
        was = open_orders(tx.session).get((machine_id, bearing_id))
        # Saving it as it is says that a ring which came into store meanwhile is another one.
        if was and was.detail == given and not (was.new_in_store or (note and was.record_id == seen)):
            return
        if seen != (was.record_id if was else ""):
            now = was.detail if was else "It is no longer on order"
            raise Conflict(f"Someone changed this order meanwhile. {now}. Save again to store yours.", "seen")
        _enter(tx, row, given, note)
        if (machine_id, bearing_id) not in open_orders(tx.session):
            raise Refused(
                "A new ring has been fitted in its place since that day, so there is none to wait for."
            )


def close(
    ctx: Context,
    machine_id: int,
    bearing_id: int,
    step: OrderStep,
    ring: BearingIn | None = None,
    note: str = "",
) -> None:
    """Cancel an order, or say that it has arrived. A given ring goes into store at the machine's site."""
    with writing(ctx, Role.MANAGER) as tx:
        row = last_installation_in(tx, machine_id, bearing_id)
        if not (was := open_orders(tx.session).get((machine_id, bearing_id))):
            raise Refused("It is no longer on order.")
        serial = ring.serial if ring else was.new_in_store if step is OrderStep.ARRIVED else ""
        if ring:
            bearings.create_spare(tx, ring, was.site_id, tx.today(was.site_id), ctx.confirmation)
        _enter(tx, row, was.detail.model_copy(update={"step": step, "new_serial": serial}), note)
