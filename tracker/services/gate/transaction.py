"""The transaction in which records are written."""

from collections.abc import Iterator
from contextlib import contextmanager

from schemas.accounts import Role
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import derive


@contextmanager
def writing(ctx: Context, role: Role) -> Iterator[Transaction]:
    """Commit a change together with the summaries that follow from it, or commit neither."""
    with ctx.write(role) as tx:
        yield tx
        derive.update_summaries(tx)
