"""How a signed inspection stands now, for its page and its report."""

from dataclasses import dataclass

from tracker.core.context import Context
from tracker.core.signed_visits import is_signer, visit_versions
from tracker.store import records
from tracker.store.records import RecordLine


@dataclass(frozen=True)
class SignedVisit:
    versions: list[RecordLine]
    """Of all its records, in the order of entry."""
    is_signer: bool


def view_signed(ctx: Context, line: RecordLine) -> SignedVisit:
    """Load the rest of an inspection that the user has already been shown."""
    record = line.record
    with ctx.read() as tx:
        versions = visit_versions(tx, record)
        return SignedVisit(
            [RecordLine(it, records.read_detail(it.detail)) for it in versions],
            is_signer(tx.actor, next(it for it in versions if it.id == record.id)),
        )
