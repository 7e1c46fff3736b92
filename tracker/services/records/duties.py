"""Checking a duty, saving it, and deciding on one that did not pass."""

from typing import NamedTuple
from uuid import uuid4

from schemas.accounts import Role
from schemas.duty_records import DutyChange, DutyDecision, Outcome
from schemas.errors import Conflict, Refused
from schemas.records import Stamped
from schemas.register import Environment
from schemas.tasks import Deadline
from tracker.core.context import Context
from tracker.core.duties import check_on_installation, duties_of, position_deadlines, saved_duty
from tracker.core.transaction import Transaction
from tracker.rules.duty.checks import DutyCheck
from tracker.rules.duty.duty_sheet import Duty
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import rehearsing, writing
from tracker.services.register import installations
from tracker.store.records import Draft, digest
from tracker.store.tables import Installation, Machine


class DeadlineMove(NamedTuple):
    before: Deadline
    after: Deadline
    is_moved: bool
    if_harsh: Deadline | None
    """Where the harsh intervals would move it further."""


def mark_of(check: DutyCheck, visit: Stamped) -> str:
    """Digest a check's figures and results, so that saving can store only what the preview showed."""
    return digest(check.model_dump_json(), visit.day, visit.meter)


def _was_seen(seen: str, check: DutyCheck, visit: Stamped) -> bool:
    """A script that skips the preview names the result that it expects, in place of a mark."""
    return seen in (mark_of(check, visit), check.rating.verdict + (", heavier" if check.is_heavier else ""))


def _make_harsh(tx: Transaction, row: Installation, duty: Duty) -> None:
    reason = f"With the duty “{duty.name}”."
    installations.update(tx, row, {"environment": Environment.HARSH}, "harsh intervals", reason=reason)


def _drafts(tx: Transaction, row: Installation, check: DutyCheck, visit: Stamped) -> list[Draft]:
    change = DutyChange(
        name=check.duty.name,
        number=max((each.saved.number for each in duties_of(tx, row)), default=0) + 1,
        verdict=check.rating.verdict,
        heavier=check.is_heavier,
        saved=check.model_dump_json(),
    )
    return append.drafts_of(visit, [change], row.machine_id, row.bearing_id, row.id)


def rehearse(
    ctx: Context, installation_id: int, check: DutyCheck, visit: Stamped
) -> list[DeadlineMove] | None:
    """Save a duty and take it back, to see what becomes of each deadline. None for a day to come."""
    with rehearsing(ctx, Role.MANAGER) as tx:
        row = tx.get(Installation, installation_id)
        site_id = tx.get(Machine, row.machine_id).site_id
        try:
            tx.check_day(visit.day, site_id)
        except Refused:
            return None
        before, today = position_deadlines(tx, row), tx.today(site_id)
        admit.enter(tx, _drafts(tx, row, check, visit.model_copy(update={"id": uuid4()})))
        after = position_deadlines(tx, row)
        _make_harsh(tx, row, check.duty)
        harsh = position_deadlines(tx, row)

    def due(it: Deadline) -> tuple[object, ...]:
        return it.due_date, it.due_meter, it.status(today)

    return [
        DeadlineMove(old, new, due(old) != due(new), if_harsh if due(if_harsh) != due(new) else None)
        for old, new, if_harsh in zip(before, after, harsh, strict=True)
    ]


def save(
    ctx: Context, installation_id: int, duty: Duty, visit: Stamped, *, seen: str = "", harsh: bool = False
) -> str:
    """Check a duty and record it on the installation. Returns the record's id."""
    with writing(ctx, Role.MANAGER) as tx:
        row = tx.get(Installation, installation_id)
        tx.check_day(visit.day, tx.get(Machine, row.machine_id).site_id)
        check = check_on_installation(tx, row, duty, visit.day)
        drafts = _drafts(tx, row, check, visit)
        if append.is_stored(tx, drafts):
            return str(visit.id)
        if seen and not _was_seen(seen, check, visit):
            raise Conflict(
                "Nothing is saved: the check has changed since you saw it. Read the new result below first."
            )
        admit.enter(tx, drafts)
        if harsh:
            _make_harsh(tx, row, duty)
        return str(visit.id)


def decide(ctx: Context, record_id: str, outcome: Outcome, note: str, *, seen: str = "") -> None:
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
        if seen and seen != saved.mark:
            raise Conflict("The duty has been rated again since you saw it. Read the new result first.")
        if not visit.note:
            raise Refused("Give the reason for the decision.", "note")
        admit.enter(tx, append.drafts_of(visit, [decision], None, saved.bearing.id, saved.installation.id))
