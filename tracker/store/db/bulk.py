"""Inserting many rows at once, including rows that bring their own ids."""

from collections.abc import Mapping, Sequence

from sqlalchemy import Connection, Table, func, insert, select
from sqlmodel import Session, SQLModel

from tracker.store.tables.base import table_of


def insert_rows(session: Session, model: type[SQLModel], rows: Sequence[Mapping[str, object]]) -> None:
    """Insert rows that all have the same keys, without making an ORM object of each."""
    if not rows:
        return
    session.flush()
    connection, table = session.connection(), table_of(model)
    if connection.dialect.name == "postgresql":
        _copy_rows(connection, table, rows)
    else:
        connection.execute(insert(table), rows)


def _copy_rows(connection: Connection, table: Table, rows: Sequence[Mapping[str, object]]) -> None:
    """Use PostgreSQL's COPY. With INSERT, importing a large register keeps tablets waiting for seconds."""
    dialect, columns = connection.dialect, []
    for name in rows[0]:
        convert = table.c[name].type.dialect_impl(dialect).bind_processor(dialect)
        columns.append([convert(row[name]) if convert else row[name] for row in rows])
    quote = dialect.identifier_preparer.quote
    statement = f"COPY {quote(table.name)} ({', '.join(map(quote, rows[0]))}) FROM STDIN"
    connection.exec_driver_sql(statement, list(zip(*columns, strict=True)))


def highest_id(session: Session, model: type[SQLModel]) -> int:
    return session.connection().execute(select(func.max(table_of(model).c.id))).scalar() or 0


def skip_used_ids(connection: Connection, table: Table) -> None:
    """Move PostgreSQL's sequence past ids that were inserted explicitly. SQLite does so by itself."""
    if connection.dialect.name == "postgresql" and (column := table.autoincrement_column) is not None:
        name = connection.dialect.identifier_preparer.format_table(table)
        sequence = func.pg_get_serial_sequence(name, column.name)
        # Never backwards: that would outlast a rollback, and hand out ids that are in use.
        following = func.greatest(func.max(column) + 1, func.nextval(sequence))
        connection.execute(select(func.setval(sequence, following, False)))
