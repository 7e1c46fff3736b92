"""The checklist of a new installation."""

from sqlmodel import col, func, select

from schemas.accounts import Role
from schemas.gaps import FirstStep
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.core.mail_setup import with_stored_mail
from tracker.queries.fleet.overview import Overview
from tracker.store.tables import Meta, User


def first_steps(ctx: Context, fleet: Overview) -> dict[FirstStep, bool | None]:
    """Say of each step that the user may take whether it is done, or None if they passed it over."""
    if not ctx.actor.may(Role.MANAGER):
        return {}
    has_rings = bool(fleet.installed)
    done = {
        FirstStep.MACHINES: has_rings,
        FirstStep.LIMITS: has_rings and not (fleet.states[WearState.NO_LIMIT] or fleet.lagging),
    }
    with ctx.read() as tx:
        if ctx.actor.may(Role.ADMIN):
            done[FirstStep.PEOPLE] = tx.session.exec(select(func.count()).where(col(User.active))).one() > 1
            done[FirstStep.MAIL] = bool(with_stored_mail(ctx).config.smtp_url)
        marks = {step.passed_over_by(ctx.actor.id): step for step, is_done in done.items() if not is_done}
        stored = tx.session.exec(select(Meta.name).where(col(Meta.name).in_(marks))).all() if marks else []
    return {**done, **{marks[name]: None for name in stored}}
