"""A qualified person's verdict: condemning a bearing, or lifting what has condemned it so far."""

from schemas.accounts import Role
from schemas.errors import Conflict, Refused
from schemas.records import Verdict, Visit
from tracker.core.context import Context
from tracker.core.permissions import require_right_to
from tracker.core.transaction import Transaction
from tracker.services.gate.transaction import writing
from tracker.services.records.idempotency import SAVED_OTHERWISE
from tracker.services.records.visits import draft_for, store
from tracker.store import histories, records
from tracker.store.tables import Bearing


def _is_stored_verdict(tx: Transaction, bearing_id: int, visit: Visit, verdict: Verdict) -> bool:
    """Whether the verdict is already stored, leaving aside the day and `covers`, which are filled in."""
    versions = records.versions(tx.session, str(visit.id))
    for first in versions[:1]:
        stored = records.read_detail(first.detail)
        said = isinstance(stored, Verdict) and (first.bearing_id, stored.end_of_life, first.note)
        if said != (bearing_id, verdict.end_of_life, visit.note):
            raise Conflict(SAVED_OTHERWISE)
    return bool(versions)


def store_verdict(tx: Transaction, bearing_id: int, visit: Visit) -> None:
    """A qualified person condemns a bearing, or lifts what has condemned it so far."""
    bearing = tx.get(Bearing, bearing_id)
    verdict = visit.details[0] if len(visit.details) == 1 else None
    if not isinstance(verdict, Verdict):
        raise Refused("That is not a verdict.")
    require_right_to(tx.actor, verdict)
    if _is_stored_verdict(tx, bearing_id, visit, verdict):
        return
    if not visit.note:
        raise Refused("Say what the verdict rests on.", "note")
    history = histories.load(tx.session, [bearing_id]).bearings[bearing_id]
    if verdict.end_of_life:
        verdict = Verdict(end_of_life=True)  # What a verdict covers is never the sender's to say.
    else:
        reasons = history.assessment.condition.reasons(tx.today(bearing.site_id))
        if not reasons:
            raise Refused(f"{bearing.serial} is not at end of life, so there is nothing to lift.")
        if standing := next((each for each in reasons if each.key is None), None):
            advice = "No verdict lifts a limit in force: measure again, or review the limit."
            raise Refused(f"{standing.reason} {advice}")
        verdict = Verdict(end_of_life=False, covers=tuple(sorted({each.key for each in reasons if each.key})))
    last = history.installations[-1].id if history.installations else None
    draft = draft_for(visit, verdict, 0)._replace(bearing_id=bearing_id, installation_id=last, meter=None)
    store(tx, None, [draft._replace(day=tx.today(bearing.site_id))], hold=False)


def give_verdict(ctx: Context, bearing_id: int, visit: Visit) -> None:
    with writing(ctx, Role.TECHNICIAN) as tx:
        store_verdict(tx, bearing_id, visit)
