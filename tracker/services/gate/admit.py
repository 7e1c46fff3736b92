"""The gate's first step: may this change to the records be stored?

Role, site, date and placement are checked here, and refused at every entrance. The history is judged by
`rules.admission`; an entrance chooses only how its objections are shown.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from sqlmodel import col

from reports.admission_words import objection_in_words
from schemas.accounts import Role
from schemas.admission import Answer, Cause, Objection
from schemas.errors import Forbidden, Refused
from schemas.findings import Decision
from schemas.kinds import On
from schemas.records import Clearance, LayUp, Reading, Work
from tracker.core.data_sheets import catalogue_entry, maker_data_of, sheet_of
from tracker.core.permissions import require_right_to
from tracker.core.transaction import Transaction
from tracker.rules import admission
from tracker.rules.facts import RecordFacts
from tracker.services.gate import append, meters, placement, task_names
from tracker.services.gate.transaction import query_values
from tracker.store import histories, machine_records, records
from tracker.store.records import Author, Draft
from tracker.store.tables import Bearing, BearingModel, Installation, Machine, Record

_CORRECTABLE = "day", "meter", "detail", "done_by", "note", "withdrawn"


def enter(
    tx: Transaction,
    drafts: Sequence[Draft],
    *,
    hold: bool = True,
    confirmed: bool | str = False,
    author: Author | None = None,
    positions_asked: Sequence[str] = (),
) -> list[Draft]:
    """Admit the new records of one entry and append them. Returns them as they were stored.

    Without `hold`, a contradicting meter value is refused. A doubt is asked about, unless `confirmed`
    is true or is the tick that was given for it.
    """
    for draft in drafts:
        require_right_to(tx.actor, draft.detail)
    drafts = [_located(tx, task_names.spelled(tx, draft)) for draft in drafts]
    held = _judge(tx, drafts, hold=hold, confirmed=confirmed, positions_asked=positions_asked)
    drafts = [draft._replace(held=held and draft.machine_id is not None) for draft in drafts]
    append.add(tx, drafts, author)
    return drafts


def amend(
    tx: Transaction,
    changes: Sequence[tuple[Record, Draft]],
    reason: str,
    *,
    confirmed: bool | str = False,
    author: Author | None = None,
    cause: Cause | None = None,
) -> None:
    """Admit and append a record's next version, and those of the records that share its date or meter."""
    require_right_to(tx.actor, changes[0][1].detail)
    drafts = []
    for record, draft in changes:
        _respect_managers(tx, record, draft)
        is_same_task = draft.detail.task_done == records.read_detail(record.detail).task_done
        drafts.append(_located(tx, draft if is_same_task else task_names.spelled(tx, draft)))
    with meters.retyping(tx, *changes[0], reason):
        held = _judge(tx, drafts, hold=True, confirmed=confirmed)
        for (record, _), draft in zip(changes, drafts, strict=True):
            waits = held and draft.meter is not None
            append.supersede(tx, record, draft._replace(held=waits), reason, author, cause)


def withdraw(tx: Transaction, record: Record, reason: str) -> None:
    draft = records.draft_of(record)._replace(withdrawn=True)
    require_right_to(tx.actor, draft.detail)
    _respect_managers(tx, record, draft)
    _judge(tx, [draft], hold=False, confirmed=False)
    append.supersede(tx, record, draft, reason)


def _first_day_affected(tx: Transaction, drafts: Sequence[Draft]) -> date:
    """Return the earliest day of a change. A lay-up is judged by what ended the earlier ones."""
    if any(isinstance(it.detail, LayUp) for it in drafts):
        return date.min
    replaced = records.live(tx.session, col(Record.id).in_([it.id for it in drafts]))
    return min([*(it.day for it in drafts), *(it.day for it in replaced)])


def objections(
    tx: Transaction, drafts: Sequence[Draft], positions_asked: Sequence[str] = ()
) -> list[Objection]:
    """Run the rules on the placed drafts of one entry, against their machine's history."""
    drafts = [draft for draft in drafts if draft.machine_id]
    if not drafts:
        return []
    machine = tx.session.get_one(Machine, drafts[0].machine_id)
    fitted = histories.installations(tx.session, Installation.machine_id == machine.id)
    proposal = admission.Proposal(
        machine.name,
        tx.today(machine.site_id),
        machine_records.with_readings_from(tx.session, machine.id, _first_day_affected(tx, drafts)),
        [histories.installation_facts(row) for row in fitted],
        [
            RecordFacts(it.id, it.day, it.detail, it.meter, it.installation_id)
            for it in drafts
            if not it.withdrawn
        ],
        [it.id for it in drafts if it.withdrawn],
        _bolt_counts(tx, drafts),
        positions_asked=positions_asked,
    )
    if bearing_id := next((it.bearing_id for it in drafts if isinstance(it.detail, Clearance)), None):
        been_in = histories.installations(tx.session, Installation.bearing_id == bearing_id)
        tests = records.live(tx.session, Record.bearing_id == bearing_id, Record.kind == "clearance")
        proposal = replace(
            proposal,
            ring_installations=[histories.installation_facts(row) for row in been_in],
            ring_clearances=[
                RecordFacts(it.id, it.day, records.read_detail(it.detail), None, it.installation_id)
                for it in tests
            ],
        )
    return admission.objections(proposal)


