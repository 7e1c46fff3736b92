"""What others wrote while an import was being checked and stored, and whether its plan still holds."""

from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import ColumnElement
from sqlmodel import col, select

from schemas.errors import Conflict
from schemas.rows import ImportCounts
from tracker.core.transaction import Transaction
from tracker.imports.deduplication import check_against_stored
from tracker.imports.plan import ImportPlan
from tracker.imports.register import TABLES
from tracker.store import import_batches, records
from tracker.store.db import bulk
from tracker.store.tables import Bearing, Change, ImportBatch, Installation, Machine, Record


class Overtaken(Conflict):
    """Someone else's write has outdated an import's plan, which must be made again."""

    def __init__(self) -> None:
        super().__init__("Others kept changing the same machines. Nothing was imported. Try again.")


class Moment(NamedTuple):
    """The newest record and change at some time, by which later writes can be found."""

    record: int
    change: int
    imports: frozenset[int]
    """The stored imports. A new one shows records whose numbers may be lower than `record`."""


def moment(tx: Transaction) -> Moment:
    imports = frozenset(tx.session.exec(select(ImportBatch.id).where(col(ImportBatch.stored))))
    return Moment(import_batches.newest_number(tx.session), bulk.highest_id(tx.session, Change), imports)


def _register_changed(tx: Transaction, plan: ImportPlan, since: Moment) -> bool:
    rows = plan.register.rows
    tables = {table.__tablename__: table for table in TABLES}
    changed = select(Change.subject, Change.subject_id).where(Change.id > since.change)
    if any(name in tables and id_ in rows[tables[name]] for name, id_ in tx.session.exec(changed)):
        return True
    theirs = changed.with_only_columns(col(Change.subject_id)).where(
        col(Change.subject) == Installation.__tablename__
    )
    fitted = select(Installation.machine_id, Installation.bearing_id).where(col(Installation.id).in_(theirs))
    return any(
        machine in rows[Machine] or bearing in rows[Bearing] for machine, bearing in tx.session.exec(fitted)
    )


def _written_to(tx: Transaction, since: Moment, now: Moment) -> set[int | None]:
    news: list[tuple[ColumnElement[bool], ...]] = []
    if now.record > since.record:
        news.append((col(Record.number) > since.record, col(Record.number) <= now.record, records.VISIBLE))
    news += [
        import_batches.records_of(tx.session.get_one(ImportBatch, id_)) for id_ in now.imports - since.imports
    ]
    # Made distinct here: the database would walk its whole index of machines for that.
    return {id_ for each in news for id_ in tx.session.exec(select(Record.machine_id).where(*each))}


def recheck_plan(tx: Transaction, plan: ImportPlan, since: Moment) -> Moment:
    """Check the plan against what others wrote since, and raise `Overtaken` if it would now differ."""
    now = moment(tx)
    written = _written_to(tx, since, now) & {*plan.records, *plan.machines}
    register = plan.register
    redated = {
        register.get(Installation, id_).machine_id for table, id_ in register.edited if table is Installation
    }
    if written & redated or _register_changed(tx, plan, since):
        raise Overtaken
    again = replace(plan, tally=ImportCounts(), problems=[], repeats=[], records=plan.records.copy())
    check_against_stored(tx.session, again, written, lambda *_: None)
    if again.problems or again.tally.already_there:
        raise Overtaken
    return now
