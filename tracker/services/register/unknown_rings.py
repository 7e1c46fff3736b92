"""Rings whose serial nobody knows yet."""

from collections.abc import Callable
from itertools import count

from sqlmodel import select

from schemas.bearings import BearingKind
from schemas.register import BearingIn
from schemas.unknown_rings import UNKNOWN_MODEL, is_unknown_serial, says_unknown, unknown_serial
from schemas.values import fold
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.store.tables import Bearing


def free_serial(machine: str, position: str, is_taken: Callable[[str], object]) -> str:
    """Name a machine's unknown ring as no other ring is named, at any site."""
    return next(name for n in count(1) if not is_taken(name := unknown_serial(machine, position, n)))


def stored_free_serial(tx: Transaction, machine: str, position: str = "", own_id: int | None = None) -> str:
    others = select(Bearing.id).where(Bearing.id != own_id)
    return free_serial(
        machine, position, lambda name: tx.session.exec(others.where(Bearing.key == fold(name))).first()
    )


def name_after(tx: Transaction, ring: Bearing, machine: str, position: str) -> None:
    """Let an unknown ring follow its machine's new name."""
    if is_unknown_serial(ring.serial):
        serial = stored_free_serial(tx, machine, position, ring.id)
        changes.edit(tx, ring, {"serial": serial, "key": fold(serial)}, f"{ring.serial} renamed")


def ring_of(
    tx: Transaction, machine: str, *, serial: str = "", model: str = "", kind: BearingKind | None = None
) -> BearingIn:
    """Describe a machine's ring from as little as is known of it."""
    return BearingIn(
        serial=stored_free_serial(tx, machine) if says_unknown(serial) else serial,
        model=UNKNOWN_MODEL if says_unknown(model) else model,
        kind=kind or BearingKind.UNKNOWN,
    )
