"""Signing an inspection, and holding it to the rest of the records."""

from datetime import UTC, date, timedelta

from schemas.bearings import Gear
from schemas.errors import Refused
from schemas.inspections import ChecklistItem, ChecklistResult, Inspection, Signature
from tracker.core.data_sheets import catalogue_entry
from tracker.core.transaction import Transaction
from tracker.rules.findings.inspections import contradictions
from tracker.store import histories, records
from tracker.store.records import Draft
from tracker.store.tables import Bearing, BearingModel, Record


def signed(tx: Transaction, bearing: Bearing, day: date, inspection: Inspection) -> Inspection:
    """Sign with the account's name and role. The tablet's time stands if between the work and now."""
    if all(inspection.answer(item).result is ChecklistResult.NOT_EXAMINED for item in ChecklistItem):
        raise Refused("An inspection needs one item examined at least.", f"{ChecklistItem.GENERAL}.result")
    at = inspection.signature.at
    # The day is the site's, which may be ahead of the tablet's.
    is_plausible = at.tzinfo is not None and day - timedelta(days=1) <= at.date() and at <= tx.now
    role = tx.actor.role.capitalize() + (", qualified person" if tx.actor.qualified else "")
    signature = Signature(name=tx.actor.name, role=role, at=(at if is_plausible else tx.now).astimezone(UTC))
    gear = catalogue_entry(tx.get(BearingModel, bearing.model_id), bearing.maker).gear
    return inspection.model_copy(update={"signature": signature, "geared": gear not in (None, Gear.NONE)})


def refuse_contradiction(tx: Transaction, draft: Draft) -> None:
    """Refuse an inspection that the records contradict. Call it after storing its visit."""
    if not isinstance(draft.detail, Inspection) or draft.bearing_id is None:
        return
    visit = {record.id for record in records.live(tx.session, Record.visit_id == draft.visit_id)}
    assessment = histories.load(tx.session, [draft.bearing_id]).bearings[draft.bearing_id].assessment
    if found := list(contradictions(draft.detail, draft.day, visit, assessment.facts, assessment.measured)):
        item, why = found[0]
        raise Refused(f"{item.label} cannot be satisfactory: {why}. Mark it deficient.", f"{item}.result")
