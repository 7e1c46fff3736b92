"""Opening the database, and its two kinds of transaction."""

import os
import sqlite3
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from time import monotonic, sleep
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Engine, event
from sqlalchemy.exc import DatabaseError, IntegrityError
from sqlmodel import Session, create_engine

from schemas.errors import Unavailable
from tracker.store.migrations import migrate

T = TypeVar("T")
FILE_NAME = "slewtrack.db"
WAIT_FOR_LOCK_S = 30
# pysqlite3 bundles an SQLite with the fix for a rare corruption on resetting the write-ahead log.
_DRIVER: Any = import_module("pysqlite3.dbapi2") if find_spec("pysqlite3") else sqlite3


def in_chunks(items: Iterable[T], size: int = 500) -> Iterator[list[T]]:
    """Few enough at a time for one `IN (…)`, and for memory."""
    rest = iter(items)
    while chunk := list(islice(rest, size)):
        yield chunk


def _configure(connection: Any, _: object) -> None:
    connection.isolation_level = None  # `_begin` opens transactions, so that DDL is inside them too.
    give_up_at = monotonic() + WAIT_FOR_LOCK_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            break
        except _DRIVER.OperationalError as error:
            # Switching a new file to WAL does not wait for another process that is doing the same.
            if "locked" not in str(error) or monotonic() > give_up_at:
                raise
            sleep(0.05)
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA foreign_keys=ON")


def _begin(connection: Connection) -> None:
    # A writer takes the lock before it reads, so what it checks still holds when it commits.
    connection.exec_driver_sql(
        "BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN"
    )


def _forget_connections(engine: "weakref.ref[Engine]") -> None:
    """A server that forks must not share open connections with its workers."""
    if alive := engine():
        alive.dispose(close=False)


class Database:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        url = URL.create("sqlite", database=str(self.path))
        self._reader = create_engine(
            url, module=_DRIVER, connect_args={"timeout": WAIT_FOR_LOCK_S}, pool_size=16
        )
        event.listen(self._reader, "connect", _configure)
        event.listen(self._reader, "begin", _begin)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=partial(_forget_connections, weakref.ref(self._reader)))
        self._writer = self._reader.execution_options(writes=True)
        with self._in_plain_words():
            migrate(self._reader, self._writer)

    @contextmanager
    def session(self, *, writes: bool) -> Iterator[Session]:
        """One transaction. A writer's is committed unless its block raises."""
        engine = self._writer if writes else self._reader
        with self._in_plain_words(), Session(engine, expire_on_commit=False) as session:
            yield session
            if writes:
                session.commit()

    def close(self) -> None:
        self._reader.dispose()

    @contextmanager
    def _in_plain_words(self) -> Iterator[None]:
        try:
            yield
        except IntegrityError:
            raise
        except DatabaseError as error:
            raise Unavailable(f"The database could not be used ({error.orig}). Nothing was saved.") from error


def damage(session: Session) -> list[str]:
    """What SQLite itself finds wrong with the file."""
    connection = session.connection()
    faults = [row[0] for row in connection.exec_driver_sql("PRAGMA integrity_check") if row[0] != "ok"]
    orphans = connection.exec_driver_sql("PRAGMA foreign_key_check")
    return faults + [f"Row {row[1]} of {row[0]} refers to a {row[2]} that is gone." for row in orphans]
