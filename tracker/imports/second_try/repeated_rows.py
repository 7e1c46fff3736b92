"""Rows that an earlier import had too: they belong to each file that holds them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

from sqlmodel import col, select

from schemas.errors import Refused
from schemas.rows import FleetRow, Place
from tracker.core.transaction import Transaction
from tracker.imports import row_subjects
from tracker.imports.fleet.machines import machine_of
from tracker.imports.limits import ImportedLimits, as_json
from tracker.imports.plan import ImportPlan
from tracker.services.gate import append
from tracker.store import import_batches, imported_files
from tracker.store.imported_files import register_key
from tracker.store.tables import Bearing, ImportBatch, Installation, Record

_FIELDS = {"installed": "installed_on", "removed": "removed_on", "machine_type": "type_id"}
_FIELDS |= {"wear_limit_mm": "limit", "clearance_limit_mm": "limit", "machine_maker": "maker"}
_FIELDS |= {"machine_serial": "serial", "machine_year": "year"}


def _installation_of(plan: ImportPlan, row: FleetRow) -> Installation | None:
    register = plan.register
    try:
        machine = machine_of(register, row)
    except Refused:
        return None
    found = register.installations(machine) if machine else []
    if row.serial:
        ids = {each.id for each in row_subjects.with_serial(register, row.serial)}
        found = [it for it in found if it.bearing_id in ids]
    elif row.position:
        found = [it for it in found if it.position == row.position]
    return next((it for it in found if it.installed_on == row.installed), found[-1] if found else None)


def note_register(plan: ImportPlan, rows: Sequence[tuple[Place, FleetRow]]) -> None:
    """Note what the rows name, and let an old row overrule what another import has set since.

    What was set by hand stays, since the same row again must not undo an edit.
    """
    register = plan.register
    limits: dict[int, tuple[Place, FleetRow]] = {}
    hours: dict[int, tuple[Place, float]] = {}
    for place, row in rows:
        if not (fitted := _installation_of(plan, row)):
            continue
        stated = [_FIELDS.get(name, name) for name, value in row if value not in (None, "")]
        named = {"installation": fitted.id, "machine": fitted.machine_id}
        for table, id_ in (named | dict.fromkeys(("bearing", "setting"), fitted.bearing_id)).items():
            plan.named[place.file].setdefault(register_key(table, id_), []).extend(stated)
        if not register.is_new(fitted):
            plan.known_files.add(place.file)
        bearing = register.get(Bearing, fitted.bearing_id)
        if "limit" in stated:
            limits[bearing.id] = place, row
        if row.prior_hours is not None and register.installations(bearing)[0] is fitted:
            hours[bearing.id] = place, row.prior_hours

    @cache
    def imported() -> dict[tuple[str, int], list[Any]]:
        found = defaultdict(list)
        query = select(ImportBatch.register_changes).where(col(ImportBatch.withdrawn_at).is_(None))
        for entries in register.tx.session.exec(query):
            for table, id_, _, after in entries:
                found[table, id_].append(after or {})
        return found

    held, changed = ImportedLimits(plan) if limits else None, set[int]()
    for id_, (place, row) in limits.items():
        if held and id_ not in plan.limits and (limit := held.other_than(row, id_)):
            if as_json(limit) in imported()["setting", id_]:
                held.put(place, row, register.get(Bearing, id_))
                changed.add(id_)
            else:
                plan.warn(place, f"The limit was set by hand to {limit}, and stays. Change it on its page.")
    for id_, (_, prior_hours) in hours.items():
        now = (bearing := register.get(Bearing, id_)).prior_hours
        if now != prior_hours and any(it.get("prior_hours") == now for it in imported()["bearing", id_]):
            register.edit(bearing, {"prior_hours": prior_hours}, f"Bearing {bearing.serial} edited")
            changed.add(id_)
    for id_ in changed:
        plan.machines.update(it.machine_id for it in register.installations(register.get(Bearing, id_)))
    plan.tally.bearings += len(changed)
    plan.tally.already_there -= min(len(changed), plan.tally.already_there)


def _is_repeated(entry: list[Any], contents: imported_files.FileContents, versions: set[Any]) -> bool:
    table, id_, before, after = entry
    if table == Record.__tablename__:
        return (id_, after) in versions
    if (stated := contents.register.get(register_key(table, id_))) is None:
        return False
    return "limit" in stated if table == "setting" else not before or not after.keys().isdisjoint(stated)


def hand_on(tx: Transaction, batch: ImportBatch) -> dict[int, int]:
    """Give what later imports repeated to the first of them. Returns how many rows each has been given."""
    given: dict[int, int] = defaultdict(int)
    own: set[str] | None = None
    for heir, contents in imported_files.later_than(tx.session, batch):
        if own is None:
            own = set(tx.session.exec(select(Record.id).where(*import_batches.records_of(batch))))
        ids = own.intersection(contents.uncorrected.get(id_, id_) for id_, _ in contents.records)
        own -= ids
        append.hand_on(tx, ids, batch, heir)
        versions, entries = set(contents.records), batch.register_changes
        theirs = [it for it in entries if _is_repeated(it, contents, versions)]
        batch.register_changes = [it for it in entries if not _is_repeated(it, contents, versions)]
        # Sites, types and models stay while they are used, so whichever import goes last removes them.
        shared = [it for it in entries if theirs and it[0] in ("site", "machine_type", "bearing_model")]
        heir.register_changes = [*shared, *theirs, *heir.register_changes]
        given[heir.id] += len(ids) + sum(it[0] == "installation" for it in theirs)
    return {id_: count for id_, count in given.items() if count}
