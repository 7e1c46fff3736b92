"""How a signed inspection stands now, for its page and its report."""

from dataclasses import dataclass

from schemas.inspections import Inspection
from tracker.core.context import Context
from tracker.core.signed_visits import is_signer, visit_versions
from tracker.rules.findings.inspections import lacks_clearance
from tracker.store import histories, records
from tracker.store.records import RecordLine


@dataclass(frozen=True)
class SignedVisit:
    versions: list[RecordLine]
    """Of all its records, in the order of entry."""
    lacks_clearance: bool
    is_signer: bool


def view_signed(ctx: Context, line: RecordLine) -> SignedVisit:
    """Load the rest of an inspection that the user has already been shown."""
    record = line.record
    assert isinstance(line.detail, Inspection)
    assert record.bearing_id
    with ctx.read() as tx:
        facts = histories.load(tx.session, [record.bearing_id]).bearings[record.bearing_id].assessment.facts
        versions = visit_versions(tx, record)
        return SignedVisit(
            [RecordLine(it, records.read_detail(it.detail)) for it in versions],
            lacks_clearance(facts, record.day, line.detail),
            is_signer(tx.actor, next(it for it in versions if it.id == record.id)),
        )
