"""What every service is given: the database, the clock, and who is asking."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from schemas.accounts import Actor, Role
from tracker.core.config import Config
from tracker.core.transaction import Transaction
from tracker.store.db.database import Database

Clock = Callable[[], datetime]
NOBODY = Actor("Nobody", Role.VIEWER, site_ids=frozenset())
OPERATOR = Actor("Command line", Role.ADMIN)
"""Whoever can run commands on the data folder can already do anything to it."""


def system_clock() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Context:
    config: Config
    database: Database
    clock: Clock
    actor: Actor = NOBODY
    shared: Transaction | None = None
    confirmation: str | None = None
    """The tick on the form that is being saved, or empty for none. None where nobody is there to be asked."""

    def acting_as(self, actor: Actor) -> "Context":
        return replace(self, actor=actor, shared=None, confirmation=None)

    def confirming(self, tick: str | None) -> "Context":
        return replace(self, confirmation=tick)

    def reading(self, tx: Transaction) -> "Context":
        """A copy of this context whose reads all go through the given transaction."""
        return replace(self, shared=tx)

    @contextmanager
    def read(self, role: Role = Role.VIEWER) -> Iterator[Transaction]:
        self.actor.require(role)
        if self.shared:
            yield self.shared
            return
        with self.database.session(writes=False) as session:
            yield Transaction(session, self.actor, self.clock())

    @contextmanager
    def write(self, role: Role) -> Iterator[Transaction]:
        """A transaction for what no summary rests on, such as logins. All else uses the gate's `writing`."""
        self.actor.require(role)
        with self.database.session(writes=True) as session:
            tx = Transaction(session, self.actor, self.clock())
            yield tx
            if tx.touched_machines or tx.touched_bearings:
                raise RuntimeError("A change that summaries rest on needs the gate's `writing`.")

    def secret(self) -> str:
        """This server's secret key, for signing cookies and links."""
        return self.database.secret

    def close(self) -> None:
        self.database.close()
