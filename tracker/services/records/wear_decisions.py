"""A qualified person's decision on a watch, on readings in doubt, or on what a ring is judged by."""

from schemas.accounts import Role
from schemas.errors import Conflict, Refused
from schemas.wear_decisions import WearDecision, WearDecisionIn
from tracker.core.context import Context
from tracker.core.permissions import require_right_to
from tracker.rules.wear.decisions import open_matters, revision_of
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import writing
from tracker.store import histories
from tracker.store.records import Draft
from tracker.store.tables import Bearing


def decide_on_wear(ctx: Context, bearing_id: int, given: WearDecisionIn) -> None:
    with writing(ctx, Role.TECHNICIAN) as tx:
        bearing = tx.get(Bearing, bearing_id)
        assessment = histories.load(tx.session, [bearing_id]).bearings[bearing_id].assessment
        facts, condition, today = assessment.facts, assessment.condition, tx.today(bearing.site_id)
        covers = (point.key for it in condition.series if it.method is given.method for point in it.points)
        decision = WearDecision(
            matter=given.matter, method=given.method, covers=tuple(sorted(covers)), reason=given.reason
        )
        require_right_to(tx.actor, decision)
        draft = Draft(str(given.id), today, decision, bearing_id=bearing_id, note=given.reason)
        if append.is_stored(tx, [draft]):
            return
        if given.seen != revision_of(condition):
            raise Conflict("The measurements changed while you were deciding. Read them again, then save.")
        if (given.matter, given.method) not in open_matters(facts, condition, today):
            raise Refused(
                f"That does not apply to {bearing.serial} as it stands now. Choose again.", "matter"
            )
        admit.enter(tx, [draft._replace(installation_id=facts.installations[-1].id)])
