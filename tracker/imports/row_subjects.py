"""Which machine and which bearing a row means."""

from datetime import date

from schemas.errors import NotFound, Refused
from schemas.rows import Place, RecordRow
from schemas.units import day_text
from schemas.values import fold
from tracker.core.lookups import choose_bearing, choose_machine
from tracker.imports.plan import ImportPlan
from tracker.imports.register import Register
from tracker.store.tables import Bearing, Installation, Machine


def machine_named(register: Register, name: str, site: str) -> Machine | None:
    """Find the machine of this name, or else one whose number a spreadsheet has stripped of its zeros."""
    key, found = fold(name), register.named(Machine, name)
    exact = choose_machine(register.tx, [it for it in found if it.key == key], name, site)
    numbered = [it for it in found if key.isdigit() and not register.is_new(it)]
    return exact or choose_machine(register.tx, numbered, name, site)


def registered_machine(register: Register, name: str, site: str) -> Machine:
    if machine := machine_named(register, name, site):
        return machine
    raise NotFound(f"No machine {name} is registered{site and f' at {site}'}.", "machine")


def with_serial(register: Register, serial: str) -> list[Bearing]:
    """Find the bearings with this serial, or else those that match once their leading zeros are dropped."""
    key = fold(serial)
    found = [each for each in register.named(Bearing, serial) if register.tx.actor.sees(each.site_id)]
    exact = [each for each in found if each.key == key]
    return exact or [each for each in found if key.isdigit()]


def note_lost_zeros(plan: ImportPlan, place: Place, written: str, registered: str) -> None:
    if fold(registered) != fold(written):
        plan.warn(place, f"{written} is taken to be {registered}, as nothing else matches.")


def bearing_named(plan: ImportPlan, place: Place, row: RecordRow) -> Bearing:
    register = plan.register

    def was_at(bearing: Bearing, site_id: int) -> bool:
        been_in = (register.get(Machine, each.machine_id) for each in register.installations(bearing))
        return any(machine.site_id == site_id for machine in been_in)

    found = with_serial(register, row.serial)
    if len(serials := sorted({each.serial for each in found if each.key != fold(row.serial)})) > 1:
        raise Refused(f"{row.serial} could be {' or '.join(serials)}. Write it with its zeros.", "serial")
    bearing = choose_bearing(register.tx, found, (row.serial, row.maker, row.site), was_at)
    note_lost_zeros(plan, place, row.serial, bearing.serial)
    return bearing


def only_installation(register: Register, machine: Machine, day: date, position: str) -> Installation:
    """Find the machine's one installation on that day, for a row that names no serial."""
    found = [
        each
        for each in register.installations(machine)
        if each.span[0] <= day <= each.span[1] and (not position or fold(position) == fold(each.position))
    ]
    serials = {each.bearing_id: register.get(Bearing, each.bearing_id).serial for each in found}
    if not found:
        raise Refused(
            f"{machine.name} had no bearing{position and f' at {position}'} on {day_text(day)}.", "machine"
        )
    if len(serials) > 1:
        names = " and ".join(serials.values())
        raise Refused(f"{machine.name} had {names} on {day_text(day)}. Give the serial.", "machine")
    return found[-1]
