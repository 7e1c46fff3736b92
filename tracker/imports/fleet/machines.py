"""The machine that a row of the register means, and what the row adds to what is known of it."""

from schemas.errors import Refused
from schemas.register import type_name
from schemas.rows import FleetRow, Place
from schemas.values import fold, fold_designation
from tracker.core.lookups import choose_type
from tracker.imports import row_subjects
from tracker.imports.plan import ImportPlan
from tracker.imports.register import Register
from tracker.store.tables import Machine, MachineType


def _plain(value: object) -> str:
    """A make, serial or year, less what retyping it or a spreadsheet may change."""
    return fold_designation(str(value)).lstrip("0")


def _namesakes(register: Register, row: FleetRow) -> list[Machine]:
    return [it for it in register.named(Machine, row.machine) if register.tx.actor.sees(it.site_id)]


def machine_of(register: Register, row: FleetRow) -> Machine | None:
    """Find the row's machine. One of the same name and serial at another site is it, on its travels."""
    same = (
        it
        for it in _namesakes(register, row)
        if it.serial and _plain(it.serial) == _plain(row.machine_serial)
    )
    return row_subjects.machine_named(register, row.machine, row.site) or next(same, None)


def warn_of_namesakes(plan: ImportPlan, place: Place, row: FleetRow) -> None:
    """Say so where a machine that is about to be added may be one that has moved."""
    register = plan.register
    for it in _namesakes(register, row):
        if not (register.is_new(it) or (it.serial and row.machine_serial)):
            site = register.tx.all_sites[it.site_id].name
            advice = "If it has moved, move it on its page before you import this."
            plan.warn(place, f"{row.machine} is taken to be another machine than the one at {site}. {advice}")


def _type_id(register: Register, name: str) -> int:
    found = choose_type(register.named(MachineType, name), name)
    return (found or register.create(MachineType(name=name, key=fold(name)), f"Machine type {name} added")).id


def describe(plan: ImportPlan, place: Place, row: FleetRow, machine: Machine) -> bool:
    """Fill the gaps in what is known of a machine. Nothing is overruled; a new note joins the old."""
    register, values = plan.register, dict[str, object]()
    row_subjects.note_lost_zeros(plan, place, row.machine, machine.name)
    stated = {"maker": row.machine_maker, "serial": row.machine_serial, "year": row.machine_year}
    for name, value in stated.items():
        if not (held := getattr(machine, name)):
            values[name] = value or held
        elif value and _plain(value) != _plain(held) and name == "serial":
            advice = "Give another machine another name. If the register is wrong, edit it there."
            raise Refused(f"{machine.name} has the serial {held}, not {value}. {advice}", "machine_serial")
        elif value and _plain(value) != _plain(held):
            plan.warn(place, f"The {name} of {machine.name} stays {held}. Its page can change that.")
    if name := type_name(row.machine_maker or machine.maker, row.machine_type):
        if machine.type_id is None:
            values["type_id"] = _type_id(register, name)
        elif _plain(held := register.get(MachineType, machine.type_id).name) not in (
            _plain(name),
            _plain(row.machine_type),
        ):
            plan.warn(place, f"The type of {machine.name} stays {held}. Its page can change that.")
    if fold(row.note) not in fold(machine.note):
        if len(note := f"{machine.note}\n{row.note}".strip()) > 4000:
            raise Refused(f"The note of {machine.name} would be too long. Shorten it on its page.", "note")
        values["note"] = note
    if row.site and fold(site := register.tx.all_sites[machine.site_id].name) != fold(row.site):
        plan.warn(place, f"{machine.name} stays at {site}. If it is now at {row.site}, move it on its page.")
    return register.edit(machine, values, f"Machine {machine.name}: completed from a file")
