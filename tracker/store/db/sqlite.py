"""The embedded database: one file in the data folder."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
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


def cause(error: DBAPIError) -> str:
    return str(error.orig)


def damage(connection: Connection) -> list[str]:
    """What SQLite itself finds wrong with the file."""
    faults = [row[0] for row in connection.exec_driver_sql("PRAGMA integrity_check") if row[0] != "ok"]
    orphans = connection.exec_driver_sql("PRAGMA foreign_key_check")
    return faults + [f"Row {row[1]} of {row[0]} refers to a {row[2]} that is gone." for row in orphans]
