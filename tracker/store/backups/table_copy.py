"""Copying every row between SQLite and PostgreSQL. The tables are read from SQLite, so any format will do."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, DateTime, LargeBinary, MetaData, Table, event, inspect

from tracker.store.db import bulk
from tracker.store.migrations import VERSION_TABLE

ROWS_AT_A_TIME = 5000
FILES_AT_A_TIME = 20


def _in_utc(moment: datetime) -> datetime:
    """SQLite keeps UTC and no zone. PostgreSQL answers in the session's zone, and would assume it."""
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _make_portable(_: object, __: object, column: dict[str, Any]) -> None:
    kind = column["type"].as_generic()
    column["type"] = DateTime(timezone=True) if isinstance(kind, DateTime) else kind


def _shared_tables(source: Connection, target: Connection) -> list[Table]:
    """List the tables that both databases have, each after those that it refers to."""
    names = set(inspect(source).get_table_names()) & set(inspect(target).get_table_names())
    metadata = MetaData()
    event.listen(metadata, "column_reflect", _make_portable)
    metadata.reflect(
        source if source.dialect.name == "sqlite" else target, only=sorted(names - {VERSION_TABLE})
    )
    return metadata.sorted_tables


def _copy_table(source: Connection, target: Connection, table: Table) -> None:
    moments = [column.name for column in table.c if isinstance(column.type, DateTime)]
    has_files = any(isinstance(column.type, LargeBinary) for column in table.c)
    query = table.select().order_by(*table.primary_key)
    query = query.execution_options(yield_per=FILES_AT_A_TIME if has_files else ROWS_AT_A_TIME)
    for part in source.execute(query).mappings().partitions():
        rows: list[dict[str, Any]] = [
            {**row, **{name: _in_utc(row[name]) for name in moments if row[name]}} for row in part
        ]
        target.execute(table.insert(), rows)


def replace_rows(source: Connection, target: Connection) -> None:
    """Replace the target's rows with the source's, in the target's transaction. The formats must match."""
    tables = _shared_tables(source, target)
    for table in reversed(tables):
        target.execute(table.delete())
    for table in tables:
        _copy_table(source, target, table)
    # Last, because a sequence is not rolled back.
    for table in tables:
        bulk.skip_used_ids(target, table)
