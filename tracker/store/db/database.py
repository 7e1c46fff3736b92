"""Opening the database, and its two kinds of transaction."""

import os
import secrets
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Protocol, TypeVar

from sqlalchemy import Connection, delete, event, insert, select
from sqlalchemy.exc import DBAPIError, IntegrityError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from sqlmodel import Session

from schemas.errors import Refused, Unavailable
from tracker.store.backups import backup_file
from tracker.store.db import sqlite
from tracker.store.db.damage_check import DamageCheck
from tracker.store.db.file_watch import FileWatch
from tracker.store.db.health import Health
from tracker.store.db.locking import WAIT_FOR_LOCK_S, Lock
from tracker.store.db.write_queue import WriteQueue
from tracker.store.migrations import migrate
from tracker.store.tables import Meta

T = TypeVar("T")
ROOM_FOR_A_SAVE_BYTES = 2**17
_TRIAL = "trial"
_DAMAGED = "it is damaged; stop Slewtrack, and restore a backup"
_MAY_BE_SAVED = "so this may or may not have been saved. Look before you enter it anew."


class _Backend(Protocol):
    """What `sqlite` and `postgres` both offer."""

    @property
    def BEGIN(self) -> Mapping[Lock, str]: ...  # noqa: N802
    def cause(self, error: DBAPIError) -> str: ...
    def is_busy(self, error: DBAPIError) -> bool: ...
    def damage(self, connection: Connection) -> list[str]: ...


def in_chunks(items: Iterable[T], size: int = 500) -> Iterator[list[T]]:
    """Split items into lists that are short enough for one `IN (…)`, and for memory."""
    rest = iter(items)
    while chunk := list(islice(rest, size)):
        yield chunk


def _begin(backend: _Backend, connection: Connection) -> None:
    connection.exec_driver_sql(backend.BEGIN[connection.get_execution_options().get("lock", Lock.NONE)])


def _after_fork(database: "weakref.ref[Database]") -> None:
    if alive := database():
        alive.forget_connections()


def _refusal(cause: str) -> Unavailable:
    return Unavailable(f"The database could not be used ({cause}). Nothing was saved.")


def _commit(session: Session) -> None:
    session.flush()
    try:
        session.commit()
    except DBAPIError as error:
        if not error.connection_invalidated:
            raise
        raise Unavailable(f"The connection to the database was lost while saving, {_MAY_BE_SAVED}") from error


def _save_and_delete(connection: Connection, size_bytes: int) -> None:
    connection.execute(select(Meta).limit(1)).all()  # Having read, SQLite does not wait for the lock.
    connection.execute(insert(Meta).values(name=_TRIAL, value=secrets.token_hex(size_bytes // 2)))
    connection.execute(delete(Meta).filter_by(name=_TRIAL))


class Database:
    """PostgreSQL if there is a `url`, and else the SQLite file in `folder`."""

    def __init__(self, folder: Path, url: str = "", *, migrates: bool = True) -> None:
        self.path = folder / sqlite.FILE_NAME
        self.embedded = not url
        self._turns = WriteQueue(folder)
        self._files = FileWatch(self.path)
        self._damage = DamageCheck(self.path)
        self._health = Health(self._try_saving)
        self._backend: _Backend = sqlite
        if url:
            # Its driver takes a while to import.
            from tracker.store.db import postgres

            self._backend, self._reader = postgres, postgres.engine(url)
        else:
            self._reader = sqlite.engine(self.path)
        event.listen(self._reader, "begin", partial(_begin, self._backend))
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=partial(_after_fork, weakref.ref(self)))
        self._writer = self._reader.execution_options(lock=Lock.WAIT)
        self._writer_if_free = self._reader.execution_options(lock=Lock.IF_FREE)
        if migrates:
            try:
                with self._in_plain_words(on_failure=lambda _: None):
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
        self._require_usable(writes=writes)
        with (
            self._in_plain_words(self._note_failure),
            turn,
            Session(engine, expire_on_commit=False) as session,
            self._saving(session) if writes else nullcontext(),
        ):
            yield session
        if writes:
            self._health.hope()

    @contextmanager
    def _saving(self, session: Session) -> Iterator[None]:
        """Commit the block. On SQLite, acknowledge only what went into the files now in the data folder."""
        if not self.embedded:
            yield
            _commit(session)
            return
        before = sqlite.rows_changed(session.connection())
        yield
        session.flush()
        self._require_usable(writes=False)
        if sqlite.rows_changed(session.connection()) != before:
            sqlite.count_save(session.connection())
        session.commit()
        if fault := self._files.fault():
            self._health.note(fault)
            raise Unavailable(f"The database failed while saving ({fault}), {_MAY_BE_SAVED}")

    def _require_usable(self, *, writes: bool) -> None:
        if self.embedded and (fault := self._files.fault()):
            self._health.note(fault)
            raise _refusal(fault)
        # What goes into a damaged file is lost when a backup is restored. A tablet had better keep it.
        if writes and self._damage.is_damaged and (fault := self.fault()):
            raise _refusal(fault)

    def fault(self) -> str:
        """Say why nothing can be saved, or nothing if saving works. The answer may be a few seconds old."""
        return self._health.fault()

    def _note_failure(self, error: DBAPIError) -> None:
        if sqlite.means_damage(error.orig):
            self._damage.is_wanted = True
        if not self._backend.is_busy(error):
            self._health.doubt()

    def _try_saving(self, thorough: bool) -> str | None:
        try:
            if self.embedded:
                if (fault := self._fault_in_files()) or not thorough:
                    return fault
            elif thorough:
                self._reader.dispose()  # A connection that was made while it was read-only can stay so.
            with self._writer_if_free.begin() as connection:
                _save_and_delete(connection, ROOM_FOR_A_SAVE_BYTES if thorough else 0)
        except PoolTimeout:
            return None
        except DBAPIError as error:
            return None if self._backend.is_busy(error) else self._backend.cause(error)
        except Unavailable as error:
            return str(error)
        return ""

    def _fault_in_files(self) -> str:
        """Look for a reason why SQLite could not save, without its write lock."""
        if fault := self._files.fault():
            return fault
        if self._files.was_tampered_with:
            self._files.was_tampered_with, self._damage.is_wanted = False, True
        self._damage.start_if_wanted()
        if self._damage.is_damaged:
            return _DAMAGED
        return sqlite.lack_of_room(self._reader, self.path, ROOM_FOR_A_SAVE_BYTES)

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
        self._damage.stop()
        self._reader.dispose()
        self._files.close()

    def forget_connections(self) -> None:
        """A server that forks must not share open connections with its workers."""
        self._reader.dispose(close=False)
        self._files.forget()
        self._health.forget_threads()

    @contextmanager
    def _in_plain_words(self, on_failure: Callable[[DBAPIError], None]) -> Iterator[None]:
        try:
            yield
        except IntegrityError:
            raise
        except PoolTimeout as error:
            raise _refusal("it is too busy") from error
        except DBAPIError as error:
            on_failure(error)
            raise _refusal(self._backend.cause(error)) from error
