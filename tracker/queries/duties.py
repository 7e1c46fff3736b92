"""Duty checks that store nothing, and the duties that were saved."""

from datetime import date

from schemas.accounts import Role
from tracker.core.context import Context
from tracker.core.data_sheets import rateable
from tracker.core.duties import SavedDuty, check_on_installation, duties_of, saved_duty
from tracker.rules.duty import timeline
from tracker.rules.duty.checks import DutyCheck, check_duty
from tracker.rules.duty.duty_sheet import Duty
from tracker.rules.duty.rerating import saved_inputs
from tracker.store.tables import Installation


def check_model(ctx: Context, name: str, maker: str, duty: Duty) -> DutyCheck:
    """Check a duty against any model, installed or not. Nothing is stored."""
    with ctx.read() as tx:
        return check_duty(duty, *rateable(tx, name, maker))


def preview_duty(ctx: Context, installation_id: int, duty: Duty, day: date) -> DutyCheck:
    with ctx.read(Role.MANAGER) as tx:
        return check_on_installation(tx, tx.get(Installation, installation_id), duty, day)


def starting_duty(ctx: Context, installation_id: int) -> Duty | None:
    """Find the duty that a new one in the installation's position starts from."""
    found = timeline.latest(installation_duties(ctx, installation_id))
    return saved_inputs(found.saved) if found else None


def get_duty(ctx: Context, record_id: str) -> SavedDuty:
    with ctx.read() as tx:
        return saved_duty(tx, record_id)


def installation_duties(ctx: Context, installation_id: int) -> list[timeline.DatedDuty]:
    """An installation's duties, oldest first."""
    with ctx.read() as tx:
        return duties_of(tx, tx.get(Installation, installation_id))
