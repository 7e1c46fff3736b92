"""Machine types: adding, renaming and merging them."""

from collections.abc import Mapping

from sqlalchemy import update
from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Named, Refused
from schemas.limits import Level
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.lookups import type_named, types_like
from tracker.core.transaction import Transaction
from tracker.core.type_differences import differences, mark_of
from tracker.services.gate import changes
from tracker.services.gate.transaction import writing
from tracker.services.register import settings
from tracker.store import settings as stored
from tracker.store.tables import Change, Machine, MachineType


def create(tx: Transaction, name: str) -> MachineType:
    return changes.create(tx, MachineType(name=name, key=fold(name)), f"Machine type {name} added")


def type_id_of(tx: Transaction, name: str) -> int | None:
    """The type of that name, which is added if it is new."""
    return (type_named(tx, name) or create(tx, name)).id if name else None


def rename_type(ctx: Context, type_id: int, name: str, seen: int | None = None) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        tx.actor.require_every_site("rename a machine type")
        row = tx.get(MachineType, type_id)
        others = [it for it in types_like(tx, name) if it.id != type_id]
        if others and fold(name) != row.key:
            raise Refused(
                f"There is already a machine type called {others[0].name}. Merge the two.",
                "name",
                see=Named("type", others[0].id),
            )
        changes.edit(tx, row, {"name": name, "key": fold(name)}, f"Machine type {row.name} renamed", seen)


def merge_types(
    ctx: Context, gone_id: int, kept_id: int, choices: Mapping[str, str], seen: str | None = None
) -> None:
    """Move a type's machines, settings and history to another, and remove it.

    `choices` says for each conflict, by its field, whose setting holds: that of `gone` or of `kept`.
    """
    with writing(ctx, Role.MANAGER) as tx:
        tx.actor.require_every_site("merge machine types")
        gone, kept, level = tx.get(MachineType, gone_id), tx.get(MachineType, kept_id), Level.MACHINE_TYPE
        if gone is kept:
            raise Refused("Choose another type to merge it into.", "into")
        found = differences(tx, gone_id, kept_id)
        changes.require_as_seen(seen, mark_of(found))
        for it in found:
            choice = choices.get(it.field) if it.is_conflict else "gone" if it.gone else "kept"
            if choice not in ("gone", "kept"):
                raise Refused(f"{it.label}: choose which one holds for all the machines.", it.field)
            for name in it.kept | it.gone if choice == "gone" else ():
                settings.put(tx, level, kept_id, it.topic, name, None)
            for name, value in it.gone.items() if choice == "gone" else ():
                settings.put(tx, level, kept_id, it.topic, name, value)
        for row in stored.rows_for(tx.session, level, [gone_id]):
            settings.put(tx, level, gone_id, row.topic, row.name, None)
        for machine in tx.session.exec(select(Machine).where(Machine.type_id == gone_id)).all():
            changes.edit(tx, machine, {"type_id": kept_id}, f"Machine {machine.name}: its type was merged")
            tx.touched_machines.add(machine.id)
        changes.log(tx, kept, f"Machine type {gone.name} merged into {kept.name}", [])
        tx.session.flush()
        its_history = col(Change.subject) == MachineType.__tablename__, col(Change.subject_id) == gone_id
        tx.session.exec(update(Change).where(*its_history).values(subject_id=kept_id))
        tx.session.delete(gone)
