"""Work too large for one transaction: renewing summaries, and withdrawing or clearing up an import."""

from collections.abc import Callable
from datetime import timedelta
from time import monotonic

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.alarms import AlarmEffect
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import derive
from tracker.services.gate.origin import origin_of
from tracker.store import record_writes
from tracker.store.db import bulk
from tracker.store.records import ARCHIVE
from tracker.store.summaries import placeholders
from tracker.store.summaries.stale import count_stale
from tracker.store.tables import AlarmRow, ImportBatch, StaleSummary

MOST_AT_ONCE = 25
"""How many machines or bearings an import may work out in its own transaction."""
AT_A_TIME = 25
RECORDS_AT_A_TIME = 5000
GIVE_UP_AFTER = timedelta(minutes=10)
HOLD_LOCK_S = 0.15


def defer(tx: Transaction) -> None:
    """Mark the summaries of what the transaction touched as stale for `work_through`, unless they are few.

    Where its author is there to be told, the bearings that have one are still worked out at once.
    """
    if max(len(tx.touched_machines), len(tx.touched_bearings)) <= MOST_AT_ONCE:
        return
    machines, bearings = derive.take_touched(tx)
    if tx.is_attended:
        alarmed = select(AlarmRow.bearing_id).where(
            col(AlarmRow.open_from) <= tx.now.date() + timedelta(days=1)
        )
        tx.touched_bearings = bearings & set(tx.session.exec(alarmed))
    subjects: list[tuple[int | None, int | None]] = [(id_, None) for id_ in sorted(machines)]
    subjects += [(None, id_) for id_ in sorted(bearings - tx.touched_bearings)]
    origin = origin_of(tx).model_dump_json()
    rows = [{"machine_id": machine, "bearing_id": bearing, "origin": origin} for machine, bearing in subjects]
    bulk.insert_rows(tx.session, StaleSummary, rows)
    placeholders.add(tx.session)


def _renew_some(tx: Transaction) -> bool:
    rows = tx.session.exec(select(StaleSummary).order_by(col(StaleSummary.id)).limit(AT_A_TIME)).all()
    tx.touched_machines = {row.machine_id for row in rows if row.machine_id}
    tx.touched_bearings = {row.bearing_id for row in rows if row.bearing_id}
    derive.update_summaries(tx)
    return bool(rows)


def work_through(
    ctx: Context, progress: Callable[[int, int], None] = lambda done, total: None
) -> set[AlarmEffect]:
    """Renew the stale summaries in short transactions. Several processes may do so at once."""
    with ctx.read() as tx:
        total = left = count_stale(tx.session)
    effects: set[AlarmEffect] = set()
    while left:
        with ctx.write(Role.MANAGER) as tx:
            until = monotonic() + HOLD_LOCK_S
            while _renew_some(tx) and monotonic() < until:
                pass
            left = count_stale(tx.session)
        effects |= {it for it in tx.alarm_effects if ctx.actor.sees(it.site_id)}
        progress(max(0, total - left), total)
        if left:
            ctx.database.give_way()
    return effects


def begin_withdrawal(tx: Transaction, batch: ImportBatch, reason: str) -> None:
    """Make an import's records stop counting, and withdraw as many as one transaction may."""
    batch.stored, batch.reason = False, reason
    batch.withdrawn_by, batch.withdrawn_by_id, batch.withdrawn_at = tx.author
    record_writes.withdraw_some(tx.session, batch, RECORDS_AT_A_TIME)


def finish_withdrawals(ctx: Context) -> None:
    """A withdrawn import stops counting at once. Its records get their withdrawn versions here."""
    unfinished = select(ImportBatch).where(
        ~col(ImportBatch.stored), col(ImportBatch.withdrawn_at).is_not(None)
    )
    reached: dict[int, int] = {}
    while True:
        with ctx.read() as tx:
            if not tx.session.exec(unfinished).first():
                return
        ctx.database.give_way()
        with ctx.write(Role.MANAGER) as tx:
            for batch in tx.session.exec(unfinished.limit(1)).all():
                reached[batch.id] = record_writes.withdraw_some(
                    tx.session, batch, RECORDS_AT_A_TIME, reached.get(batch.id, 0)
                )


def sweep(ctx: Context, broken_id: int | None = None) -> None:
    """Delete the hidden records of this import, and of any that has stopped writing."""
    alive_at = col(ImportBatch.alive_at)
    hidden = ~col(ImportBatch.stored) & col(ImportBatch.withdrawn_at).is_(None)
    hidden &= col(ImportBatch.id) != ARCHIVE
    dead = hidden & (
        alive_at.is_(None) | (alive_at < ctx.clock() - GIVE_UP_AFTER) | (col(ImportBatch.id) == broken_id)
    )
    while True:
        with ctx.read() as tx:
            if not tx.session.exec(select(ImportBatch.id).where(dead)).first():
                return
        with ctx.write(Role.MANAGER) as tx:
            for batch in tx.session.exec(select(ImportBatch).where(dead).limit(1)).all():
                batch.alive_at = None  # Should its process wake up, this stops it.
                record_writes.delete_some(tx.session, batch, RECORDS_AT_A_TIME)
        ctx.database.give_way()
