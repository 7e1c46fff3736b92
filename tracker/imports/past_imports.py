"""Earlier imports, and what withdrawing one would undo."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy.orm import defer
from sqlmodel import col, func, select

from schemas.accounts import Role
from tracker.core.context import Context
from tracker.imports.second_try.edited_rows import COPY
from tracker.imports.second_try.unused_register import added_by, has_leftovers
from tracker.imports.withdrawal import withdrawable
from tracker.queries.paging import Page, page_of, window
from tracker.services.register.removal import NOUNS
from tracker.store import import_batches
from tracker.store.tables import ImportBatch, Record

LISTED = 20


@dataclass(frozen=True)
class ImportView:
    batch: ImportBatch
    records: dict[str, int]
    """How many of its records are not withdrawn, by kind."""
    installations: int
    limits: int
    edits: int
    corrections: int
    added: dict[str, int]
    """How many sites, machines and the like it added, by their noun."""


def list_imports(ctx: Context, page: int = 1) -> Page[ImportBatch]:
    """List the stored imports, newest first. A manager of only some sites sees only their own imports."""
    with ctx.read(Role.MANAGER) as tx:
        offset, limit = window(page, LISTED)
        query = select(ImportBatch).filter_by(stored=True).options(defer(ImportBatch.register_changes))  # type: ignore[arg-type]
        query = query if tx.actor.site_ids is None else query.filter_by(user_id=tx.actor.id)
        query = query.order_by(col(ImportBatch.id).desc()).offset(offset).limit(limit)
        return page_of(list(tx.session.exec(query)), page, LISTED)


def with_leftovers(ctx: Context, batches: Iterable[ImportBatch]) -> set[int]:
    """Return the ids of those that are withdrawn, but had to leave something behind."""
    with ctx.read(Role.MANAGER) as tx:
        withdrawn = (tx.session.get_one(ImportBatch, it.id) for it in batches if it.withdrawn_at)
        return {it.id for it in withdrawn if has_leftovers(tx, it)}


def view_import(ctx: Context, batch_id: int) -> ImportView:
    with ctx.read(Role.MANAGER) as tx:
        batch = withdrawable(tx, batch_id)
        live = *import_batches.records_of(batch), col(Record.current), ~col(Record.withdrawn)
        kinds = dict(
            tx.session.exec(select(Record.kind, func.count()).where(*live).group_by(Record.kind)).all()
        )
    changes = Counter(
        table if table in ("setting", "record") or not before else "edit"
        for table, _, before, _ in batch.register_changes
        if table != COPY
    )
    added = {NOUNS[table]: len(ids) for table, ids in added_by(batch.register_changes).items() if ids}
    return ImportView(
        batch, kinds, changes["installation"], changes["setting"], changes["edit"], changes["record"], added
    )
