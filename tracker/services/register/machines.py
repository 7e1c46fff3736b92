"""Machines."""

from typing import Any
from uuid import uuid4

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Named, Refused
from schemas.records import SiteChange, Usage
from schemas.register import MachineIn
from schemas.values import fold
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import admit, append, changes
from tracker.services.gate.transaction import writing
from tracker.services.register import assignments, unknown_rings
from tracker.services.register.machine_types import type_id_of
from tracker.store import histories, records
from tracker.store.tables import Bearing, Installation, Machine, Site


def require_open(site: Site, field: str) -> None:
    if site.closed_on:
        raise Refused(f"{site.name} is closed. Bring it back first, or choose another site.", field)


def _values(tx: Transaction, given: MachineIn, own_id: int | None = None) -> dict[str, Any]:
    site = tx.get(Site, given.site_id)
    if not (own_id and tx.get(Machine, own_id).site_id == site.id):
        require_open(site, "site_id")
    same = select(Machine.id).where(Machine.key == fold(given.name), Machine.site_id == site.id)
    if (other := tx.session.exec(same).first()) and other != own_id:
        said = f"{site.name} already has a machine called {given.name}. Give one of them another name."
        raise Refused(said, "name", see=Named("machine", other))
    return given.model_dump(exclude={"type"}) | {
        "key": fold(given.name),
        "type_id": type_id_of(tx, given.type),
    }


def create(tx: Transaction, given: MachineIn) -> Machine:
    machine = changes.create(tx, Machine(**_values(tx, given)), f"Machine {given.name} added")
    tx.touched_machines.add(machine.id)
    return machine


def add_machine(ctx: Context, given: MachineIn, usage: Usage | None = None) -> int:
    with writing(ctx, Role.MANAGER) as tx:
        machine = create(tx, given)
        if usage and usage.hours_per_week:
            admit.enter(tx, [records.Draft(str(uuid4()), tx.today(machine.site_id), usage, machine.id)])
        return machine.id


def _outdate_stated_hours(tx: Transaction, machine: Machine) -> None:
    meter = histories.load(tx.session, (), [machine.id]).meters[machine.id]
    if meter.hours_per_week:
        stated = max((it for it in meter.records if isinstance(it.detail, Usage)), key=lambda it: it.day)
        moved = SiteChange(outdates=stated.id)
        append.add(tx, [records.Draft(str(uuid4()), tx.today(machine.site_id), moved, machine.id)])


def edit_machine(ctx: Context, machine_id: int, given: MachineIn, seen: int | None = None) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        machine = tx.get(Machine, machine_id)
        was_at, was_called = machine.site_id, machine.name
        changes.edit(tx, machine, _values(tx, given, machine_id), f"Machine {machine.name} edited", seen)
        if machine.site_id != was_at:
            _outdate_stated_hours(tx, machine)
            assignments.put(tx, machine, "")
        fitted = Installation.machine_id == machine_id, col(Installation.removed_on).is_(None)
        for installation in histories.installations(tx.session, *fitted):
            bearing = tx.session.get_one(Bearing, installation.bearing_id)
            changes.edit(
                tx, bearing, {"site_id": machine.site_id}, f"Bearing {bearing.serial} moved with its machine"
            )
            if machine.name != was_called:
                unknown_rings.name_after(tx, bearing, machine.name, installation.position)
        tx.touched_machines.add(machine_id)
