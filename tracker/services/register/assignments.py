"""Assigning a machine or a site to a person."""

from sqlalchemy import update
from sqlmodel import col

from schemas.accounts import Role
from schemas.errors import Refused
from tracker.core.assignees import NOBODY, Assignees
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import changes
from tracker.store.tables import Machine, Site


def put(tx: Transaction, row: Machine | Site, email: str, seen: str | None = None) -> bool:
    """Assign it to the person with this address, or to nobody if that is empty. Return whether it changed.

    `seen` is the address that the user's form showed, or `NOBODY`.
    """
    tx.actor.require(Role.MANAGER)
    site = tx.get(Site, row.site_id if isinstance(row, Machine) else row.id)
    if (email := email.strip().lower()) == row.assignee:
        return False
    changes.require_as_seen(seen, row.assignee or NOBODY)
    person = Assignees(tx).able(email, site.id)
    if email and not person:
        raise Refused(f"{email} cannot log work at {site.name}. Choose someone who can.", "assignee")
    deed = f"assigned to {person.name}" if person else "no longer assigned"
    return changes.edit(tx, row, {"assignee": email}, f"{type(row).__name__} {row.name} {deed}")


def assign(
    ctx: Context, table: type[Machine] | type[Site], id_: int, email: str, seen: str | None = None
) -> bool:
    with ctx.write(Role.MANAGER) as tx:
        return put(tx, tx.get(Machine, id_) if table is Machine else tx.get(Site, id_), email, seen)


def follow_address(tx: Transaction, old: str, new: str) -> None:
    """Keep a person's assignments when their email address changes."""
    for table in Machine, Site:
        tx.session.exec(update(table).where(col(table.assignee) == old).values(assignee=new))
