"""Recording the decision of a qualified person who has no account."""

from dataclasses import replace

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Forbidden
from schemas.findings import Outsider
from tracker.core.context import Context
from tracker.core.people import actors_of
from tracker.store.tables import User


def may_record_for_outsider(ctx: Context, site_id: int) -> bool:
    """A manager may, at a site where nobody with an account is qualified."""
    if not (ctx.actor.may(Role.MANAGER) and ctx.actor.sees(site_id)):
        return False
    with ctx.read() as tx:
        qualified = tx.session.exec(select(User).where(col(User.qualified), col(User.active))).all()
        return not any(actor.sees(site_id) for actor in actors_of(tx, qualified).values())


def acting_for(ctx: Context, site_id: int, outsider: Outsider) -> Context:
    """What is stored through this context bears both names, and concerns this site alone."""
    if not may_record_for_outsider(ctx, site_id):
        raise Forbidden(
            "Only a manager records an outside person's decision, and only where no user is qualified."
        )
    name = f"{outsider.outside_name} of {outsider.outside_firm}, recorded by {ctx.actor.name}"
    return ctx.acting_as(replace(ctx.actor, name=name, qualified=True, site_ids=frozenset({site_id})))