def _judge(
    tx: Transaction,
    drafts: Sequence[Draft],
    *,
    hold: bool,
    confirmed: bool | str,
    positions_asked: Sequence[str] = (),
) -> bool:
    """Raise a refusal or a question. Returns whether the meter value is to be held."""
    found = objections(tx, drafts, positions_asked)
    refusing = [Answer.REFUSE] if hold else [Answer.REFUSE, Answer.HOLD]
    if refusals := [it for it in found if it.answer in refusing]:
        said = " ".join(dict.fromkeys(map(objection_in_words, refusals)))
        raise Refused(said, refusals[0].field, see=meters.carrier(refusals[0].source, drafts[0].machine_id))
    if doubts := [objection_in_words(it) for it in found if it.answer is Answer.QUERY]:
        values = (
            (it.meter, isinstance(it.detail, Clearance | Reading | Work) and append.as_entered(it.detail))
            for it in drafts
        )
        query_values(tx, doubts, "confirmed", values, confirmed=confirmed)
    return any(it.answer is Answer.HOLD for it in found)


def _site_of(tx: Transaction, draft: Draft) -> int:
    """Where the record is made. Refuses a site that is not the actor's."""
    if draft.machine_id:
        return tx.get(Machine, draft.machine_id).site_id
    if draft.detail.traits.recorded_on is On.INSTALLATION:
        return tx.get(Machine, tx.get(Installation, draft.installation_id or 0).machine_id).site_id
    if isinstance(draft.detail, Decision):
        # A finding is also decided at the site that the bearing has left, whose machine it stops.
        return tx.session.get_one(Bearing, draft.bearing_id).site_id
    return tx.get(Bearing, draft.bearing_id or 0).site_id


def _located(tx: Transaction, draft: Draft) -> Draft:
    """Check the site and the date, and put the record in the installation that its date falls in."""
    tx.check_day(draft.day, _site_of(tx, draft))
    draft = placement.placed(tx, draft)
    if draft.machine_id:
        tx.get(Machine, draft.machine_id)
    return draft


def settled_by_managers(tx: Transaction, record: Record) -> set[str]:
    """The parts of a record that a manager has corrected."""
    versions = [records.draft_of(it) for it in records.versions(tx.session, record.id)]
    return {
        name
        for before, after in pairwise(versions)
        if after.cause == Cause.MANAGER
        for name in _differences(before, after)
    }


def _respect_managers(tx: Transaction, record: Record, draft: Draft) -> None:
    """Only a manager may change or withdraw what a manager has corrected, or bring back what one withdrew."""
    if tx.actor.may(Role.MANAGER):
        return
    settled = settled_by_managers(tx, record)
    if record.withdrawn and "withdrawn" in settled:
        raise Forbidden("A manager withdrew this record, so only a manager may bring it back.")
    if settled and (draft.withdrawn or settled & _differences(records.draft_of(record), draft)):
        raise Forbidden("A manager corrected this record, so only a manager may undo that.")


def _differences(one: Draft, other: Draft) -> set[str]:
    found = {name for name in _CORRECTABLE if getattr(one, name) != getattr(other, name)}
    # Signing an inspection again undoes nothing.
    return found - {"detail"} if append.as_entered(one.detail) == append.as_entered(other.detail) else found


def _bolt_counts(tx: Transaction, drafts: Sequence[Draft]) -> dict[str, int]:
    numbered = next((it for it in drafts if isinstance(it.detail, Work) and it.detail.bolts), None)
    if numbered is None:
        return {}
    bearing = tx.session.get_one(Bearing, numbered.bearing_id)
    model = tx.session.get_one(BearingModel, bearing.model_id)
    sheet = sheet_of(catalogue_entry(model, bearing.maker), maker_data_of(model))
    return {each.ring: each.count for each in sheet.bolts if each.count}
