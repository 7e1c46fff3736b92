"""Deleting a machine or a site that was made by mistake."""

from typing import Literal

from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Forbidden, NotFound, Refused
from schemas.limits import Level
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import derive
from tracker.services.gate.transaction import rehearsing, writing
from tracker.services.register import installations
from tracker.services.register.removal import remove_unused
from tracker.store import histories, records
from tracker.store.tables import Bearing, Installation, Machine, Record, Setting, Site

Deletable = Literal["machine", "site"]


def _clear(tx: Transaction, machine: Machine, reason: str) -> set[int]:
    """Take from a machine what is no record: its installations and its own limits. Returns its rings' ids."""
    if records.live(tx.session, Record.machine_id == machine.id):
        raise Refused(f"{machine.name} cannot be deleted: it has records, and no record is ever lost.")
    rows = histories.all_installations(tx.session, Installation.machine_id == machine.id)
    for row in rows:
        if not row.withdrawn:
            installations.withdraw(tx, row, reason)
    for it in tx.session.exec(
        select(Setting).filter_by(level=Level.MACHINE.value, target_id=machine.id)
    ).all():
        tx.session.delete(it)
    derive.update_summaries(tx)
    return {
        row.bearing_id for row in rows if tx.actor.sees(tx.session.get_one(Bearing, row.bearing_id).site_id)
    }


def _delete(tx: Transaction, what: Deletable, id_: int, reason: str) -> None:
    row = tx.get(Machine, id_) if what == "machine" else tx.get(Site, id_)
    rings = _clear(tx, row, reason) if isinstance(row, Machine) else set()
    if why := remove_unused(tx, type(row), [id_], reason).get(id_):
        raise Refused(f"{row.name} cannot be deleted: {why}.")
    # A ring that has a history of its own stays.
    remove_unused(tx, Bearing, rings, reason)


def delete(ctx: Context, what: Deletable, id_: int, reason: str) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        _delete(tx, what, id_, reason)


def why_kept(ctx: Context, what: Deletable, id_: int) -> str:
    """Say why it cannot be deleted, or nothing if it can."""
    try:
        with rehearsing(ctx, Role.MANAGER) as tx:
            _delete(tx, what, id_, "")
    except (NotFound, Forbidden):
        raise
    except Refused as refusal:
        return str(refusal)
    return ""
