"""Other systems list a machine's own serial number beside its name. That is no ring's."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from schemas.errors import Refused
from schemas.records import Clearance
from schemas.rows import Place, RecordRow
from schemas.values import fold
from tracker.imports.plan import ImportPlan
from tracker.imports.row_subjects import machine_named, with_serial

Placed = tuple[Place, RecordRow]


def without_machine_serials(
    plan: ImportPlan, rows: Sequence[Placed], loose: Collection[tuple[str, str]]
) -> Sequence[Placed]:
    """In these files and sheets, drop the serials that are machines', so that the name finds the ring.

    Work takes it for one if no serial of its table is a ring's. A clearance needs the machine to have that
    serial, since another ring's figures would hide this one's wear.
    """
    named = {(it.file, it.sheet, row.serial) for it, row in rows if row.serial} if loose else ()
    of_rings = {(file, sheet) for file, sheet, serial in named if with_serial(plan.register, serial)}
    if not (tables := set(loose) - of_rings):
        return rows
    kept, told = [], set()
    for place, row in rows:
        with suppress(Refused):
            is_open = (place.file, place.sheet) in tables and row.serial
            if is_open and (machine := machine_named(plan.register, row.machine, row.site)):
                is_work = type(row.detail) is not Clearance
                if fold(machine.serial) == fold(row.serial) if machine.serial else is_work:
                    row = row._replace(serial="")
                    told.add(place._replace(row=0, column=""))
        kept.append((place, row))
    for table in sorted(told):
        plan.warn(table, "No ring has any of these serials, so they are taken to be the machines' own.")
    return kept
