"""Opening the database, and its two kinds of transaction."""

import os
import secrets
import weakref
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Protocol, TypeVar

from sqlalchemy import Connection, Engine, event
from sqlalchemy.exc import DBAPIError, IntegrityError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from sqlmodel import Session

from schemas.errors import Refused, Unavailable
from tracker.store.backups import backup_file
from tracker.store.db import sqlite
from tracker.store.db.locking import WAIT_FOR_LOCK_S, Lock
from tracker.store.db.write_queue import WriteQueue
from tracker.store.migrations import migrate
from tracker.store.tables import Meta

T = TypeVar("T")


class _Backend(Protocol):
    """What `sqlite` and `postgres` both offer."""

    @property
    def BEGIN(self) -> Mapping[Lock, str]: ...  # noqa: N802
    def cause(self, error: DBAPIError) -> str: ...
    def damage(self, connection: Connection) -> list[str]: ...


def in_chunks(items: Iterable[T], size: int = 500) -> Iterator[list[T]]:
    """Split items into lists that are short enough for one `IN (…)`, and for memory."""
    rest = iter(items)
    while chunk := list(islice(rest, size)):
        yield chunk


def _begin(backend: _Backend, connection: Connection) -> None:
    connection.exec_driver_sql(backend.BEGIN[connection.get_execution_options().get("lock", Lock.NONE)])


def _forget_connections(engine: "weakref.ref[Engine]") -> None:
    """A server that forks must not share open connections with its workers."""
    if alive := engine():
        alive.dispose(close=False)


def _commit(session: Session) -> None:
    session.flush()
    try:
        session.commit()
    except DBAPIError as error:
        if not error.connection_invalidated:
            raise
        raise Unavailable(
            "The connection to the database was lost while saving, so this may or may not have been saved. "
            "Look before you enter it anew."
        ) from error


class Database:
    """PostgreSQL if there is a `url`, and else the SQLite file in `folder`."""

    def __init__(self, folder: Path, url: str = "", *, migrates: bool = True) -> None:
        self.path = folder / sqlite.FILE_NAME
        self.embedded = not url
        self._turns = WriteQueue(folder)
        self._backend: _Backend = sqlite
        if url:
            # Its driver takes a while to import.
            from tracker.store.db import postgres

            self._backend, self._reader = postgres, postgres.engine(url)
        else:
            self._reader = sqlite.engine(self.path)
        event.listen(self._reader, "begin", partial(_begin, self._backend))
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=partial(_forget_connections, weakref.ref(self._reader)))
        self._writer = self._reader.execution_options(lock=Lock.WAIT)
        self._writer_if_free = self._reader.execution_options(lock=Lock.IF_FREE)
        if migrates:
            try:
                with self._in_plain_words():
                    migrate(self._reader, self._writer, self._back_up_as)
            except BaseException:
                # Nobody gets this object to close, and an open connection would block a restore.
                self._reader.dispose()
                raise

    @contextmanager
    def session(self, *, writes: bool, waits: bool = True) -> Iterator[Session]:
        """One transaction. A writer's is committed unless its block raises."""
        engine = (self._writer if waits else self._writer_if_free) if writes else self._reader
        turn = self._turns.turn(WAIT_FOR_LOCK_S) if self.embedded and writes and waits else nullcontext()
        with turn, self._in_plain_words(), Session(engine, expire_on_commit=False) as session:
            yield session
            if writes:
                _commit(session)

    def give_way(self) -> None:
        """Long work calls this between its transactions. PostgreSQL queues its writers by itself."""
        if self.embedded:
            self._turns.give_way()

    @cached_property
    def secret(self) -> str:
        """The app's secret, made on first use. It is stored, so all nodes and backups have it."""
        with self.session(writes=False) as session:
            stored = session.get(Meta, "secret")
        if stored is None:
            with self.session(writes=True) as session:
                stored = session.get(Meta, "secret") or Meta(name="secret", value=secrets.token_hex(32))
                session.add(stored)
        return stored.value

    def damage(self, session: Session) -> list[str]:
        """What the database itself finds wrong."""
        return self._backend.damage(session.connection())

    def back_up(self, path: Path, now: datetime) -> None:
        """Write a backup of one snapshot. Writers can go on meanwhile."""
        own = {Path(f"{self.path}{ending}").resolve() for ending in ("", "-wal", "-shm", "-journal")}
        if path.resolve() in own:
            raise Refused(f"{path} is the database itself. Give the backup another name.")
        with self.session(writes=False) as session:
            backup_file.of_database(session.connection(), path, now)

    def _back_up_as(self, name: str) -> None:
        self.back_up(backup_file.beside_the_data(self.path.parent, f"{name}.backup"), datetime.now(UTC))

    def close(self) -> None:
        self._reader.dispose()

    @contextmanager
    def _in_plain_words(self) -> Iterator[None]:
        try:
            yield
        except IntegrityError:
            raise
        except (DBAPIError, PoolTimeout) as error:
            cause = self._backend.cause(error) if isinstance(error, DBAPIError) else "it is too busy"
            raise Unavailable(f"The database could not be used ({cause}). Nothing was saved.") from error
