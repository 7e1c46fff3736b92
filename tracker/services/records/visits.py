"""Logging what was done at a machine."""

from collections.abc import Sequence
from datetime import date
from uuid import uuid5

from sqlmodel import select

from schemas.accounts import Role
from schemas.errors import Conflict, Refused, Surprising
from schemas.inspections import Inspection
from schemas.kinds import By, On
from schemas.photos import Photo
from schemas.records import Clearance, Detail, LayUp, Reading, Stamped, Usage, Visit, Work
from schemas.tasks import is_own_task
from tracker.core.context import Context
from tracker.core.data_sheets import catalogue_entry, maker_data_of, sheet_of
from tracker.core.lookups import installations_of
from tracker.core.permissions import require_right_to
from tracker.core.transaction import Transaction
from tracker.rules.hours.readings import MeterValue, clash_with
from tracker.rules.wear.doubtful_readings import Measured, doubts
from tracker.services.gate import meters
from tracker.services.gate.transaction import writing
from tracker.services.records import placement, signatures
from tracker.services.records.idempotency import SAVED_OTHERWISE, is_resent
from tracker.services.records.photos import attach
from tracker.services.register import settings
from tracker.store import histories, records
from tracker.store.records import Draft
from tracker.store.tables import Bearing, BearingModel, Machine, Record


def draft_for(visit: Stamped, detail: Detail, number: int) -> Draft:
    id_ = uuid5(visit.id, str(number)) if number else visit.id
    stamp = Draft(str(id_), visit.day, detail, meter=visit.meter, done_by=visit.by, note=visit.note)
    return stamp._replace(visit_id=str(visit.id))


def is_stored(tx: Transaction, visit: Visit, drafts: list[Draft]) -> bool:
    """Whether these drafts are already stored. The same id with other content is a conflict."""
    first = select(Record.fingerprint).where(Record.visit_id == str(visit.id), Record.version == 1)
    stored = sorted(tx.session.exec(first))
    if (stored or records.versions(tx.session, str(visit.id))) and stored != sorted(
        d.fingerprint() for d in drafts
    ):
        raise Conflict(SAVED_OTHERWISE)
    return bool(stored)


def store(tx: Transaction, machine_id: int | None, drafts: list[Draft], *, hold: bool) -> None:
    first = drafts[0]
    if machine_id and first.meter is not None:
        old_meter = next((d.detail.old_meter for d in drafts if isinstance(d.detail, Reading)), None)
        value = MeterValue(first.day, first.meter, old_meter, first.id)
        if clash := clash_with(histories.accepted_meter_values(tx.session, machine_id), value):
            if old_meter is not None:
                raise Refused(clash.explain(value if value in clash[:2] else clash.later), "old_meter")
            if not hold:
                raise meters.refusal(clash, value if value in clash[:2] else clash.later)
            drafts = [draft._replace(held=draft.machine_id is not None) for draft in drafts]
    records.add(tx.session, drafts, tx.author)
    tx.touched_machines.update(filter(None, [machine_id]))
    tx.touched_bearings.update(filter(None, (draft.bearing_id for draft in drafts)))


def query_surprise(tx: Transaction, draft: Draft) -> None:
    """Compare a clearance with what was last read at each position in its installation."""
    if not isinstance(draft.detail, Clearance):
        return
    here = Record.bearing_id == draft.bearing_id, Record.installation_id == draft.installation_id
    measured = [
        Measured[str](record.day, other)
        for record in records.live(tx.session, *here, Record.kind == "clearance", Record.id != draft.id)
        if isinstance(other := records.read_detail(record.detail), Clearance)
    ]
    if found := [doubt for _, doubt in doubts([*measured, Measured(draft.day, draft.detail, draft.id)])]:
        raise Surprising(found[0], "confirmed")


def _query_bolt_numbers(tx: Transaction, bearing: Bearing, detail: Detail) -> None:
    """Ask to confirm a bolt number beyond the data sheet's count. The real ring may differ."""
    if not (isinstance(detail, Work) and detail.bolts):
        return
    model = tx.get(BearingModel, bearing.model_id)
    sheet = sheet_of(catalogue_entry(model, bearing.maker), maker_data_of(model))
    counts = {each.ring: each.count for each in sheet.bolts}
    for ring in detail.bolts:
        highest = max([*ring.bad, *ring.replaced], default=0)
        if highest > (count := counts.get(ring.ring) or highest):
            raise Surprising(f"The {ring.ring} ring has {count} bolts, and none is {highest}.", "confirmed")


