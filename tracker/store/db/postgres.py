"""PostgreSQL, set up to give the answers that SQLite gives."""

from typing import Any

import psycopg
from psycopg.abc import Buffer
from psycopg.adapt import Loader
from psycopg.types.string import StrDumperUnknown
from sqlalchemy import Connection, Engine, Integer, String, create_engine, event, func, make_url, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.schema import CreateColumn
from sqlalchemy.sql.compiler import DDLCompiler
from sqlmodel import SQLModel

from schemas.errors import Unavailable
from tracker.store.db.locking import WAIT_FOR_LOCK_S, Lock

_TAKE_LOCK = f"SELECT pg_advisory_xact_lock({int.from_bytes(b'slewtrk')})"
# A snapshot would be taken before the lock was won, so a writer reads what is committed.
# A node that freezes with the lock is cut off, or it would stop every other.
_WRITE = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '5min'"
BEGIN = {
    Lock.NONE: "BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY",
    Lock.WAIT: f"{_WRITE}; {_TAKE_LOCK}",
    Lock.IF_FREE: f"{_WRITE}; SET LOCAL lock_timeout = '1ms'; {_TAKE_LOCK}",
}
_UNLESS_GIVEN = {
    "application_name": "slewtrack",
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
}
# Seals cover times and floats, which must come back as they went in, whatever the server's defaults.
_SETTINGS = f"""
    SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET extra_float_digits = 3; SET jit = off;
    SET lock_timeout = '{WAIT_FOR_LOCK_S}s';
    SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'
"""


@compiles(Integer, "postgresql")
def _integer(*_: Any, **__: Any) -> str:
    """SQLite's have 64 bits. This holds for parameters too, so a huge id is merely not found."""
    return "BIGINT"


@compiles(CreateColumn, "postgresql")
def _column(create: CreateColumn, compiler: DDLCompiler, **options: Any) -> str:
    """Text is ordered by code point, as SQLite and Python order it, in a database of any locale."""
    text: str = compiler.visit_create_column(create, **options)  # type: ignore[no-untyped-call]
    kind = create.element.type
    if isinstance(getattr(kind, "impl", kind), String):
        return f'{text} COLLATE "C"'
    return text.replace(" SERIAL", " BIGSERIAL")


class _Text(StrDumperUnknown):
    """PostgreSQL's text cannot hold NUL. Records refuse it; a search for it must find nothing, not fail."""

    def dump(self, obj: str) -> Buffer:
        return obj.replace("\0", "\N{REPLACEMENT CHARACTER}").encode()


class _Number(Loader):
    """A sum of whole numbers would otherwise come as a `Decimal`."""

    def load(self, data: Buffer) -> float:
        text = bytes(data)
        return int(text) if text.lstrip(b"-").isdigit() else float(text)


def _configure(connection: psycopg.Connection[Any], _: object) -> None:
    if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
        connection.close()
        raise Unavailable(f"The database's encoding is {encoding}. Create it with the encoding UTF8.")
    connection.adapters.register_dumper(str, _Text)
    connection.adapters.register_loader("numeric", _Number)
    connection.execute(_SETTINGS)


def _narrow(*, statement: str, parameters: Any, **_: Any) -> tuple[str, Any]:
    """SQLAlchemy's own questions about tables call functions that take no BIGINT."""
    is_own = "pg_catalog." in statement
    return statement.replace("::BIGINT", "::INTEGER") if is_own else statement, parameters


def _copy(cursor: psycopg.Cursor[Any], sql: str, given: Any, _: object) -> bool:
    """Lets `COPY … FROM STDIN` be run like an INSERT, so that SQLAlchemy handles its errors too."""
    if not sql.startswith("COPY "):
        return False
    with cursor.copy(sql.encode()) as copy:
        for row in given if isinstance(given[0], tuple) else [given]:
            copy.write_row(row)
    return True


def engine(address: str) -> Engine:
    url = make_url(address).set(drivername="postgresql+psycopg")
    made = create_engine(
        url.update_query_dict({**_UNLESS_GIVEN, **url.query, "client_encoding": "utf8"}),
        # `BEGIN` opens transactions. Every read ends in a rollback, which would drop prepared statements.
        connect_args={"autocommit": True, "prepare_threshold": None},
        pool_pre_ping=True,
        pool_size=8,
        max_overflow=18,
    )
    event.listen(made, "connect", _configure, insert=True)
    event.listen(made, "before_cursor_execute", _narrow, retval=True, named=True)
    for name in "do_execute", "do_executemany":
        event.listen(made, name, _copy)
    return made


def is_busy(error: DBAPIError) -> bool:
    return isinstance(error.orig, psycopg.errors.LockNotAvailable)


def cause(error: DBAPIError) -> str:
    """Say why the database failed. Only the error's first line is used: the rest may quote stored values."""
    said = str(error.orig).partition("\n")[0]
    if error.connection_invalidated:
        return "the connection to PostgreSQL was lost"
    if is_busy(error):
        return "another save is taking too long"
    if isinstance(error.orig, psycopg.OperationalError) and error.statement is None:
        return f"PostgreSQL cannot be reached: {said.rpartition(': ')[2].strip()}"
    return said


def damage(connection: Connection) -> list[str]:
    """PostgreSQL enforces references, but a restore or a replica can be told not to."""
    faults = []
    for table in SQLModel.metadata.tables.values():
        for key in sorted(table.foreign_keys, key=lambda it: it.parent.name):
            gone = key.parent.is_not(None), ~select(key.column).where(key.column == key.parent).exists()
            if count := connection.scalar(select(func.count()).select_from(table).where(*gone)):
                faults.append(
                    f"Rows of {table.name} that refer to a {key.column.table.name} that is gone: {count}."
                )
    return faults
