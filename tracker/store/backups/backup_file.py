"""Making a backup: one snapshot, written on the side, verified, and only then given its name."""

import os
import shutil
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from schemas.errors import Refused
from tracker.store import migrations
from tracker.store.backups import seals, table_copy
from tracker.store.db import sqlite

FOLDER_NAME = "backups"
"""In the data folder."""
_DRAFT = ".{}.draft-"


def beside_the_data(folder: Path, name: str) -> Path:
    """Return the path for a backup that Slewtrack makes itself, before it changes all the data."""
    try:
        (folder / FOLDER_NAME).mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise Refused(f"Cannot use {error.filename} for backups: {error.strerror}.") from error
    return folder / FOLDER_NAME / name


def remove_drafts(folder: Path, pattern: str) -> None:
    """Delete the drafts that killed processes left while writing backups whose names match the pattern."""
    for draft in folder.glob(f"{_DRAFT.format(pattern)}*"):
        shutil.rmtree(draft)


def _copy_pages(source: Any, draft: Path) -> None:
    (size,) = source.execute(
        "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
    ).fetchone()
    # A backup that filled the disk would stop the server from saving.
    if shutil.disk_usage(draft.parent).free < size * 1.1:
        raise Refused(f"it needs {size / 1e6:,.0f} MB, and the disk has no room for that")
    with closing(sqlite.DRIVER.connect(str(draft))) as copy:
        source.backup(copy)


def _copy_rows(source: Connection, draft: Path) -> None:
    with sqlite.transaction(draft) as copy:
        migrations.upgrade(copy, migrations.revision_of(source) or "head")
        table_copy.replace_rows(source, copy)


def _finish(draft: Path, now: datetime) -> None:
    with closing(sqlite.DRIVER.connect(str(draft))) as copy:
        copy.execute("PRAGMA journal_mode=DELETE")
        if not sqlite.is_sound(copy):
            raise Refused("the database is damaged; the command slewtrack check says where")
        (revision,) = copy.execute(f"SELECT version_num FROM {migrations.VERSION_TABLE}").fetchone()
    draft.chmod(0o600)
    seals.add_seal(draft, revision, now)
    seals.verify(draft, "the copy")


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Not every system can.
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _write(fill: Callable[[Path], None], path: Path, now: datetime) -> None:
    try:
        target = path.resolve()
        if target.exists() and (not target.is_file() or seals.is_bare_database(target)):
            raise Refused("something that is no backup has that name")
        with TemporaryDirectory(prefix=_DRAFT.format(target.name), dir=target.parent) as side:
            fill(draft := Path(side) / sqlite.FILE_NAME)
            _finish(draft, now)
            draft.replace(target)
        _sync_folder(target.parent)
    except (OSError, Refused, DBAPIError, sqlite.DRIVER.Error) as error:
        cause = getattr(error, "strerror", None) or getattr(error, "orig", error)
        raise Refused(
            f"No backup was written to {path}: {str(cause).splitlines()[0].rstrip('.')}."
        ) from error


def of_file(source: Any, path: Path, now: datetime) -> None:
    """Back up an SQLite database. `source` is a connection of whichever SQLite driver is installed."""
    _write(partial(_copy_pages, source), path, now)


def of_database(source: Connection, path: Path, now: datetime) -> None:
    if source.dialect.name == "sqlite":
        of_file(source.connection.driver_connection, path, now)
    else:
        _write(partial(_copy_rows, source), path, now)
