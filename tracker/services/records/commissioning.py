"""Commissioning an installation: its checklist, first greasing and baseline, in one visit."""

from collections.abc import Sequence

from schemas.accounts import Role
from schemas.commissioning import Checklist, Commissioning
from schemas.errors import Named, Refused
from schemas.records import Clearance, Visit
from schemas.units import day_text
from tracker.core.commissioning import GREASING, commissioning_limits, first_record_in
from tracker.core.context import Context
from tracker.core.lookups import live_installation
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import writing
from tracker.store.tables import Bearing


def commission(ctx: Context, installation_id: int, visit: Visit, positions_asked: Sequence[str] = ()) -> bool:
    """Store a visit that holds a checklist, then any greasing and clearance. Returns whether it was new."""
    with writing(ctx, Role.TECHNICIAN) as tx:
        row = live_installation(tx, installation_id)
        tx.get(Bearing, row.bearing_id)
        given, work = next(iter(visit.details), None), visit.details[1:]
        allowed = all(it == GREASING or isinstance(it, Clearance) for it in work)
        if not (isinstance(given, Commissioning) and allowed and len({it.kind for it in work}) == len(work)):
            raise Refused("Commissioning is a checklist, with at most a greasing and a clearance.")
        if given.found == Checklist():
            raise Refused("Check one item at least. For greasing or a clearance alone, use Log work.")
        # The limits are never the sender's to say.
        checklist = Commissioning(found=given.found, limits=commissioning_limits(tx, row))
        drafts = append.drafts_of(visit, [checklist, *work], row.machine_id, row.bearing_id, row.id)
        if append.is_stored(tx, drafts):
            return False
        if earlier := first_record_in(tx, row, "commissioning"):
            raise Refused(
                f"It has a checklist of {day_text(earlier.record.day)}. Withdraw that one first.",
                see=Named("record", earlier.record.id),
            )
        admit.enter(tx, drafts, confirmed=visit.confirmed, positions_asked=positions_asked)
        return True
