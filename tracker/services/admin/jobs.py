"""When each job last ran, and what stopped it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from schemas.accounts import Role
from tracker.core.context import Context
from tracker.services.admin.wrong_clock import NODES_DIFFER
from tracker.store.tables import Job

NOTED_EVERY = timedelta(minutes=1)
_log = logging.getLogger(__name__)


def _note(ctx: Context, name: str, fault: str) -> None:
    with ctx.read() as tx:
        last = tx.session.get(Job, name)
    if last and last.ran_at > tx.now + NODES_DIFFER:
        _log.warning("The clock has gone back: the %s job last ran at %s.", name, last.ran_at)
    if last is None or last.fault != fault or abs(tx.now - last.ran_at) >= NOTED_EVERY:
        with ctx.write(Role.ADMIN) as tx:
            tx.session.merge(Job(name=name, ran_at=tx.now, fault=fault))


@contextmanager
def running(ctx: Context, name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        _note(ctx, name, f"{type(error).__name__}: {error}"[:300])
        raise
    _note(ctx, name, "")
