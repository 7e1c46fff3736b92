"""Inserting many rows, with all but the inserting itself done before the write lock is taken."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Dialect, Table, func, select
from sqlmodel import Session, SQLModel

from tracker.store.tables.base import table_of


class Statement(NamedTuple):
    sql: str
    tail: tuple[Any, ...] = ()
    """What ends every row, where it cannot be written into the SQL."""


class Insert(NamedTuple):
    statement: Statement
    rows: list[tuple[Any, ...]]

    def run(self, session: Session) -> None:
        sql, tail = self.statement
        if rows := [row + tail for row in self.rows] if tail else self.rows:
            session.connection().exec_driver_sql(sql, rows)


def _literal(value: int | str | None) -> str:
    return "NULL" if value is None else f"'{value}'" if isinstance(value, str) else repr(value).upper()


def statement(
    dialect: Dialect,
    model: type[SQLModel],
    names: Sequence[str],
    same: Mapping[str, int | str | None],
) -> Statement:
    """`same` is for constants that every row has, as binding them is slow. Never put a user's text there."""
    quote = dialect.identifier_preparer.quote
    table = f"{quote(table_of(model).name)} ({', '.join(map(quote, [*names, *same]))})"
    if dialect.name == "postgresql":
        return Statement(f"COPY {table} FROM STDIN", tuple(same.values()))
    marks = ["?"] * len(names) + list(map(_literal, same.values()))
    return Statement(f"INSERT INTO {table} VALUES ({', '.join(marks)})")


def for_driver(dialect: Dialect, model: type[SQLModel], name: str, values: Iterable[Any]) -> list[Any]:
    convert = table_of(model).c[name].type.dialect_impl(dialect).bind_processor(dialect)
    return list(map(convert, values) if convert else values)


def prepared(dialect: Dialect, model: type[SQLModel], rows: Sequence[Mapping[str, Any]]) -> Insert:
    names = list(rows[0]) if rows else []
    columns = [for_driver(dialect, model, name, (row[name] for row in rows)) for name in names]
    return Insert(statement(dialect, model, names, {}), list(zip(*columns, strict=True)))


def highest_id(session: Session, model: type[SQLModel]) -> int:
    return session.connection().execute(select(func.max(table_of(model).c.id))).scalar() or 0


def skip_used_ids(connection: Connection, table: Table) -> None:
    """After inserting rows that brought their own ids. SQLite sees to this itself."""
    if connection.dialect.name == "postgresql" and (column := table.autoincrement_column) is not None:
        name = connection.dialect.identifier_preparer.format_table(table)
        sequence = func.pg_get_serial_sequence(name, column.name)
        # Never backwards: that would outlast a rollback, and hand out ids that are in use.
        following = func.greatest(func.max(column) + 1, func.nextval(sequence))
        connection.execute(select(func.setval(sequence, following, False)))
