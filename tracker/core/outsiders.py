"""Recording the decision of a qualified person who has no account."""

from dataclasses import replace

from sqlmodel import col, select

from schemas.accounts import Role
from schemas.errors import Forbidden
from schemas.findings import Outsider
from tracker.core.context import Context
from tracker.core.people import actors_of
from tracker.store.tables import User


def sites_for_outsiders(ctx: Context) -> set[int]:
    """Find where the user may record one: a manager may, where nobody with an account is qualified."""
    if not ctx.actor.may(Role.MANAGER):
        return set()
    with ctx.read() as tx:
        qualified = tx.session.exec(select(User).where(col(User.qualified), col(User.active))).all()
        people = actors_of(tx, qualified).values()
        return {id_ for id_ in tx.all_sites if ctx.actor.sees(id_) and not any(it.sees(id_) for it in people)}


def acting_for(ctx: Context, site_id: int, outsider: Outsider) -> Context:
    """What is stored through this context bears both names, and concerns this site alone."""
    if site_id not in sites_for_outsiders(ctx):
        raise Forbidden(
            "Only a manager records an outside person's decision, and only where no user is qualified."
        )
    name = f"{outsider.outside_name} of {outsider.outside_firm}, recorded by {ctx.actor.name}"
    return ctx.acting_as(replace(ctx.actor, name=name, qualified=True, site_ids=frozenset({site_id})))
