"""A qualified person's decision on a watch, on readings in doubt, or on what a ring is judged by."""

from schemas.accounts import Role
from schemas.errors import Conflict, Refused
from schemas.wear_decisions import WearDecision, WearDecisionIn
from tracker.core.context import Context
from tracker.core.permissions import require_right_to
from tracker.rules.wear.decisions import open_matters, revision_of
from tracker.services.gate.transaction import writing
from tracker.services.records import visits
from tracker.services.records.idempotency import SAVED_OTHERWISE
from tracker.store import histories, records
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
        for first in records.versions(tx.session, str(given.id))[:1]:
            stored = records.read_detail(first.detail).model_dump(exclude={"covers"})
            if (first.bearing_id, stored) != (bearing_id, decision.model_dump(exclude={"covers"})):
                raise Conflict(SAVED_OTHERWISE)
            return
        if given.seen != revision_of(condition):
            raise Conflict("The measurements changed while you were deciding. Read them again, and then save.")
        if (given.matter, given.method) not in open_matters(facts, condition, today):
            raise Refused(f"That does not apply to {bearing.serial} as it stands now.", "matter")
        place = facts.installations[-1].id
        draft = Draft(str(given.id), today, decision, bearing_id=bearing_id, installation_id=place)
        visits.store(tx, None, [draft._replace(note=given.reason)], hold=False)
