"""Taking a whole import back. Its records become withdrawn versions, and the change log has the rest."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date
from typing import Any

from sqlalchemy import delete
from sqlmodel import col, func, select

from schemas.accounts import Role
from schemas.admission import Cause
from schemas.errors import NotFound, Refused
from schemas.limits import Level, LimitSetting
from schemas.records import Explained
from schemas.units import counted
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.imports.limits import as_json
from tracker.imports.second_try.edited_rows import COPY
from tracker.imports.second_try.repeated_rows import hand_on
from tracker.imports.second_try.unused_register import added_by, has_leftovers, take_back
from tracker.rules.hours.readings import new_contradictions
from tracker.services.gate import admit, backlog, changes, kept_alarms
from tracker.services.gate.transaction import alarms_told, writing
from tracker.services.register import installations, settings
from tracker.store import histories, import_batches, records
from tracker.store import settings as stored_settings
from tracker.store.tables import (
    Bearing,
    BearingModel,
    ImportBatch,
    ImportedRow,
    Installation,
    Machine,
    MachineType,
    Record,
    Setting,
    Site,
)

_MOST_NAMED = 3
_log = logging.getLogger(__name__)


def withdrawable(tx: Transaction, batch_id: int) -> ImportBatch:
    batch = tx.session.get(ImportBatch, batch_id) if 0 < batch_id < 2**31 else None
    if not (
        batch
        and (batch.stored or batch.withdrawn_at)
        and (tx.actor.site_ids is None or batch.user_id == tx.actor.id)
    ):
        raise NotFound("There is no such import of yours.")
    if batch.withdrawn_at and not has_leftovers(tx, batch):
        raise Refused("This import is already withdrawn.")
    others = col(Record.kind).not_in(["reading", "work", "clearance"]) & (col(Record.cause) == Cause.CARRIED)
    if tx.session.exec(select(Record.id).where(*import_batches.records_of(batch), others).limit(1)).first():
        _check_whole_workbook(tx, batch)
    return batch


def _check_whole_workbook(tx: Transaction, batch: ImportBatch) -> None:
    """Findings and decisions go only with their bearings, or a ring that stays would lose its warnings."""
    if batch.withdrawn_at:
        return
    holds = "This workbook holds more than readings, work and clearances"
    # Only there are its alarms lifted. On the pages they would keep its rings, stripped of their history.
    if tx.actor.id is not None:
        raise Refused(f"{holds}, so it is withdrawn on the server: slewtrack withdraw-import {batch.id}.")
    if not any(added_by(batch.register_changes)[table] for table in (Machine, Bearing)):
        raise Refused(f"{holds}, and an earlier release imported it, so it cannot be withdrawn.")
    since = col(Record.number) > batch.after_number, col(Record.batch_id).is_distinct_from(batch.id)
    live = col(Record.current), ~col(Record.withdrawn), records.VISIBLE, Record.kind != "kept_alarm"
    if tx.session.exec(select(Record.id).where(*since, *live).limit(1)).first():
        raise Refused(f"{holds}, and other records were added since. Withdraw those first.")


def _withdraw_records(tx: Transaction, batch: ImportBatch, reason: str) -> int:
    if batch.withdrawn_at:
        return 0
    live = *import_batches.records_of(batch), col(Record.current), ~col(Record.withdrawn)
    subjects = col(Record.machine_id), col(Record.bearing_id)
    counts = tx.session.exec(select(*subjects, func.count()).where(*live).group_by(*subjects)).all()
    for machine_id, bearing_id, _ in counts:
        if machine_id:
            tx.touched_machines.add(tx.get(Machine, machine_id).id)
        elif bearing_id:
            tx.touched_bearings.add(tx.get(Bearing, bearing_id).id)
    backlog.begin_withdrawal(tx, batch, reason)
    return sum(count for _, _, count in counts)


def _undo_corrections(tx: Transaction, batch: ImportBatch, reason: str) -> int:
    """Give the records that it corrected their former values, unless someone has changed them since."""
    undone = 0
    for table, id_, before, after in reversed(batch.register_changes):
        is_record = table in ("record", COPY)
        versions = {it.version: it for it in records.versions(tx.session, id_)} if is_record else {}
        if versions and max(versions) == after and versions[after].batch_id != batch.id:
            if table == COPY and tx.session.get_one(ImportBatch, versions[after].batch_id).withdrawn_at:
                continue
            admit.amend(tx, [(versions[after], records.draft_of(versions[before]))], reason, confirmed=True)
            undone += table != COPY
    return undone


def _put_back(
    tx: Transaction, row: Machine | Bearing | Installation, before: Any, after: Any, reason: str
) -> None:
    """Undo an import's edit of a row, unless someone has changed those values since."""
    was, now = (
        {name: date.fromisoformat(it) if it and name.endswith("_on") else it for name, it in each.items()}
        for each in (before, after)
    )
    if any(getattr(row, name) != value for name, value in now.items()):
        return
    if isinstance(row, Installation):
        if not row.withdrawn:
            installations.update(tx, row, was, "import withdrawn", reason=reason)
        return
    if isinstance(row, Machine):
        if tx.session.exec(select(Machine.id).filter_by(key=was.get("key"), site_id=row.site_id)).first():
            return
        changes.edit(tx, row, was, f"Machine {row.name} edited", reason=reason)
        tx.touched_machines.add(row.id)
        return
    name = {"key": was.get("key", row.key), "maker_key": was.get("maker_key", row.maker_key)}
    if tx.session.exec(select(Bearing.id).filter_by(**name)).first() not in (None, row.id):
        return
    changes.edit(tx, row, was, f"Bearing {row.serial} edited", reason=reason)
    tx.touched_bearings.add(row.id)


