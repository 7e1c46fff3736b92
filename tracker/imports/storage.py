"""Storing a checked import, all or nothing, without keeping other writers waiting.

Its records are appended in short transactions, hidden because their batch is not yet marked as stored.
One last transaction adds the register's rows and marks the batch, and so shows everything at once.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count

from sqlalchemy import delete, update
from sqlalchemy.exc import IntegrityError
from sqlmodel import col

from reports.fitting_words import resembles_in_words
from schemas.accounts import Role
from schemas.errors import Refused, Unavailable
from schemas.limits import Level
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.imports.concurrent_changes import Moment, Overtaken, recheck_plan
from tracker.imports.plan import ImportPlan, PlacedRow, Progress
from tracker.imports.register import TABLES
from tracker.imports.second_try.edited_rows import correct_records
from tracker.services.gate import append, backlog, fitting
from tracker.services.gate.transaction import alarms_told, rehearsing, writing
from tracker.store import imported_files, records
from tracker.store.db import bulk
from tracker.store.db.database import in_chunks
from tracker.store.imported_files import FileContents
from tracker.store.tables import Bearing, Change, ImportBatch, ImportedFile, ImportedRow, Setting
from tracker.store.tables.base import table_of

_LIMIT = {"level": Level.BEARING.value, "topic": "limit", "key": ""}


def _new_rows(plan: ImportPlan) -> Iterator[tuple[int | None, PlacedRow, str]]:
    """Yield each row that adds a record, with its machine and the record's id."""
    # Ids in order go to the end of their index, where random ones would touch every page of it.
    numbers = count(1)
    for machine_id, rows in plan.records.items():
        for placed in rows:
            if not plan.corrects(placed):
                yield machine_id, placed, f"{plan.id_prefix}{next(numbers):012x}"


def _contents(plan: ImportPlan) -> dict[str, bytes]:
    """Pack what each file holds, for the next file of its name and for withdrawing an earlier import."""
    held = [*plan.repeats, *((placed, (id_, 1)) for _, placed, id_ in _new_rows(plan))]
    corrected = ((it, plan.corrects(it)) for rows in plan.records.values() for it in rows)
    held += [(it, (edit.now.id, edit.now.version + 1)) for it, edit in corrected if edit]
    files = defaultdict(FileContents, {name: FileContents(register=it) for name, it in plan.named.items()})
    for placed, source in sorted(held, key=lambda it: (it[0].place.sheet, it[0].place.row)):
        contents, old = files[placed.place.file], None if plan.update else placed.edit
        contents.records.append(old.imported.source if old else source)
        if old:
            contents.uncorrected[old.now.id] = source[0]
    return {name: imported_files.pack(contents) for name, contents in files.items()}


def _drafts(plan: ImportPlan, batch_id: int) -> Iterator[records.Draft]:
    for machine_id, (_, row, bearing_id, installation_id, _), id_ in _new_rows(plan):
        yield records.Draft(
            id=id_,
            day=row.date,
            detail=row.detail,
            machine_id=machine_id,
            bearing_id=bearing_id,
            installation_id=installation_id,
            meter=row.meter,
            done_by=row.by,
            note=row.note,
            batch_id=batch_id,
        )


def _keep_alive(tx: Transaction, batch_id: int) -> ImportBatch:
    """Note that the import is still writing, so that `backlog.sweep` leaves its records alone."""
    batch = tx.session.get(ImportBatch, batch_id)
    if batch is None or batch.alive_at is None:
        raise Refused("The import stood still for so long that it was given up. Nothing was imported.")
    batch.alive_at = tx.now
    return batch


def _append_hidden(ctx: Context, plan: ImportPlan, batch_id: int, progress: Progress) -> None:
    done, total = 0, sum(map(len, plan.records.values()))
    for drafts in in_chunks(_drafts(plan, batch_id), backlog.RECORDS_AT_A_TIME):
        with writing(ctx, Role.MANAGER) as tx:
            _keep_alive(tx, batch_id)
            append.add_hidden(tx, drafts, plan.register.tx.author)
        done += len(drafts)
        progress("Storing", done, total)
        ctx.database.give_way()


