"""Checking a duty against an installation, and loading the duties that were saved."""

from dataclasses import dataclass
from datetime import date

from sqlmodel import col

from schemas.accounts import Role
from schemas.duty_records import DutyChange, DutyDecision
from schemas.errors import Named, NotFound, Refused
from schemas.tasks import Deadline
from schemas.units import day_text
from tracker.core.lookups import span_text
from tracker.core.transaction import Transaction
from tracker.rules.assessment import Assessment
from tracker.rules.duty import timeline
from tracker.rules.duty.checks import DutyCheck
from tracker.rules.duty.duty_sheet import Duty
from tracker.rules.duty.positions import in_position
from tracker.rules.duty.rerating import check_for, saved_inputs
from tracker.rules.duty.rerating import saved_check as saved_check
from tracker.rules.facts import BearingFacts
from tracker.store import histories, records
from tracker.store.tables import Bearing, Installation, Machine, Record


@dataclass(frozen=True)
class SavedDuty:
    record: Record
    check: DutyCheck
    """As it was saved."""
    bearing: Bearing
    installation: Installation
    """The last installation that carried it. `bearing` is that installation's."""
    dated: timeline.DatedDuty | None
    """None once it is withdrawn."""
    rated_again: DutyCheck | None
    """The check as it comes out now, where that differs from the saved one."""
    decisions: list[tuple[Record, DutyDecision]]
    may_decide: bool
    holder: Installation | None
    """The installation that holds its position now, where the reader may give that a new duty."""

    @property
    def mark(self) -> str:
        """Digest its present rating, so that a decision covers only the one that was shown."""
        return records.digest(self.dated and self.dated.rating.model_dump_json())


def _assessment(tx: Transaction, row: Installation) -> Assessment:
    return histories.load(tx.session, [row.bearing_id]).bearings[row.bearing_id].assessment


def duties_of(tx: Transaction, row: Installation) -> list[timeline.DatedDuty]:
    return timeline.duties_in(_assessment(tx, row).facts, row.id)


def check_on_installation(tx: Transaction, row: Installation, duty: Duty, day: date) -> DutyCheck:
    """Check a duty that would apply from this day, which may be in the future."""
    if row.withdrawn or not row.span[0] <= day <= row.span[1]:
        span = "This installation was withdrawn" if row.withdrawn else f"It is {span_text(row)}"
        raise Refused(
            f"{day_text(day)} is outside the installation. {span}.",
            "day",
            see=Named("bearing", row.bearing_id),
        )
    facts = _assessment(tx, row).facts
    earlier = [each for each in timeline.duties_in(facts, row.id) if each.record.day <= day]
    before, accepted = (
        saved_inputs(it.saved) if it else None
        for it in (timeline.latest(earlier), timeline.last_accepted(earlier))
    )
    return check_for(duty, facts.model, row.bolt_class, before, accepted)


def _rated_again(facts: BearingFacts, row: Installation, saved: DutyCheck) -> DutyCheck | None:
    try:
        check = check_for(saved.duty, facts.model, row.bolt_class)
    except Refused:
        return None
    return None if check.rating.model_dump_json() == saved.rating.model_dump_json() else check


def _in_position(tx: Transaction, row: Installation) -> list[Installation]:
    """List the installations that have held this one's position, newest first."""
    found = histories.installations(tx.session, Installation.machine_id == row.machine_id)
    rows = {it.id: it for it in found}
    held = in_position(histories.installation_facts(row), map(histories.installation_facts, rows.values()))
    return [rows[it.id] for it in reversed(held)]


def position_deadlines(tx: Transaction, row: Installation) -> list[Deadline]:
    """List the deadlines of the bearing that holds this installation's position now, if one does."""
    holder = _in_position(tx, row)[0]
    return [] if holder.removed_on else _assessment(tx, holder).deadlines


def saved_duty(tx: Transaction, record_id: str) -> SavedDuty:
    """Load a saved duty. One at another site can be read with its bearing, but not decided."""
    versions = records.versions(tx.session, record_id)
    change = records.read_detail(versions[-1].detail) if versions else None
    if not isinstance(change, DutyChange):
        raise NotFound("There is no such duty at your sites.")
    record, check = versions[-1], saved_check(change)
    own = tx.session.get_one(Installation, record.installation_id)
    is_here = tx.actor.sees(tx.session.get_one(Machine, own.machine_id).site_id)
    carriers = _in_position(tx, own) if is_here else [own]
    carried = ((it, duty) for it in carriers for duty in duties_of(tx, it) if duty.record.id == record_id)
    row, dated = next(carried, (own, None))
    bearing = tx.session.get_one(Bearing, row.bearing_id) if is_here else tx.get(Bearing, row.bearing_id)
    theirs = col(Record.bearing_id).in_([it.bearing_id for it in (own, *carriers)])
    found = records.live(tx.session, theirs, col(Record.kind) == "duty_decision")
    said = ((each, records.read_detail(each.detail)) for each in found)
    decisions = [(each, it) for each, it in said if isinstance(it, DutyDecision) and it.duty_id == record_id]
    manages = is_here and tx.actor.may(Role.MANAGER)
    holder = next((it for it in carriers if manages and not it.removed_on), None)
    may_decide = manages and bool(dated and dated.is_open)
    again = _rated_again(_assessment(tx, row).facts, row, check) if dated else None
    return SavedDuty(record, check, bearing, row, dated, again, decisions, may_decide, holder)
