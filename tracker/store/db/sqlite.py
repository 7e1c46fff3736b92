"""The embedded database: one file in the data folder."""

import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryFile
from time import monotonic, sleep
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import DBAPIError

from tracker.store.db.locking import WAIT_FOR_LOCK_S, Lock

FILE_NAME = "slewtrack.db"
# pysqlite3 bundles an SQLite with the fix for a rare corruption on resetting the write-ahead log.
DRIVER: Any = import_module("pysqlite3.dbapi2") if find_spec("pysqlite3") else sqlite3
# Without the lock, a transaction that has read is refused at once if it writes while another does.
BEGIN = {Lock.NONE: "BEGIN", Lock.WAIT: "BEGIN IMMEDIATE", Lock.IF_FREE: "BEGIN"}


def _configure(connection: Any, _: object) -> None:
    connection.isolation_level = None  # `BEGIN` opens transactions, so that DDL is inside them too.
    give_up_at = monotonic() + WAIT_FOR_LOCK_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            break
        except DRIVER.OperationalError as error:
            # Switching a new file to WAL does not wait for another process that is doing the same.
            if "locked" not in str(error) or monotonic() > give_up_at:
                raise
            sleep(0.05)
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA foreign_keys=ON")


def connect(path: Path) -> Any:
    """Open a connection outside the pool, to a file that must exist."""
    address = f"{path.absolute().as_uri()}?mode=rw"
    connection = DRIVER.connect(address, uri=True, timeout=WAIT_FOR_LOCK_S, check_same_thread=False)
    _configure(connection, None)
    return connection


def saves_in(connection: Any) -> int:
    """Read the count of saves in the file's header, by which a copy is told from the file itself."""
    return int(connection.execute("PRAGMA user_version").fetchall()[0][0])


def count_save(connection: Connection) -> None:
    """The count starts anywhere, so that another Slewtrack's file cannot pass for this one."""
    saves = connection.exec_driver_sql("PRAGMA user_version").scalar_one() or secrets.randbelow(2**30)
    connection.exec_driver_sql(f"PRAGMA user_version={saves + 1}")


def rows_changed(connection: Connection) -> int:
    driver: Any = connection.connection.driver_connection
    return int(driver.total_changes)


def make_private(path: Path) -> None:
    # It holds the secret, so only its owner may read it. SQLite names the cause if it cannot be made.
    with suppress(OSError):
        path.touch(mode=0o600, exist_ok=False)


def engine(path: Path) -> Engine:
    make_private(path)
    url = URL.create("sqlite", database=str(path))
    made = create_engine(url, module=DRIVER, connect_args={"timeout": WAIT_FOR_LOCK_S}, pool_size=16)
    event.listen(made, "connect", _configure)
    return made


@contextmanager
def transaction(path: Path) -> Iterator[Connection]:
    """Open a transaction on a file that nothing else is using."""
    own = engine(path)
    try:
        with own.begin() as connection:
            connection.exec_driver_sql("BEGIN")
            yield connection
    finally:
        own.dispose()


def is_sound(connection: Any) -> bool:
    """Check the file more quickly than `damage` does, without comparing the indexes with their tables."""
    return bool(connection.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok")


def lack_of_room(pool: Engine, path: Path, size_bytes: int) -> str:
    """Say why the database or its log could not grow by this much, or nothing. Neither is written to."""
    try:
        with closing(pool.raw_connection()) as connection:
            driver: Any = connection.driver_connection
            names = "max_page_count", "page_count", "freelist_count", "page_size"
            most, used, free, page_bytes = (driver.execute(f"PRAGMA {it}").fetchall()[0][0] for it in names)
        # At the log's own length, because a limit may be on the size of a file.
        with TemporaryFile(dir=path.resolve().parent) as scratch:
            scratch.seek(Path(f"{path.resolve()}-wal").stat().st_size)
            scratch.write(bytes(size_bytes))
    except DRIVER.Error as error:
        return str(error)
    except OSError as error:
        return f"its disk is full or cannot be written to: {error.strerror}"
    return "it is full" if (most - used + free) * page_bytes < size_bytes else ""


def cause(error: DBAPIError) -> str:
    said = str(error.orig)
    return f"{said}; the disk may be full" if said == "disk I/O error" else said


def is_busy(error: DBAPIError) -> bool:
    return "is locked" in str(error.orig)


def means_damage(error: BaseException | None) -> bool:
    """The driver has a subclass for every other kind of error."""
    return type(error) is DRIVER.DatabaseError


def damage(connection: Connection) -> list[str]:
    """What SQLite itself finds wrong with the file."""
    faults = [row[0] for row in connection.exec_driver_sql("PRAGMA integrity_check") if row[0] != "ok"]
    orphans = connection.exec_driver_sql("PRAGMA foreign_key_check")
    return faults + [f"Row {row[1]} of {row[0]} refers to a {row[2]} that is gone." for row in orphans]
