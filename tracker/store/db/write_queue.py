"""Fair turns at SQLite's one write lock, which by itself goes to whoever happens to ask when it is free."""

import os
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Lock
from time import monotonic, sleep

from schemas.errors import Unavailable

if sys.platform != "win32":
    import fcntl

GIVE_WAY_S = 1.0
"""The longest that long work waits for others, so that it advances on a server that is never quiet."""
BLIND_PAUSE_S = 0.11
"""The pause on systems where waiting writers cannot be seen. SQLite has them try again every 0.1 s."""
_LOOK_EVERY_S = 0.005


@contextmanager
def _marked(folder: Path, *, alone: bool) -> Iterator[bool | None]:
    """Writers in every process share an advisory lock on the folder. None where there are no such locks."""
    if sys.platform == "win32":
        yield None
        return
    try:
        handle = os.open(folder, os.O_RDONLY)
    except OSError:  # The folder is gone, which the transaction will report.
        yield None
        return
    try:
        try:
            fcntl.flock(handle, (fcntl.LOCK_EX if alone else fcntl.LOCK_SH) | fcntl.LOCK_NB)
            got: bool | None = True
        except OSError as error:
            got = False if isinstance(error, BlockingIOError) else None
        yield got
    finally:
        os.close(handle)


class WriteQueue:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._guard = Lock()
        self._queue: deque[Event] = deque()

    @contextmanager
    def turn(self, wait_s: float) -> Iterator[None]:
        """This process's writers go in the order in which they came."""
        mine = Event()
        with self._guard:
            self._queue.append(mine)
            self._queue[0].set()
        try:
            with _marked(self._folder, alone=False):
                if not mine.wait(wait_s):
                    raise Unavailable("The database could not be used (it stayed busy). Nothing was saved.")
                yield
        finally:
            with self._guard:
                self._queue.remove(mine)
                if self._queue:
                    self._queue[0].set()

    def give_way(self) -> None:
        """Between the transactions of long work: wait while anyone else wants to write."""
        until = monotonic() + GIVE_WAY_S
        while monotonic() < until:
            with _marked(self._folder, alone=True) as is_quiet:
                pass
            if is_quiet:
                return
            if is_quiet is None:
                sleep(BLIND_PAUSE_S)
                return
            sleep(_LOOK_EVERY_S)
