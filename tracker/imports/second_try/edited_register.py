"""Rows of a register whose machine's name or whose installation was edited since the last such file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from sqlmodel import col, select

from schemas.errors import Refused
from schemas.rows import FleetRow, Place, Problem
from schemas.unknown_rings import unknown_serial
from schemas.values import fold
from tracker.core.transaction import Transaction
from tracker.imports import row_subjects
from tracker.imports.fleet.machines import machine_of
from tracker.imports.plan import ImportPlan
from tracker.imports.register import Register
from tracker.imports.register_rows import fingerprint_of
from tracker.imports.second_try.edited_rows import REMEDY
from tracker.store import imported_files
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, ImportedRow, Installation, Machine

Placed = Sequence[tuple[Place, FleetRow]]
_STATED = {"installed": "installed_on", "removed": "removed_on"}
_STATED |= {name: name for name in ("meter_at_install", "meter_at_removal", "removal_cause")}


def last_machines(tx: Transaction, rows: Placed) -> dict[str, dict[int, str]]:
    """Return by file the ids and names of the machines that the last file of its name had."""
    found: dict[str, dict[int, str]] = defaultdict(dict)
    for file in {place.file for place, _ in rows}:
        for ids in in_chunks(imported_files.last_machines(tx.session, file)):
            query = select(Machine.id, Machine.name, Machine.site_id).where(col(Machine.id).in_(ids))
            found[file] |= {id_: name for id_, name, site in tx.session.exec(query) if tx.actor.sees(site)}
    return found


def _machine(register: Register, row: FleetRow) -> Machine | None:
    try:
        return machine_of(register, row)
    except Refused:
        return None


def _fittings(register: Register, row: FleetRow, machine: Machine) -> list[Installation]:
    rings = {it.id for it in row_subjects.with_serial(register, row.serial)}
    every = register.installations(machine)
    return [it for it in every if (it.bearing_id in rings if row.serial else not it.removed_on)]


def _is_renamed(register: Register, row: FleetRow, machine: Machine) -> bool:
    """Tell by its own serial, or by a ring that went in on the same day. A ring alone may have moved."""
    if row.machine_serial and machine.serial:
        return fold(row.machine_serial) == fold(machine.serial)
    days = (it.installed_on for it in _fittings(register, row, machine))
    return bool(row.serial and row.installed) and row.installed in days


def _edits(
    plan: ImportPlan, rows: Placed, last: dict[int, str]
) -> Iterator[tuple[Place, Machine | Installation, dict[str, Any]]]:
    register = plan.register
    found = [(place, row, _machine(register, row)) for place, row in rows]
    named = {machine.id for *_, machine in found if machine}
    gone = [register.get(Machine, id_) for id_ in sorted(last.keys() - named)]
    days = {(machine.id, fold(row.serial), row.installed) for _, row, machine in found if machine}
    for place, row, machine in found:
        if not (machine or register.named(Machine, row.machine)):
            if len(same := [it for it in gone if _is_renamed(register, row, it)]) == 1:
                gone.remove(same[0])
                yield place, same[0], {"name": row.machine, "key": fold(row.machine)}
        elif machine and machine.id in last:
            # An installation that another row still has, or that lies at another time, is not this row's.
            here = [
                it
                for it in _fittings(register, row, machine)
                if it.installed_on == row.installed
                or (
                    (machine.id, fold(row.serial), it.installed_on) not in days
                    and (row.installed or date.min) < it.span[1]
                    and it.span[0] < (row.removed or date.max)
                    and row.serial
                )
            ]
            stated = {name: it for cell, name in _STATED.items() if (it := getattr(row, cell)) is not None}
            for fitted in here if len(here) == 1 else ():
                if values := {k: it for k, it in stated.items() if getattr(fitted, k) not in (None, it)}:
                    yield place, fitted, values
    if gone and named and any(machine is None for *_, machine in found):
        names = ", ".join(it.name for it in gone[:5]) + (", …" if gone[5:] else "")
        advice = "If a new row is one of them under another name, rename it on its page before you import."
        plan.warn(Place(rows[0][0].file), f"The file no longer has {names}. {advice}")


def _correct(plan: ImportPlan, place: Place, row: Machine | Installation, values: dict[str, Any]) -> None:
    register = plan.register
    if isinstance(row, Machine):
        plan.machines.add(row.id)
        for it in register.installations(row):
            ring, serial = register.get(Bearing, it.bearing_id), unknown_serial(values["name"], it.position)
            is_named_after_it = ring.serial == unknown_serial(row.name, it.position)
            if (
                is_named_after_it
                and not register.tx.session.exec(select(Bearing.id).filter_by(key=fold(serial))).first()
            ):
                register.edit(ring, {"serial": serial, "key": fold(serial)}, f"Bearing {ring.serial} edited")
        register.edit(row, values, f"Machine {row.name} edited")
    else:
        ring, machine = register.get(Bearing, row.bearing_id), register.get(Machine, row.machine_id)
        plan.machines.add(machine.id)
        plan.places |= {(row.id, name): place for name in ("meter_at_install", "meter_at_removal")}
        register.edit(row, values, f"Bearing {ring.serial} in {machine.name}: corrected from a file")
    plan.tally.corrected += 1
    # The row itself will find that the register agrees with it.
    plan.tally.already_there -= 1


def correct_register(
    plan: ImportPlan, rows: Placed, used: Placed, last: dict[str, dict[int, str]]
) -> set[Place]:
    """With `update`, correct the register from the `used` rows. Returns the edits that correct nothing.

    The corrected installations are checked when their rows are added, as any other is.
    """
    left, usable, by_place = set[Place](), dict(used), dict(rows)
    for file, machines in last.items():
        for place, held, values in list(_edits(plan, [it for it in rows if it[0].file == file], machines)):
            # A row that was imported before is no edit, and must not undo one that was made by hand.
            if plan.register.tx.session.get(ImportedRow, fingerprint_of(by_place[place])):
                continue
            plan.tally.edited += 1
            was = ", ".join(f"{k.replace('_', ' ')} {getattr(held, k)}" for k in values if k != "key")
            if not plan.update:
                left.add(place)
                # Otherwise the machine would be there twice, which no later update could mend.
                if isinstance(held, Machine) and place in usable and not usable[place].serial:
                    plan.problems.append(Problem(place, f"{held.name} has this machine's serial."))
                plan.warn(place, f"This row was edited, but the register keeps its {was}. {REMEDY}")
            elif place in usable:
                plan.warn(place, f"This row corrects the register, which had: {was}.")
                _correct(plan, place, held, values)
    return left
