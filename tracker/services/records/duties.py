"""Checking a duty, saving it, and deciding on one that did not pass."""

from schemas.accounts import Role
from schemas.duty_records import DutyChange, DutyDecision, Outcome
from schemas.errors import Conflict, Refused
from schemas.records import Stamped
from schemas.register import Environment
from tracker.core.context import Context
from tracker.core.duties import check_on_installation, duties_of, saved_duty
from tracker.rules.duty.checks import DutyCheck
from tracker.rules.duty.duty_sheet import Duty
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import writing
from tracker.services.register import installations
from tracker.store.tables import Installation, Machine


def outcome_of(check: DutyCheck) -> str:
    """A check's result in short. Saving compares it with the preview's, to store only what was seen."""
    return f"{check.rating.verdict}, heavier" if check.is_heavier else check.rating.verdict


def save(
    ctx: Context, installation_id: int, duty: Duty, visit: Stamped, *, seen: str = "", harsh: bool = False
) -> str:
    """Check a duty and record it on the installation. Returns the record's id."""
    with writing(ctx, Role.MANAGER) as tx:
        row = tx.get(Installation, installation_id)
        check = check_on_installation(tx, row, duty, visit.day)
        numbers = [each.saved.number for each in duties_of(tx, row)]
        change = DutyChange(
            name=duty.name,
            number=max(numbers, default=0) + 1,
            verdict=check.rating.verdict,
            heavier=check.is_heavier,
            saved=check.model_dump_json(),
        )
        drafts = append.drafts_of(visit, [change], row.machine_id, row.bearing_id, row.id)
        if append.is_stored(tx, drafts):
            return str(visit.id)
        if seen and seen != outcome_of(check):
            raise Conflict("The result has changed since you saw it. Read it again before you save.")
        admit.enter(tx, drafts)
        if harsh:
            reason = f"With the duty “{duty.name}”."
            installations.update(
                tx, row, {"environment": Environment.HARSH}, "harsh intervals", reason=reason
            )
        return str(visit.id)


def decide(ctx: Context, record_id: str, outcome: Outcome, note: str) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        saved = saved_duty(tx, record_id)
        site_id = tx.get(Machine, saved.installation.machine_id).site_id
        decision = DutyDecision(
            duty_id=record_id, outcome=outcome, rating=saved.dated.rating if saved.dated else None
        )
        visit = Stamped(day=tx.today(site_id), note=note)
        if not saved.may_decide:
            if any((each.note, it.outcome) == (visit.note, outcome) for each, it in saved.decisions):
                return
            raise Refused("This duty waits for no decision. To change one, withdraw its record first.")
        if not visit.note:
            raise Refused("Say what the decision rests on.", "note")
        admit.enter(tx, append.drafts_of(visit, [decision], None, saved.bearing.id, saved.installation.id))
