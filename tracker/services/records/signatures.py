"""Signing an inspection, and holding it to the rest of the records."""

from datetime import UTC, date, timedelta
from itertools import pairwise

from schemas.admission import Cause
from schemas.bearings import Gear
from schemas.errors import Refused
from schemas.inspections import ChecklistItem, ChecklistResult, Inspection, Signature
from schemas.records import Work
from schemas.tasks import Task
from tracker.core.data_sheets import catalogue_entry
from tracker.core.signed_visits import is_signer, visit_versions
from tracker.core.transaction import Transaction
from tracker.rules.findings.inspections import SIGNED_WITH, contradictions
from tracker.services.gate import append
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


def _contradictions(tx: Transaction, draft: Draft) -> list[tuple[ChecklistItem, str]]:
    if not isinstance(draft.detail, Inspection) or draft.bearing_id is None:
        return []
    visit = {record.id for record in records.live(tx.session, Record.visit_id == draft.visit_id)}
    assessment = histories.load(tx.session, [draft.bearing_id]).bearings[draft.bearing_id].assessment
    return list(contradictions(draft.detail, draft.day, visit, assessment.facts, assessment.measured))


def refuse_contradiction(tx: Transaction, draft: Draft) -> None:
    """Refuse an inspection that the records contradict. Call it after storing its visit."""
    if found := _contradictions(tx, draft):
        item, why = found[0]
        raise Refused(f"{item.label} cannot be satisfactory: {why}. Mark it deficient.", f"{item}.result")


def with_checklist(was: Inspection, typed: Inspection) -> Inspection:
    """The stored inspection, with the answers and measurements of a correction."""
    if was.results == typed.results and all(was.answer(it) == typed.answer(it) for it in ChecklistItem):
        return was
    names = "answers", "gear_wear_seen", "backlash_mm", "tooth_thickness_mm"
    return was.model_copy(update={name: getattr(typed, name) for name in names})


def corrected(tx: Transaction, was: Draft, draft: Draft, *, signs: bool) -> Draft:
    """A correction as it is to be stored. Only an inspection's own signer signs it again."""
    before, after = was.detail, draft.detail
    if after.task_done == Task.INSPECTION and isinstance(before, Work) and before.task != Task.INSPECTION:
        raise Refused("Other work cannot become an inspection. Log one, with its checklist.", "task")
    if not (isinstance(before, Inspection) and isinstance(after, Inspection)):
        return draft
    is_other = after.results != before.results
    if not is_signer(tx.actor, records.versions(tx.session, was.id)[0]):
        is_postdated = draft.day > max(was.day, before.signature.at.date() + timedelta(days=1))
        return _unsigned(draft) if is_other or is_postdated else draft
    if draft._replace(meter=was.meter) == was and not (signs and before.unsigned_change):
        return draft
    if not signs:
        raise Refused("Sign the corrected inspection. It is not saved unsigned.", "signed")
    again = {
        "signature": before.signature.model_copy(update={"at": tx.now}),
        "needs_clearance": before.needs_clearance
        or before.unsigned_change
        or is_other
        or draft.day > was.day,
        "unsigned_change": False,
    }
    bearing = tx.session.get_one(Bearing, draft.bearing_id)
    return draft._replace(detail=signed(tx, bearing, draft.day, after.model_copy(update=again)))


def _unsigned(draft: Draft) -> Draft:
    return draft._replace(detail=draft.detail.model_copy(update={"unsigned_change": True}))


def _is_undermined(tx: Transaction, inspection: Draft, signed_as: Record) -> bool:
    """Whether the visit has lost work that the signature covered, or now contradicts the checklist."""
    then: dict[str, Draft] = {}
    now: dict[str, Draft] = {}
    for record in visit_versions(tx, signed_as):
        now[record.id] = records.draft_of(record)
        if record.id not in then or record.number < signed_as.number:
            then[record.id] = now[record.id]
    changed = set()
    for id_, old in then.items():
        new = now[id_]
        is_gone = new.withdrawn or new.detail.task_done != old.detail.task_done
        if old.detail.task_done in SIGNED_WITH and is_gone and not old.withdrawn:
            return True
        if (new.detail, new.day, new.withdrawn) != (old.detail, old.day, old.withdrawn):
            changed.add(SIGNED_WITH.get(new.detail.task_done or ""))
    return any(changed) and any(item in changed for item, _ in _contradictions(tx, inspection))


def hold_to_visit(tx: Transaction, changed: Record, reason: str) -> None:
    """Hold a visit's inspection to its other records. Call it after a version is added to `changed`."""
    in_visit = Record.visit_id == changed.visit_id if changed.visit_id else Record.id == changed.id
    for record in records.live(tx.session, in_visit, Record.kind == "inspection"):
        draft = records.draft_of(record)
        assert isinstance(draft.detail, Inspection)
        if draft.detail.unsigned_change:
            continue
        signed_as = _last_signed(records.versions(tx.session, record.id))
        if changed.id == record.id and signed_as.number == record.number:
            refuse_contradiction(tx, draft)
        elif _is_undermined(tx, draft, signed_as):
            append.supersede(tx, record, _unsigned(draft), reason, cause=Cause.FOLLOWED)


def _last_signed(versions: list[Record]) -> Record:
    """The latest version of an inspection that its signer signed."""
    found = versions[0]
    for old, new in pairwise(versions):
        before, after = records.read_detail(old.detail), records.read_detail(new.detail)
        assert isinstance(before, Inspection)
        assert isinstance(after, Inspection)
        is_other = (after.signature, after.results) != (before.signature, before.results)
        if (is_other or before.unsigned_change) and not after.unsigned_change:
            found = new
    return found