def _write_register(tx: Transaction, plan: ImportPlan, batch_id: int) -> None:
    register, session = plan.register, tx.session
    for table in TABLES:
        names = table_of(table).columns.keys()
        rows = [{name: vars(row)[name] for name in names} for row in register.new(table)]
        bulk.insert_rows(session, table, rows)
        bulk.skip_used_ids(session.connection(), table_of(table))
    for (table, id_), values in register.edited.items():
        session.connection().execute(update(table_of(table)).where(table_of(table).c.id == id_), values)
    for chunk in in_chunks(id_ for id_ in plan.limits if id_ < register.first_new[Bearing]):
        session.exec(delete(Setting).filter_by(**_LIMIT).where(col(Setting.target_id).in_(chunk)))
    limits = [_LIMIT | {"name": "", "target_id": id_, "value": limit} for id_, limit in plan.limits.items()]
    bulk.insert_rows(session, Setting, limits)
    bulk.insert_rows(session, Change, register.change_log)
    seen = [{"fingerprint": fingerprint, "batch_id": batch_id} for fingerprint in plan.fingerprints]
    bulk.insert_rows(session, ImportedRow, seen)


def _reveal(tx: Transaction, plan: ImportPlan, batch_id: int) -> None:
    batch, unfit_before = _keep_alive(tx, batch_id), fitting.unfit_twins(tx)
    try:
        _write_register(tx, plan, batch_id)
    except IntegrityError:
        raise Overtaken from None
    batch.stored, batch.alive_at, tx.batch_id = True, None, batch.id
    batch.added, batch.register_changes = (
        plan.tally.changed,
        [*plan.register.undo, *correct_records(tx, plan)],
    )
    tx.touched_machines |= plan.machines | {id_ for id_, rows in plan.records.items() if id_ and rows}
    tx.touched_bearings |= {row.bearing_id for row in plan.records.get(None, ()) if row.bearing_id}
    for it in fitting.doubt_successors(tx, plan.register.first_new[Bearing], unfit_before):
        if tx.actor.sees(it.site_id):
            plan.tally.warnings.append(f"{it.serial}: {resembles_in_words(it.resembles)}")


def store(
    ctx: Context,
    plan: ImportPlan,
    since: Moment,
    files: str,
    on_success: Callable[[Transaction], None],
    progress: Progress,
) -> Transaction:
    """Store the plan, and return the last transaction, within which `on_success` is called."""
    author = plan.register.tx.author
    batch = ImportBatch(at=author.at, user_name=author.name, user_id=author.id, files=files, stored=False)
    with writing(ctx, Role.MANAGER) as tx:
        batch.after_number, batch.alive_at = since.record, tx.now
        tx.session.add(batch)
    try:
        _append_hidden(ctx, plan, batch.id, progress)
        contents = _contents(plan)
        # Most of what others wrote meanwhile is checked before the lock is taken.
        with ctx.read() as tx:
            since = recheck_plan(tx, plan, since)
        with writing(ctx, Role.MANAGER) as tx:
            recheck_plan(tx, plan, since)
            _reveal(tx, plan, batch.id)
            tx.session.add_all(
                ImportedFile(batch_id=batch.id, name=name, contents=it) for name, it in contents.items()
            )
            on_success(tx)
            backlog.defer(tx)
    except BaseException:
        with suppress(Unavailable):
            backlog.sweep(ctx, batch.id)
        raise
    plan.tally.batch_id = batch.id
    return tx


def rehearse(ctx: Context, plan: ImportPlan) -> list[str]:
    """Say what the plan would do to alarms, if it is small enough to try and roll back in a moment."""
    subjects = max(len({*plan.records, *plan.machines}), plan.tally.bearings)
    if subjects > backlog.MOST_AT_ONCE or plan.tally.changed > backlog.RECORDS_AT_A_TIME:
        return []
    with suppress(Overtaken, Unavailable):
        with rehearsing(ctx, Role.MANAGER) as tx:
            batch = ImportBatch(
                at=tx.now, user_name=tx.actor.name, user_id=tx.actor.id, files="", alive_at=tx.now
            )
            tx.session.add(batch)
            tx.session.flush()
            append.add_hidden(tx, _drafts(plan, batch.id), tx.author)
            _reveal(tx, plan, batch.id)
        return alarms_told(tx)
    return []