def _put_limit_back(tx: Transaction, bearing_id: int, before: str | None, after: str) -> None:
    held = stored_settings.load(tx.session, {Level.BEARING: [bearing_id]}).values()
    if any(as_json(each.limits.get(None)) == after for each in held):
        limit = LimitSetting.model_validate_json(before) if before else None
        settings.put(tx, Level.BEARING, bearing_id, "limit", "", limit)


def _take_setting_back(tx: Transaction, id_: int, value: str, kept: set[int]) -> None:
    """Clear a setting that a workbook brought. While any of its rings stays, so does what it may inherit."""
    if (row := tx.session.get(Setting, id_)) and row.value == value:
        level = Level(row.level)
        if row.target_id not in kept if level is Level.BEARING else not kept:
            settings.put(tx, level, row.target_id, row.topic, row.name, None)


def _is_still_there(tx: Transaction, table: str, id_: Any, before: Any) -> bool:
    """Tell whether an entry's rows exist. Withdrawing another import may have removed them."""
    tables: dict[str, Any] = {"installation": Installation, "bearing": Bearing, "machine": Machine}
    named: dict[str, Any] = {"site_id": Site, "model_id": BearingModel, "type_id": MachineType}
    was = before if isinstance(before, dict) else {}
    rows = [(tables[table], id_)] if table in tables else []
    return all(tx.session.get(*it) for it in rows + [(named[it], was[it]) for it in named if was.get(it)])


