"""Noticing that SQLite's files were moved, deleted or written over. SQLite itself would go on saving."""

from contextlib import closing, suppress
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from tracker.store.db import sqlite

_ADVICE = "put back what was there, or start Slewtrack again"
_MOVED = f"its files were moved, deleted or replaced while it was running; {_ADVICE}"
_WRITTEN_OVER = "its files were written over while it was running; stop Slewtrack, and restore a backup"


class _File(NamedTuple):
    identity: tuple[int, int] | None
    version: tuple[int, ...] = ()


def _look_at(path: Path) -> _File:
    try:
        found = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return _File(None)
    return _File((found.st_dev, found.st_ino), (found.st_size, found.st_mtime_ns, found.st_ctime_ns))


def _saves_in_main_file(path: Path) -> int:
    """Read past the write-ahead log, but through SQLite: closing the file otherwise would drop its locks."""
    with closing(sqlite.DRIVER.connect(f"{path.as_uri()}?mode=ro&immutable=1", uri=True)) as main:
        main.execute("PRAGMA writable_schema=ON")  # Or a checkpoint that is under way looks like damage.
        return sqlite.saves_in(main)


class FileWatch:
    """A file that was replaced has another inode. A copy that was written in place counts other saves."""

    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self.was_tampered_with = False
        """The main file changed, and no save explains it."""
        self.forget()

    def forget(self) -> None:
        self._guard = Lock()
        self._connection: Any = None

    def close(self) -> None:
        with self._guard:
            if self._connection:
                self._connection.close()
            self._connection = None

    def _open(self) -> None:
        # While this connection is open, SQLite in no process deletes the log.
        connection = sqlite.connect(self._path)
        self._saves_in_main, self._saves = _saves_in_main_file(self._path), sqlite.saves_in(connection)
        self._paths = [self._path, *(Path(f"{self._path.resolve()}{it}") for it in ("-wal", "-shm"))]
        self._seen = [_look_at(path) for path in self._paths]
        self._connection = connection

    def fault(self) -> str:
        """Say why the files are not those that were opened, or nothing if they are."""
        with self._guard:
            try:
                if self._connection is None:
                    self._open()
                return self._compare([_look_at(path) for path in self._paths])
            except sqlite.DRIVER.Error as error:
                return str(error)
            except OSError as error:
                return f"its files cannot be read: {error.strerror}"

    def _compare(self, found: list[_File]) -> str:
        if found == self._seen:
            return ""
        main, log, _ = found
        if [it.identity for it in found] != [it.identity for it in self._seen]:
            if main.identity == self._seen[0].identity and log.identity is None:
                # The deleted log holds the latest saves, and lasts only as long as this process.
                with suppress(sqlite.DRIVER.Error):
                    self._connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
            return _MOVED
        has_changed = main != self._seen[0]
        in_main = _saves_in_main_file(self._path) if has_changed else self._saves_in_main
        self._connection.execute("PRAGMA shrink_memory")  # Or it would answer from its cache.
        saves = sqlite.saves_in(self._connection)
        if saves < self._saves or not self._saves_in_main <= in_main <= saves:
            return _WRITTEN_OVER
        self.was_tampered_with |= has_changed and (in_main == self._saves_in_main or saves == self._saves)
        self._seen, self._saves_in_main, self._saves = found, in_main, saves
        return ""
