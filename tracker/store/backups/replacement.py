"""Replacing all the data with that of an SQLite file, in one transaction and while nothing else uses it."""

import shutil
from collections.abc import Callable, Collection
from contextlib import closing
from datetime import datetime
from pathlib import Path
from time import sleep
from typing import Any, NamedTuple

from sqlalchemy import Connection, inspect
from sqlmodel import SQLModel

from schemas.errors import Refused, Unavailable
from tracker.store import migrations
from tracker.store.backups import backup_file, table_copy
from tracker.store.db import sqlite
from tracker.store.db.database import Database
from tracker.store.tables import Job, LoginFailure, Meta, ResetRequest

_HOUSEKEEPING = {str(table.__tablename__) for table in (Meta, Job, LoginFailure, ResetRequest)}
"""What a Slewtrack writes before anyone has entered anything."""
_IN_USE = "A Slewtrack server or command is using the data. Stop it, and restore again. Nothing was changed."
_WAIT_FOR_OTHERS_S = 0.5
_OTHERS = """
    SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
    AND application_name = current_setting('application_name') AND backend_type = 'client backend'
"""


class Order(NamedTuple):
    ready: Path
    """A database of the present format."""
    folder: Path
    overwrite: bool
    now: datetime

    def place_to_keep(self, ending: str = "backup") -> Path:
        """Return the path at which to keep the data that is being replaced."""
        if not self.overwrite:
            raise Refused(
                "There is data here already, so nothing was restored. "
                "Add --overwrite to replace it; a backup of it will be kept."
            )
        return backup_file.beside_the_data(
            self.folder, f"before-restore-{self.now:%Y-%m-%d-%H%M%S-%f}.{ending}"
        )


def _holds_data(tables: Collection[str], run: Callable[[str], Any]) -> bool:
    ours = (SQLModel.metadata.tables.keys() - _HOUSEKEEPING) & set(tables)
    return any(run(f'SELECT 1 FROM "{name}" LIMIT 1').fetchone() for name in ours)


def _take_alone(live: Any) -> bool:
    """Lock the file, which fails while another connection is open, and return whether it is sound."""
    try:
        live.executescript("PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT; PRAGMA synchronous=FULL")
        return sqlite.is_sound(live)
    except sqlite.DRIVER.OperationalError as error:
        if "locked" in str(error):
            raise Refused(_IN_USE) from error
        raise
    except sqlite.DRIVER.DatabaseError:
        return False


def _over_sound_file(live: Any, order: Order) -> Path | None:
    tables, kept = [name for (name,) in live.execute("SELECT name FROM sqlite_master")], None
    if _holds_data(tables, live.execute):
        backup_file.of_file(live, kept := order.place_to_keep(), order.now)
    live.execute("PRAGMA journal_mode=DELETE")  # Or the two would need the same page size.
    with closing(sqlite.DRIVER.connect(str(order.ready))) as ready:
        ready.backup(live)
    return kept


def _over_damaged_file(path: Path, order: Order) -> Path:
    """Replace a damaged file. No backup can be made of it, so it is kept as it is."""
    shutil.copy2(path, kept := order.place_to_keep("damaged"))
    for ending in "-wal", "-journal":
        if (log := Path(f"{path}{ending}")).exists():
            shutil.move(log, f"{kept}{ending}")
    order.ready.replace(path)
    return kept


def in_sqlite(order: Order) -> Path | None:
    """Replace all the data, and return where the former data is kept, if there was any."""
    sqlite.make_private(path := order.folder / sqlite.FILE_NAME)
    try:
        with closing(sqlite.DRIVER.connect(str(path), timeout=_WAIT_FOR_OTHERS_S)) as live:
            if _take_alone(live):
                return _over_sound_file(live, order)
    except sqlite.DRIVER.Error as error:
        raise Unavailable(f"Nothing was restored ({error}). The data is as it was.") from error
    return _over_damaged_file(path, order)


def _require_alone(target: Connection) -> None:
    if target.exec_driver_sql(_OTHERS).scalar():
        sleep(_WAIT_FOR_OTHERS_S)  # A connection is listed for a moment after it is closed.
        target.exec_driver_sql("SELECT pg_stat_clear_snapshot()")
        if target.exec_driver_sql(_OTHERS).scalar():
            raise Refused(_IN_USE)


def in_postgres(order: Order, url: str) -> Path | None:
    """Replace all the data, and return where the former data is kept, if there was any."""
    with closing(Database(order.folder, url, migrates=False)) as live, live.session(writes=True) as session:
        target, kept = session.connection(), None
        _require_alone(target)
        if migrations.revision_of(target) not in (None, *migrations.revisions()):
            raise Refused("The data here was written by a newer Slewtrack. Restore into an empty database.")
        if _holds_data(inspect(target).get_table_names(), target.exec_driver_sql):
            backup_file.of_database(target, kept := order.place_to_keep(), order.now)
        migrations.upgrade(target)
        with sqlite.transaction(order.ready) as source:
            table_copy.replace_rows(source, target)
        target.exec_driver_sql("ANALYZE")
    return kept
