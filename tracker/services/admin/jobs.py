"""When each job last ran, and what stopped it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from schemas.accounts import Role
from tracker.core.context import Context
from tracker.store.tables import Job

NOTED_EVERY = timedelta(minutes=1)


def _note(ctx: Context, name: str, fault: str) -> None:
    with ctx.read() as tx:
        last = tx.session.get(Job, name)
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
