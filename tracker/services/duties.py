"""Checking a duty, saving it, and deciding on one that did not pass."""

from dataclasses import dataclass
from datetime import date

from sqlmodel import col

from schemas.accounts import Role
from schemas.duty_records import DutyChange, DutyDecision, Outcome
from schemas.errors import Conflict, NotFound, Refused
from schemas.records import Stamped
from schemas.register import Environment
from schemas.units import day_text
from tracker.rules import duty as timeline
from tracker.rules.duty_checks import DutyCheck, check_duty
from tracker.rules.duty_sheet import Duty
from tracker.services import installations, models, visits
from tracker.services.context import Context
from tracker.services.transaction import Transaction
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


def _duties(tx: Transaction, row: Installation) -> list[timeline.DatedDuty]:
    history = histories.load(tx.session, [row.bearing_id]).bearings[row.bearing_id]
    return timeline.duties_in(history.assessment.facts, row.id)


def _check(tx: Transaction, row: Installation, duty: Duty, day: date) -> DutyCheck:
    tx.check_day(day, tx.get(Machine, row.machine_id).site_id)
    if row.withdrawn or not row.span[0] <= day <= row.span[1]:
        span = "This installation was withdrawn" if row.withdrawn else f"It is {installations.span_text(row)}"
        raise Refused(f"{day_text(day)} is outside the installation. {span}.", "day")
    bearing = tx.session.get_one(Bearing, row.bearing_id)
    model, data = models.rateable(tx, tx.get(BearingModel, bearing.model_id).name, bearing.maker)
    earlier = [each for each in _duties(tx, row) if each.entry.day <= day]
    before, accepted = (
        saved_check(found.change).duty if found else None
        for found in (timeline.in_force(earlier), timeline.last_accepted(earlier))
    )
    fitted = Duty.model_validate(dict(duty) | {"bolt_class": row.bolt_class})
    return check_duty(fitted, model, data, before, accepted)


def check_model(ctx: Context, name: str, maker: str, duty: Duty) -> DutyCheck:
    """For any model, installed or not. Nothing is stored."""
    with ctx.read() as tx:
        return check_duty(duty, *models.rateable(tx, name, maker))


def preview(ctx: Context, installation_id: int, duty: Duty, day: date) -> DutyCheck:
    with ctx.read(Role.MANAGER) as tx:
        return _check(tx, tx.get(Installation, installation_id), duty, day)


def starting_point(ctx: Context, installation_id: int) -> Duty | None:
    """The duty in force or, for a new bearing, the last that was recorded in its position."""
    with ctx.read() as tx:
        row = tx.get(Installation, installation_id)
        place = Installation.machine_id == row.machine_id, Installation.position == row.position
        others = [it for it in histories.installations(tx.session, *place) if it.span < row.span]
        for each in [row, *sorted(others, key=lambda it: it.span, reverse=True)]:
            if found := timeline.in_force(_duties(tx, each)):
                return saved_check(found.change).duty
        return None


def outcome_of(check: DutyCheck) -> str:
    """What a preview showed, so that saving never stores a result that nobody saw."""
    return f"{check.rating.verdict}, heavier" if check.is_heavier else check.rating.verdict


def save(
    ctx: Context, installation_id: int, duty: Duty, visit: Stamped, *, seen: str = "", harsh: bool = False
) -> str:
    """Returns the record's id."""
    with ctx.write(Role.MANAGER) as tx:
        row = tx.get(Installation, installation_id)
        for first in records.versions(tx.session, str(visit.id))[:1]:
            stored = records.read_detail(first.detail)
            same = (first.installation_id, first.day) == (row.id, visit.day)
            if not (same and isinstance(stored, DutyChange) and _is_same(saved_check(stored).duty, duty)):
                raise Conflict("Another duty was already saved from this form. Save again to add this one.")
            return first.id
        check = _check(tx, row, duty, visit.day)
        if seen and seen != outcome_of(check):
            raise Conflict("The result has changed since you saw it. Read it again before you save.")
        numbers = [each.change.number for each in _duties(tx, row)]
        change = DutyChange(
            name=duty.name,
            number=max(numbers, default=0) + 1,
            verdict=check.rating.verdict,
            heavier=check.is_heavier,
            saved=check.model_dump_json(),
        )
        draft = visits.draft_for(visit, change, 0)._replace(bearing_id=row.bearing_id, installation_id=row.id)
        visits.store(tx, row.machine_id, [draft._replace(machine_id=row.machine_id)], hold=True)
        if harsh:
            reason = f"With the duty “{duty.name}”."
            installations.update(
                tx, row, {"environment": Environment.HARSH}, "harsh intervals", reason=reason
            )
        return str(visit.id)


def _is_same(stored: Duty, sent: Duty) -> bool:
    """The bolt class is the installation's, whatever was sent."""
    return stored.model_dump(exclude={"bolt_class"}) == sent.model_dump(exclude={"bolt_class"})


def _saved(tx: Transaction, record_id: str) -> SavedDuty:
    """A bearing's history goes with it, so a duty at another site can be read but not decided."""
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
    dated = next((each for each in _duties(tx, row) if each.entry.id == record_id), None)
    may_decide = is_here and tx.actor.may(Role.MANAGER) and bool(dated and dated.is_open)
    return SavedDuty(record, saved_check(change), bearing, row, dated, decisions, may_decide)


def get_duty(ctx: Context, record_id: str) -> SavedDuty:
    with ctx.read() as tx:
        return _saved(tx, record_id)


def list_duties(ctx: Context, installation_id: int) -> list[timeline.DatedDuty]:
    """Oldest first."""
    with ctx.read() as tx:
        return _duties(tx, tx.get(Installation, installation_id))


def decide(ctx: Context, record_id: str, outcome: Outcome, note: str) -> None:
    with ctx.write(Role.MANAGER) as tx:
        saved = _saved(tx, record_id)
        site_id = tx.get(Machine, saved.installation.machine_id).site_id
        decision = DutyDecision(duty_id=record_id, outcome=outcome)
        visit = Stamped(day=tx.today(site_id), note=note)
        if any((each.note, it) == (visit.note, decision) for each, it in saved.decisions):
            return
        if not saved.may_decide:
            raise Refused("This duty waits for no decision. To change one, withdraw its record first.")
        if not visit.note:
            raise Refused("Say what the decision rests on.", "note")
        draft = visits.draft_for(visit, decision, 0)._replace(bearing_id=saved.bearing.id)
        visits.store(tx, None, [draft._replace(installation_id=saved.installation.id)], hold=False)