def _withdraw_register(tx: Transaction, batch: ImportBatch, reason: str) -> list[str]:
    notes, kept = [], set[int]()
    entries = [it for it in batch.register_changes if _is_still_there(tx, *it[:3])]
    for table, id_, before, _ in entries:
        if table == "installation" and before is None and not (row := tx.get(Installation, id_)).withdrawn:
            if records.live(tx.session, Record.bearing_id == row.bearing_id, Record.installation_id == id_):
                kept.add(row.bearing_id)
                serial, machine = (
                    tx.session.get_one(Bearing, row.bearing_id).serial,
                    tx.get(Machine, row.machine_id),
                )
                notes.append(f"{serial} stays in {machine.name}, with its limit: other records rest on it.")
            else:
                installations.withdraw(tx, row, reason)
    for table, id_, before, after in reversed(entries):
        if table == "setting" and id_ not in kept:
            _put_limit_back(tx, id_, before, after)
        elif table == "workbook setting":
            _take_setting_back(tx, id_, after, kept)
        elif table == "machine" and before:
            _put_back(tx, tx.get(Machine, id_), before, after, reason)
        elif table == "bearing" and before and id_ not in kept:
            _put_back(tx, tx.get(Bearing, id_), before, after, reason)
        elif table == "installation" and before:
            row = tx.get(Installation, id_)
            try:
                _put_back(tx, row, before, after, reason)
            except Refused as error:
                serial = tx.session.get_one(Bearing, row.bearing_id).serial
                raise Refused(f"The removal of {serial} cannot be taken back. {error}") from None
    more = [f"In all, {len(notes):,} bearings stay in their machines."] if notes[_MOST_NAMED:] else []
    return notes[:_MOST_NAMED] + more


def _additions(batch: ImportBatch) -> list[list[Any]]:
    """Return what is left to undo of a withdrawn import: the rows that it added, and their limits."""
    rings = added_by(batch.register_changes)[Bearing]
    return [it for it in batch.register_changes if not it[2] and (it[0] != "setting" or it[1] in rings)]


def withdraw_import(ctx: Context, batch_id: int, reason: str) -> list[str]:
    """Withdraw an import, and return sentences that say what was done and what had to stay."""
    reason = Explained(reason=reason).reason
    with writing(ctx, Role.MANAGER) as tx, ExitStack() as guards:
        batch = withdrawable(tx, batch_id)
        tx.batch_id = batch.id
        if batch.withdrawn_at:
            batch.register_changes = _additions(batch)
        handed_on = hand_on(tx, batch)
        undone = _undo_corrections(tx, batch, reason)
        ours = import_batches.records_of(batch)
        # Later readings stand on a replaced meter; a plain reading holds nothing up.
        replaced = select(Record.machine_id).where(*ours, col(Record.detail).contains('"old_meter"'))
        for machine_id in filter(None, set(tx.session.exec(replaced))):
            guards.enter_context(_meter_kept(tx, machine_id))
        count = _withdraw_records(tx, batch, reason)
        done = [f"Withdrew {counted(count, 'record')}."] if count else []
        done += [f"Undid {counted(undone, 'correction')}."] if undone else []
        notes = [f"Kept {counted(it, 'row')} that import {id_} has too." for id_, it in handed_on.items()]
        notes += _withdraw_register(tx, batch, reason)
        guards.close()
        if tx.actor.id is None:
            kept_alarms.lift_raised_by(tx, batch, reason)
        tx.session.exec(delete(ImportedRow).where(col(ImportedRow.batch_id) == batch.id))
        backlog.defer(tx)
    alarms = alarms_told(tx, backlog.work_through(ctx))
    backlog.finish_withdrawals(ctx)
    # Only now is it known which alarms stay, and with them their bearings.
    gone, kept = take_back(ctx, batch_id, reason)
    done = done + gone or ["No record, machine or bearing had to go."]
    kept += ["Withdraw this import again once what was kept is no longer used."] if kept else []
    _log.info("%s withdrew import %d. %s", ctx.actor.email or ctx.actor.name, batch_id, done[0])
    return done + notes + kept + alarms


@contextmanager
def _meter_kept(tx: Transaction, machine_id: int) -> Iterator[None]:
    before = histories.accepted_meter_values(tx.session, machine_id)
    yield
    for clash in new_contradictions(before, histories.accepted_meter_values(tx.session, machine_id)):
        name = tx.get(Machine, machine_id).name
        raise Refused(
            f"Other readings of {name} rest on a meter replacement in this import. Without it, "
            f"{clash.explain(clash.later)} Withdraw those readings first."
        )
