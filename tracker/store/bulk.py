"""Inserting many rows, with all but the inserting itself done before the write lock is taken."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from sqlalchemy import Dialect, func, select
from sqlmodel import Session, SQLModel

from tracker.store.tables.base import table_of


class Insert(NamedTuple):
    sql: str
    rows: list[tuple[Any, ...]]

    def run(self, session: Session) -> None:
        if self.rows:
            session.connection().exec_driver_sql(self.sql, self.rows)


def statement(
    dialect: Dialect,
    model: type[SQLModel],
    names: Sequence[str],
    same: Mapping[str, int | Literal[""] | None],
) -> str:
    """`same` is for numbers, flags and blanks that every row has, as binding them is slow."""
    quote = dialect.identifier_preparer.quote
    marks = ["?" if dialect.paramstyle == "qmark" else "%s"] * len(names)
    marks += ["NULL" if value is None else repr(value).upper() for value in same.values()]
    columns = ", ".join(map(quote, [*names, *same]))
    table = quote(table_of(model).name)
    return f"INSERT INTO {table} ({columns}) VALUES ({', '.join(marks)})"


def for_driver(dialect: Dialect, model: type[SQLModel], name: str, values: Iterable[Any]) -> list[Any]:
    convert = table_of(model).c[name].type.dialect_impl(dialect).bind_processor(dialect)
    return list(map(convert, values) if convert else values)


def prepared(dialect: Dialect, model: type[SQLModel], rows: Sequence[Mapping[str, Any]]) -> Insert:
    names = list(rows[0]) if rows else []
    columns = [for_driver(dialect, model, name, (row[name] for row in rows)) for name in names]
    return Insert(statement(dialect, model, names, {}), list(zip(*columns, strict=True)))


def highest_id(session: Session, model: type[SQLModel]) -> int:
    return session.connection().execute(select(func.max(table_of(model).c.id))).scalar() or 0


def skip_used_ids(session: Session, model: type[SQLModel]) -> None:
    """After inserting rows that brought their own ids. SQLite sees to this itself."""
    if session.get_bind().dialect.name == "postgresql":
        sequence = func.pg_get_serial_sequence(table_of(model).name, "id")
        session.connection().execute(select(func.setval(sequence, highest_id(session, model))))
