"""Settling for many machines at once what a first import leaves open."""

from collections.abc import Mapping
from datetime import date

from schemas.accounts import Role
from schemas.gaps import FirstStep
from schemas.records import Usage, Visit
from schemas.register import SiteIn
from tracker.core.context import Context
from tracker.services.gate import admit, append
from tracker.services.gate.transaction import joined, writing
from tracker.services.register.sites import edit_site
from tracker.store.tables import Machine, Meta


def pass_over(ctx: Context, step: FirstStep) -> None:
    """Take a step off this user's checklist. Every machine's standing stays what it is."""
    with ctx.write(Role.MANAGER) as tx:
        tx.session.merge(Meta(name=step.passed_over_by(tx.actor.id), value=tx.now.isoformat()))


def edit_sites(ctx: Context, sites: Mapping[int, SiteIn]) -> None:
    with writing(ctx, Role.MANAGER) as tx:
        for site_id, given in sites.items():
            edit_site(joined(ctx, tx), site_id, given)


def state_hours(ctx: Context, since: Mapping[int, date | None], usage: Usage) -> None:
    """State the same hours a week for these machines, each from its own day or else from today."""
    with writing(ctx, Role.MANAGER) as tx:
        for machine_id, day in since.items():
            machine = tx.get(Machine, machine_id)
            visit = Visit(day=day or tx.today(machine.site_id), details=(usage,))
            admit.enter(tx, append.drafts_of(visit, visit.details, machine.id), hold=False, confirmed=False)
