"""Summaries that are too many for one transaction: noted with the change, and written after it."""

from collections.abc import Callable
from time import monotonic, sleep

from sqlalchemy import delete
from sqlmodel import col, func, select

from schemas.accounts import Role
from tracker.services import meters, refresh
from tracker.services.context import Context
from tracker.services.transaction import Transaction
from tracker.store import bulk
from tracker.store.tables import Installation, StaleSummary

AT_A_TIME = 25
HOLD_LOCK_S = 0.6
PAUSE_S = 0.11
"""A writer that waits for SQLite's lock tries again every 0.1 s."""


def put_off(tx: Transaction) -> None:
    """Leave what the transaction touched to `work_off`, unless it is little."""
    if max(len(tx.touched_machines), len(tx.touched_bearings)) <= AT_A_TIME:
        return
    rows: list[dict[str, int | None]] = []
    rows += [{"machine_id": id_, "bearing_id": None} for id_ in sorted(tx.touched_machines)]
    rows += [{"machine_id": None, "bearing_id": id_} for id_ in sorted(tx.touched_bearings)]
    tx.session.flush()
    bulk.prepared(tx.session.get_bind().dialect, StaleSummary, rows).run(tx.session)
    tx.touched_machines.clear()
    tx.touched_bearings.clear()


def waiting(tx: Transaction) -> int:
    return tx.session.exec(select(func.count()).select_from(StaleSummary)).one()


def subjects(tx: Transaction) -> tuple[set[int | None], set[int | None]]:
    """The machines and the bearings that wait."""
    machines, bearings = select(StaleSummary.machine_id), select(StaleSummary.bearing_id)
    theirs = select(Installation.bearing_id).where(col(Installation.machine_id).in_(machines))
    return set(tx.session.exec(machines)), {*tx.session.exec(bearings), *tx.session.exec(theirs)}


def _renew_some(tx: Transaction) -> bool:
    rows = tx.session.exec(select(StaleSummary).order_by(col(StaleSummary.id)).limit(AT_A_TIME)).all()
    tx.touched_machines = {row.machine_id for row in rows if row.machine_id}
    tx.touched_bearings = {row.bearing_id for row in rows if row.bearing_id}
    meters.release_held(tx)
    refresh.refresh(tx)
    tx.touched_machines, tx.touched_bearings = set(), set()
    tx.session.exec(delete(StaleSummary).where(col(StaleSummary.id).in_([row.id for row in rows])))
    return bool(rows)


def work_off(ctx: Context, progress: Callable[[int, int], None] = lambda done, total: None) -> None:
    """Safe to run anywhere, at any time, and several at once."""
    with ctx.read() as tx:
        total = left = waiting(tx)
    while left:
        with ctx.write(Role.MANAGER) as tx:
            until = monotonic() + HOLD_LOCK_S
            while _renew_some(tx) and monotonic() < until:
                pass
            left = waiting(tx)
        progress(max(0, total - left), total)
        if left:
            sleep(PAUSE_S)
