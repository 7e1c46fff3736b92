"""The one write lock. A writer takes it before it reads, so what it checks still holds when it commits."""

from enum import Enum, auto

WAIT_FOR_LOCK_S = 30


class Lock(Enum):
    NONE = auto()
    """A reader, which sees one snapshot."""
    WAIT = auto()
    IF_FREE = auto()
    """A writer that gives up at once if the lock is taken."""
