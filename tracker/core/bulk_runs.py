"""Finding a change to many machines, for those who may see it."""

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import NotFound
from tracker.core.transaction import Transaction
from tracker.store.tables import BulkItem, BulkRun


def is_seen(tx: Transaction, run: BulkRun) -> bool:
    """Its author sees a run, and so does a manager. Either needs all of its sites."""
    answers_for_it = run.user_id == tx.actor.id or tx.actor.may(Role.MANAGER)
    return answers_for_it and all(map(tx.actor.sees, run.site_ids))


def get_run(tx: Transaction, run_id: str) -> BulkRun:
    run = tx.session.get(BulkRun, run_id)
    if run is None or not is_seen(tx, run):
        raise NotFound("There is no such change at your sites. One that is not confirmed is kept for a day.")
    return run


def items_of(tx: Transaction, run_id: str) -> list[BulkItem]:
    return list(
        tx.session.exec(select(BulkItem).where(BulkItem.run_id == run_id).order_by(col(BulkItem.number)))
    )
