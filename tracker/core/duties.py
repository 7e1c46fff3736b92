"""Checking a duty against an installation, and loading the duties that were saved."""

from dataclasses import dataclass
from datetime import date

from sqlmodel import col

from schemas.accounts import Role
from schemas.duty_records import DutyChange, DutyDecision
from schemas.errors import NotFound, Refused
from schemas.units import day_text
from tracker.core.data_sheets import rateable
from tracker.core.lookups import span_text
from tracker.core.transaction import Transaction
from tracker.rules.duty import timeline
from tracker.rules.duty.checks import DutyCheck, check_duty
from tracker.rules.duty.duty_sheet import Duty
from tracker.store import histories, records
from tracker.store.tables import Bearing, BearingModel, Installation, Machine, Record


@dataclass(frozen=True)
class SavedDuty:
    record: Record
    check: DutyCheck
    bearing: Bearing
    installation: Installation
    dated: timeline.DatedDuty | None
    """None once it is withdrawn."""
    decisions: list[tuple[Record, DutyDecision]]
    may_decide: bool


def saved_check(change: DutyChange) -> DutyCheck:
    return DutyCheck.model_validate_json(change.saved)


def duties_of(tx: Transaction, row: Installation) -> list[timeline.DatedDuty]:
    history = histories.load(tx.session, [row.bearing_id]).bearings[row.bearing_id]
    return timeline.duties_in(history.assessment.facts, row.id)


def check_on_installation(tx: Transaction, row: Installation, duty: Duty, day: date) -> DutyCheck:
    tx.check_day(day, tx.get(Machine, row.machine_id).site_id)
    if row.withdrawn or not row.span[0] <= day <= row.span[1]:
        span = "This installation was withdrawn" if row.withdrawn else f"It is {span_text(row)}"
        raise Refused(f"{day_text(day)} is outside the installation. {span}.", "day")
    bearing = tx.session.get_one(Bearing, row.bearing_id)
    model, data = rateable(tx, tx.get(BearingModel, bearing.model_id).name, bearing.maker)
    earlier = [each for each in duties_of(tx, row) if each.record.day <= day]
    before, accepted = (
        saved_check(found.change).duty if found else None
        for found in (timeline.in_force(earlier), timeline.last_accepted(earlier))
    )
    fitted = Duty.model_validate(dict(duty) | {"bolt_class": row.bolt_class})
    return check_duty(fitted, model, data, before, accepted)


def saved_duty(tx: Transaction, record_id: str) -> SavedDuty:
    """Load a saved duty. One at another site can be read with its bearing, but not decided."""
    versions = records.versions(tx.session, record_id)
    change = records.read_detail(versions[-1].detail) if versions else None
    if not isinstance(change, DutyChange):
        raise NotFound("There is no such duty at your sites.")
    record = versions[-1]
    row = tx.session.get_one(Installation, record.installation_id)
    is_here = tx.actor.sees(tx.session.get_one(Machine, row.machine_id).site_id)
    bearing = tx.session.get_one(Bearing, row.bearing_id) if is_here else tx.get(Bearing, row.bearing_id)
    here = Record.bearing_id == bearing.id, col(Record.kind) == "duty_decision"
    said = ((each, records.read_detail(each.detail)) for each in records.live(tx.session, *here))
    decisions = [(each, it) for each, it in said if isinstance(it, DutyDecision) and it.duty_id == record_id]
    dated = next((each for each in duties_of(tx, row) if each.record.id == record_id), None)
    may_decide = is_here and tx.actor.may(Role.MANAGER) and bool(dated and dated.is_open)
    return SavedDuty(record, saved_check(change), bearing, row, dated, decisions, may_decide)
