"""A qualified person's verdict: condemning a bearing, or lifting what has condemned it so far."""

from schemas.accounts import Role
from schemas.errors import Refused
from schemas.records import Verdict, Visit
from tracker.core.context import Context
from tracker.core.permissions import require_right_to
from tracker.core.transaction import Transaction
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import writing
from tracker.store import histories
from tracker.store.tables import Bearing


def store_verdict(tx: Transaction, bearing_id: int, visit: Visit) -> None:
    """A qualified person condemns a bearing, or lifts what has condemned it so far."""
    bearing = tx.get(Bearing, bearing_id)
    verdict = visit.details[0] if len(visit.details) == 1 else None
    if not isinstance(verdict, Verdict):
        raise Refused("That is not a verdict.")
    require_right_to(tx.actor, verdict)
    (draft,) = append.drafts_of(visit, [verdict], bearing_id=bearing_id)
    if append.is_stored(tx, [draft]):
        return
    if not visit.note:
        raise Refused("Give the reason for the decision.", "note")
    history = histories.load(tx.session, [bearing_id]).bearings[bearing_id]
    if verdict.end_of_life:
        verdict = Verdict(end_of_life=True)  # What a verdict covers is never the sender's to say.
    else:
        reasons = history.assessment.condition.reasons(tx.today(bearing.site_id))
        if not reasons:
            raise Refused(f"{bearing.serial} is not at end of life, so there is nothing to clear.")
        if standing := next((each for each in reasons if each.key is None), None):
            advice = "Nobody can clear a ring past a limit in force: measure again, or review the limit."
            raise Refused(f"{standing.reason} {advice}")
        verdict = Verdict(end_of_life=False, covers=tuple(sorted({each.key for each in reasons if each.key})))
    last = history.installations[-1].id if history.installations else None
    today = tx.today(bearing.site_id)
    admit.enter(tx, [draft._replace(day=today, detail=verdict, installation_id=last, meter=None)])


def give_verdict(ctx: Context, bearing_id: int, visit: Visit) -> None:
    with writing(ctx, Role.TECHNICIAN) as tx:
        store_verdict(tx, bearing_id, visit)
