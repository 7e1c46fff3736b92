"""Storing a plan: its records unseen, a part at a time, and then all the rest in one short transaction."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from sqlalchemy import delete, update
from sqlalchemy.exc import IntegrityError
from sqlmodel import SQLModel, col

from schemas.accounts import Role
from schemas.errors import Refused, Unavailable
from schemas.limits import Level
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.imports.concurrent_changes import Moment, Overtaken, look_again
from tracker.imports.plan import ImportPlan, Progress
from tracker.imports.register import TABLES
from tracker.services.gate import backlog
from tracker.services.gate.transaction import writing
from tracker.store import batches
from tracker.store.db import bulk
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, Change, ImportBatch, ImportedRow, Setting
from tracker.store.tables.base import table_of

_LIMIT = {"level": Level.BEARING.value, "topic": "limit", "key": ""}


def _register_inserts(plan: ImportPlan) -> list[bulk.Insert]:
    register = plan.register
    rows: dict[type[SQLModel], list[dict[str, Any]]] = {}
    for table in TABLES:
        names = table_of(table).columns.keys()
        rows[table] = [{name: vars(row)[name] for name in names} for row in register.new(table)]
    rows[Setting] = [_LIMIT | {"name": "", "target_id": id_, "value": it} for id_, it in plan.limits.items()]
    rows[Change] = register.unstored[Change]
    return [bulk.prepared(register.tx.session.get_bind().dialect, *each) for each in rows.items()]


def _write_register(tx: Transaction, plan: ImportPlan, inserts: list[bulk.Insert], batch_id: int) -> None:
    register, session = plan.register, tx.session
    for chunk in in_chunks(id_ for id_ in plan.limits if id_ < register.first_new[Bearing]):
        session.exec(delete(Setting).filter_by(**_LIMIT).where(col(Setting.target_id).in_(chunk)))
    for insert in inserts:
        insert.run(session)
    for table in TABLES:
        bulk.skip_used_ids(session.connection(), table_of(table))
    for (table, id_), values in register.edited.items():
        session.connection().execute(update(table_of(table)).where(table_of(table).c.id == id_), values)
    seen = [row | {"batch_id": batch_id} for row in register.unstored[ImportedRow]]
    bulk.prepared(session.get_bind().dialect, ImportedRow, seen).run(session)


def _records(plan: ImportPlan, batch: ImportBatch) -> Iterator[list[bulk.Insert]]:
    tx = plan.register.tx
    return batches.inserts(
        tx.session.get_bind().dialect, plan.lines.items(), tx.author, batch.id, backlog.RECORDS_AT_A_TIME
    )


def _still_ours(tx: Transaction, batch_id: int) -> ImportBatch:
    batch = tx.session.get(ImportBatch, batch_id)
    if batch is None or batch.alive_at is None:
        raise Refused("The import stood still for so long that it was given up. Nothing was imported.")
    batch.alive_at = tx.now
    return batch


def _write_unseen(ctx: Context, plan: ImportPlan, batch: ImportBatch, progress: Progress) -> None:
    done, total = 0, sum(map(len, plan.lines.values()))
    for part in _records(plan, batch):
        ctx.database.give_way()
        with writing(ctx, Role.MANAGER) as tx:
            _still_ours(tx, batch.id)
            for insert in part:
                insert.run(tx.session)
        done += sum(len(insert.rows) for insert in part)
        progress("Storing", done, total)
    ctx.database.give_way()


def _finish(tx: Transaction, plan: ImportPlan, batch: ImportBatch, register: list[bulk.Insert]) -> None:
    try:
        _write_register(tx, plan, register, batch.id)
    except IntegrityError:
        raise Overtaken from None
    batch.stored, batch.alive_at = True, None
    batch.added, batch.register_changes = plan.tally.added, plan.register.undo
    tx.touched_machines |= plan.machines | {id_ for id_, lines in plan.lines.items() if id_ and lines}
    tx.touched_bearings |= {id_ for _, _, id_, _ in plan.lines.get(None, ()) if id_}


def store(
    ctx: Context,
    plan: ImportPlan,
    since: Moment,
    files: str,
    also: Callable[[Transaction], None],
    progress: Progress,
) -> int:
    """`also` is called in the transaction that makes it all count. Returns the batch's id."""
    author, register = plan.register.tx.author, _register_inserts(plan)
    batch = ImportBatch(at=author.at, user_name=author.name, user_id=author.id, files=files, stored=False)
    batch.after_number = since.record
    at_once = sum(map(len, plan.lines.values())) <= backlog.RECORDS_AT_A_TIME // 4
    if not at_once:
        with writing(ctx, Role.MANAGER) as tx:
            batch.alive_at = tx.now
            tx.session.add(batch)
    try:
        if not at_once:
            _write_unseen(ctx, plan, batch, progress)
        # Most of what happened meanwhile is looked at before the lock is taken.
        with ctx.read() as tx:
            since = look_again(tx, plan, since)
        with writing(ctx, Role.MANAGER) as tx:
            look_again(tx, plan, since)
            if at_once:
                tx.session.add(batch)
                tx.session.flush()
                for insert in chain.from_iterable(_records(plan, batch)):
                    insert.run(tx.session)
            _finish(tx, plan, batch if at_once else _still_ours(tx, batch.id), register)
            also(tx)
            backlog.defer(tx)
    except BaseException:
        if not at_once:
            with suppress(Unavailable):
                backlog.sweep(ctx, batch.id)
        raise
    return batch.id
