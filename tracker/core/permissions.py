"""Who may enter, change or see a record."""

from typing import assert_never

from schemas.accounts import Actor, Role
from schemas.errors import Forbidden
from schemas.kinds import By
from schemas.records import Detail
from tracker.core.transaction import Transaction
from tracker.store.tables import Bearing, Machine, Record


def require_right_to(actor: Actor, detail: Detail) -> None:
    """Refuse an actor who may not enter or change this kind of record."""
    match by := detail.traits.entered_by:
        case By.TECHNICIAN:
            actor.require(Role.TECHNICIAN)
        case By.MANAGER:
            actor.require(Role.MANAGER)
        case By.QUALIFIED_PERSON if actor.qualified:
            pass
        case By.QUALIFIED_PERSON | By.PROGRAM:
            raise Forbidden(detail.traits.refusal)
        case _:
            assert_never(by)


def site_of(tx: Transaction, record: Record) -> int:
    """Where the record can be changed: its machine's site or, off a machine, its bearing's."""
    if record.machine_id:
        return tx.session.get_one(Machine, record.machine_id).site_id
    return tx.session.get_one(Bearing, record.bearing_id).site_id


def answers_for(actor: Actor, first: Record) -> bool:
    """Whether the actor may change a record in full: a manager, its author, or anyone for a reading."""
    return actor.may(Role.MANAGER) or first.entered_by_id == actor.id or first.kind == "reading"
