"""What every service is given: the database, the clock, and who is asking."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from schemas.accounts import Actor, Role
from tracker.config import Config
from tracker.services import meters, refresh
from tracker.services.transaction import Transaction
from tracker.store.database import Database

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

    def acting_as(self, actor: Actor) -> "Context":
        return replace(self, actor=actor, shared=None)

    def reading(self, tx: Transaction) -> "Context":
        """One whose reads all go through this transaction."""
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
        """Records and the summaries that follow from them are committed together, or not at all."""
        self.actor.require(role)
        with self.database.session(writes=True) as session:
            tx = Transaction(session, self.actor, self.clock())
            yield tx
            meters.release_held(tx)
            refresh.refresh(tx)

    def secret(self) -> str:
        """This installation's own, for signing cookies and links."""
        return self.database.secret

    def close(self) -> None:
        self.database.close()


def open_context(config: Config, clock: Clock = system_clock) -> Context:
    """Makes and migrates the database as needed."""
    ctx = Context(config, Database(config.folder(), config.database_url), clock)
    ctx.secret()  # Now, as making it inside a later write would wait for that write's own lock.
    with ctx.read() as tx:
        stale = refresh.rules_changed(tx)
    if stale:
        from tracker.services import backlog  # It needs this module.

        with ctx.acting_as(OPERATOR).write(Role.ADMIN) as tx:
            refresh.touch_everything(tx)
            backlog.put_off(tx)
        backlog.work_off(ctx.acting_as(OPERATOR))
    return ctx
