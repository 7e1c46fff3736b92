"""Taking back the sites, machines, types, bearings and models that a withdrawn import added."""

from collections import defaultdict
from typing import Any

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.units import counted
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.register.removal import NOUNS, name_of, remove_unused
from tracker.store.db.database import in_chunks
from tracker.store.tables import Bearing, BearingModel, ImportBatch, Machine
from tracker.store.tables.base import Editable

_AT_A_TIME = 200
_MOST_NAMED = 3


def added_by(entries: list[list[Any]]) -> dict[type[Editable], dict[int, Any]]:
    """Return by table the rows that an import added, each with the revision at which it left it."""
    return {
        table: {
            id_: after for name, id_, before, after in entries if name == table.__tablename__ and not before
        }
        for table in NOUNS
    }


def has_leftovers(tx: Transaction, batch: ImportBatch) -> bool:
    """Tell whether anything that a withdrawn import added is still there."""
    return any(
        tx.session.exec(select(table.id).where(col(table.id).in_(chunk)).limit(1)).first()
        for table, added in added_by(batch.register_changes).items()
        for chunk in in_chunks(added)
    )


def _why_not_ours(ctx: Context, row: Editable, revision: int | None) -> str:
    if isinstance(row, Machine | Bearing):
        return "" if ctx.actor.sees(row.site_id) else "it has gone to another site"
    if ctx.actor.site_ids is not None:
        return "only a manager of every site may remove it"
    is_filled_in = isinstance(row, BearingModel) and bool(row.maker_data or row.price or row.lead_months)
    return "its data was filled in since" if is_filled_in and row.revision != (revision or 1) else ""


def take_back(ctx: Context, batch_id: int, reason: str) -> tuple[list[str], list[str]]:
    """Remove what nothing else has used, in short transactions, and say what went and what stays."""
    with ctx.read() as tx:
        batch = tx.session.get_one(ImportBatch, batch_id)
        # Until all its records have their withdrawn versions, what they are about has to stay.
        entries = batch.register_changes if batch.stored else []
    gone, notes = [], []
    for table, added in added_by(entries).items():
        count, stay = 0, defaultdict(list)
        for chunk in in_chunks(added, _AT_A_TIME):
            with ctx.write(Role.MANAGER) as tx:
                rows = {id_: row for id_ in chunk if (row := tx.session.get(table, id_))}
                kept = {id_: why for id_, row in rows.items() if (why := _why_not_ours(ctx, row, added[id_]))}
                kept |= remove_unused(tx, table, sorted(rows.keys() - kept.keys()), reason)
                count += len(rows) - len(kept)
                for id_, why in kept.items():
                    stay[why].append(name_of(rows[id_]))
            ctx.database.give_way()
        gone += [counted(count, NOUNS[table])] if count else []
        for why, names in stay.items():
            named = ", ".join(names[:_MOST_NAMED]) + (", …" if len(names) > _MOST_NAMED else "")
            notes.append(f"Kept {counted(len(names), NOUNS[table])} ({named}): {why}.")
    return [f"Took back {', '.join(gone)}."] if gone else [], notes
