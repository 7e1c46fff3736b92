"""Logging what was done at a machine."""

from collections.abc import Sequence

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.inspections import Inspection
from schemas.kinds import By, On
from schemas.photos import Photo
from schemas.records import Reading, Usage, Visit
from tracker.core.context import Context
from tracker.core.permissions import require_right_to
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import writing
from tracker.services.records import signatures
from tracker.services.records.photos import attach
from tracker.store import records
from tracker.store.tables import Bearing, Machine, Record


def log_work(
    ctx: Context,
    bearing_id: int,
    visit: Visit,
    *,
    hold: bool = True,
    photos: Sequence[Photo] = (),
    positions_asked: Sequence[str] = (),
) -> bool:
    """Store a visit to a bearing.

    Returns whether it was new. With `hold`, a contradicting meter value waits for review.
    """
    details = list({records.detail_json(it): it for it in visit.details}.values()) or [Reading()]
    with writing(ctx, Role.TECHNICIAN) as tx:
        if append.is_stored(tx, append.drafts_of(visit, details, bearing_id=bearing_id)):
            return False
        bearing = tx.get(Bearing, bearing_id)
        if not all(isinstance(it, Reading) or it.traits.recorded_on is On.VISIT for it in details):
            raise Refused("That is not work on a bearing.")
        details = [
            signatures.signed(tx, bearing, visit.day, it) if isinstance(it, Inspection) else it
            for it in details
        ]
        drafts = append.drafts_of(visit, details, bearing_id=bearing_id)
        drafts = admit.enter(
            tx, drafts, hold=hold, confirmed=visit.confirmed, positions_asked=positions_asked
        )
        attach(tx, bearing_id, photos)
        for draft in drafts:
            signatures.refuse_contradiction(tx, draft)
        return True


def log_machine(ctx: Context, machine_id: int, visit: Visit, *, hold: bool = True) -> bool:
    """Store a reading, a new meter, stated hours, a lay-up or a return. Returns whether it was new."""
    details = visit.details or (Reading(),)
    with writing(ctx, Role.TECHNICIAN) as tx:
        drafts = append.drafts_of(visit, details, tx.get(Machine, machine_id).id)
        for detail in details:
            require_right_to(tx.actor, detail)
            # A qualified person's word has checks of its own, which this way in would skip.
            if detail.traits.recorded_on is not On.MACHINE or detail.traits.entered_by is By.QUALIFIED_PERSON:
                raise Refused("That is recorded on a bearing, not on its machine.")
        if append.is_stored(tx, drafts):
            return False
        if any(isinstance(detail, Usage) for detail in details):
            that_day = Record.machine_id == machine_id, Record.day == visit.day, Record.kind == "usage"
            for record in records.live(tx.session, *that_day):
                admit.withdraw(tx, record, "Stated again for the same day.")
        admit.enter(tx, drafts, hold=hold, confirmed=visit.confirmed)
        return True