def log_work(
    ctx: Context, bearing_id: int, visit: Visit, *, hold: bool = True, photos: Sequence[Photo] = ()
) -> bool:
    """Store a visit to a bearing.

    Returns whether it was new. With `hold`, a contradicting meter value waits for review.
    """
    details = list({records.detail_json(it): it for it in visit.details}.values()) or [Reading()]
    with writing(ctx, Role.TECHNICIAN) as tx:
        if is_resent(tx, bearing_id, visit, details):
            return False
        bearing = tx.get(Bearing, bearing_id)
        tx.check_day(visit.day, bearing.site_id)
        installations = installations_of(tx, bearing_id)
        drafts = []
        for number, detail in enumerate(details):
            is_reading = isinstance(detail, Reading)
            if not (is_reading or detail.traits.recorded_on is On.VISIT):
                raise Refused("That is not work on a bearing.")
            require_right_to(tx.actor, detail)
            if isinstance(detail, Work) and is_own_task(detail.task):
                detail = placement.with_known_task(detail, settings.own_tasks(tx))
            if isinstance(detail, Inspection):
                detail = signatures.signed(tx, bearing, visit.day, detail)
            draft = draft_for(visit, detail, number)._replace(bearing_id=bearing_id)
            if row := placement.installation_for(bearing, installations, visit.day, visit.meter, detail):
                draft = draft._replace(machine_id=tx.get(Machine, row.machine_id).id, installation_id=row.id)
            if is_reading:
                draft = draft._replace(bearing_id=None, installation_id=None)
            drafts.append(draft)
        for draft in () if visit.confirmed else drafts:
            query_surprise(tx, draft)
            _query_bolt_numbers(tx, bearing, draft.detail)
        store(tx, next((draft.machine_id for draft in drafts if draft.machine_id), None), drafts, hold=hold)
        attach(tx, bearing_id, photos)
        for draft in drafts:
            signatures.refuse_contradiction(tx, draft)
        return True


def _check_lay_up(tx: Transaction, machine: Machine, day: date, change: LayUp) -> None:
    since = histories.load(tx.session, (), [machine.id]).meters[machine.id].laid_up_since
    if day > tx.today(machine.site_id):
        raise Refused("Record a lay-up or a return once it has happened.", "day")
    if change.laid_up == bool(since):
        raise Refused(f"{machine.name} is {'already' if since else 'not'} laid up.")
    if since and day < since:
        raise Refused("It cannot return before it was laid up.", "day")


def log_machine(ctx: Context, machine_id: int, visit: Visit, *, hold: bool = True) -> bool:
    """Store a reading, a new meter, stated hours, a lay-up or a return. Returns whether it was new."""
    with writing(ctx, Role.TECHNICIAN) as tx:
        machine = tx.get(Machine, machine_id)
        tx.check_day(visit.day, machine.site_id)
        details = visit.details or (Reading(),)
        drafts = [
            draft_for(visit, it, number)._replace(machine_id=machine_id) for number, it in enumerate(details)
        ]
        for detail in details:
            require_right_to(tx.actor, detail)
            # A qualified person's word has checks of its own, which this way in would skip.
            if detail.traits.recorded_on is not On.MACHINE or detail.traits.entered_by is By.QUALIFIED_PERSON:
                raise Refused("That is recorded on a bearing, not on its machine.")
        if is_stored(tx, visit, drafts):
            return False
        for detail in details:
            if isinstance(detail, LayUp):
                _check_lay_up(tx, machine, visit.day, detail)
            if isinstance(detail, Usage):
                _replace_days_usage(tx, machine_id, visit.day)
        store(tx, machine_id, drafts, hold=hold)
        return True


def _replace_days_usage(tx: Transaction, machine_id: int, day: date) -> None:
    for record in records.live(
        tx.session, Record.machine_id == machine_id, Record.day == day, Record.kind == "usage"
    ):
        records.supersede(
            tx.session, record, tx.author, withdrawn=True, reason="Stated again for the same day."
        )
