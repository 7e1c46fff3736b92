"""Removing sites, machines, types, bearings and models that nothing uses. The change log keeps them."""

from collections.abc import Collection, Iterator
from typing import Any

from sqlalchemy import Column, Select, delete, select, update
from sqlmodel import SQLModel, col

from schemas.limits import Level
from tracker.core.transaction import Transaction
from tracker.services.gate import append, changes
from tracker.store import records
from tracker.store.tables import (
    AlarmRow,
    Bearing,
    BearingModel,
    Change,
    HeldEntry,
    ImportBatch,
    Installation,
    Machine,
    MachineType,
    Record,
    Setting,
    Site,
)
from tracker.store.tables.base import Editable, table_of

NOUNS: dict[type[Editable], str] = {
    Bearing: "bearing",
    Machine: "machine",
    MachineType: "machine type",
    BearingModel: "model",
    Site: "site",
}
"""What can be removed, in the order in which to remove it."""
LEVELS: dict[type[Editable], Level] = {
    Bearing: Level.BEARING,
    Machine: Level.MACHINE,
    MachineType: Level.MACHINE_TYPE,
    BearingModel: Level.MODEL,
}
_DERIVED = {
    *("machine_summary", "bearing_summary", "machine_standing", "bearing_standing", "deadline", "vacancy"),
    *("wear", "track", "finding", "alarm", "stale_summary", "notice", "retired_machine"),
}
"""The tables whose rows go with what they are about. A row of any other table is a use."""
_USES = {"machine": "a machine uses it", "bearing": "a bearing uses it", "photo": "it has photos"}


def name_of(row: Any) -> str:
    return str(row.serial if isinstance(row, Bearing) else row.name)


def _referring_to(table: type[Editable]) -> list[Column[Any]]:
    keys = (key for each in SQLModel.metadata.sorted_tables for key in each.foreign_keys)
    return [key.parent for key in keys if key.references(table_of(table))]


def _uses(table: type[Editable], ids: Collection[int]) -> Iterator[tuple[str, Select[Any]]]:
    """Yield each kind of use in words, with a query for the ids that are so used."""

    def among(column: Any, *also: Any) -> Select[Any]:
        return select(column).where(col(column).in_(ids), *also).distinct()

    if table in (Machine, Bearing):
        own = f"{table.__tablename__}_id"
        withdrawn = select(col(ImportBatch.id)).where(col(ImportBatch.withdrawn_at).is_not(None))
        batch, live = col(Record.batch_id), col(Record.current) & ~col(Record.withdrawn)
        counts = records.NOT_ARCHIVED & (batch.is_(None) | batch.not_in(withdrawn) | live)
        fitted = getattr(Installation, own)
        yield "other records rest on it", among(getattr(Record, own), counts, Record.kind != "kept_alarm")
        yield "it is part of an installation that stays", among(fitted, ~col(Installation.withdrawn))
        on_it = (col(Record.bearing_id) == Installation.bearing_id) & (
            col(Record.installation_id) == Installation.id
        )
        if table is Machine:
            yield "a bearing's history names it", among(fitted, on_it, counts)
        else:
            yield "it has an open alarm", among(AlarmRow.bearing_id, col(AlarmRow.open_from).is_not(None))
            yield "an entry from a tablet names it", among(HeldEntry.subject_id)
    for column in _referring_to(table):
        if (name := column.table.name) not in {*_DERIVED, "change", "installation"}:
            query = select(column).where(column.in_(ids)).distinct()
            yield _USES.get(name, "an account, a feed or a tablet's entry names it"), query
    if level := LEVELS.get(table):
        yield "it has its own limits or intervals", among(Setting.target_id, Setting.level == level.value)


def why_in_use(tx: Transaction, table: type[Editable], ids: Collection[int]) -> dict[int, str]:
    """Say of each of these rows that is in use what uses it. Records of withdrawn imports are no use."""
    tx.session.flush()
    found: dict[int, str] = {}
    for why, query in _uses(table, ids):
        found = dict.fromkeys(tx.session.connection().execute(query).scalars(), why) | found
    return found


def remove_unused(
    tx: Transaction, table: type[Editable], ids: Collection[int], reason: str
) -> dict[int, str]:
    """Remove those of these rows that nothing uses, and return why each of the others stays."""
    session, kept = tx.session, why_in_use(tx, table, ids)
    rows = [tx.get(table, id_) for id_ in ids if id_ not in kept]
    if rows and table not in (Machine, Bearing):
        tx.actor.require_every_site(f"remove a {NOUNS[table]}")
    for row in rows:
        values = changes.given_values(row)
        was = changes.differences_of(session.get_one, values, dict.fromkeys(values))
        changes.log(tx, row, f"{NOUNS[table].capitalize()} {name_of(row)} removed", was, reason)
    session.flush()
    gone = [row.id for row in rows]
    if gone and table in (Machine, Bearing):
        append.archive(tx, col(getattr(Record, f"{table.__tablename__}_id")).in_(gone))
    for column in _referring_to(table):
        is_log = column.table is table_of(Change)
        statement = update(column.table).values({column: None}) if is_log else delete(column.table)
        session.connection().execute(statement.where(column.in_(gone)))
    for row in rows:
        session.delete(row)
        if table is Site:
            tx.all_sites.pop(row.id, None)
    session.flush()
    return kept
