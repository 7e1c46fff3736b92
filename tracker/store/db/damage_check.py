"""Reading through SQLite's file in the background, when there is a reason to think that it is damaged."""

from contextlib import closing
from pathlib import Path
from threading import Thread
from time import monotonic

from tracker.store.db import sqlite

WAIT_FOR_RESULT_S = 0.2
REST_FACTOR = 50
"""After a check it rests this many times as long, so that a large file is not read over and over."""


class DamageCheck:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.is_damaged = False
        self.is_wanted = True
        self._rest_until = 0.0
        self._thread: Thread | None = None
        self._is_stopping = False

    def start_if_wanted(self) -> None:
        is_running = self._thread is not None and self._thread.is_alive()
        if (self.is_wanted or self.is_damaged) and not is_running and monotonic() >= self._rest_until:
            self.is_wanted = self._is_stopping = False
            self._thread = Thread(target=self._check, daemon=True)
            self._thread.start()
            self._thread.join(WAIT_FOR_RESULT_S)

    def stop(self) -> None:
        self._is_stopping = True
        if self._thread:
            self._thread.join()

    def _check(self) -> None:
        began = monotonic()
        try:
            with closing(sqlite.connect(self._path)) as connection:
                connection.set_progress_handler(lambda: self._is_stopping, 1_000_000)
                self.is_damaged = not sqlite.is_sound(connection)
        except sqlite.DRIVER.Error as error:
            self.is_damaged |= sqlite.means_damage(error)
        self._rest_until = monotonic() + REST_FACTOR * (monotonic() - began)
