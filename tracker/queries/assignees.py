"""Who looks after a machine or a site, and who could."""

from dataclasses import dataclass

from sqlmodel import col, select

from schemas.accounts import Actor
from tracker.core.assignees import Assignees
from tracker.core.context import Context
from tracker.store.tables import Machine, Site


@dataclass(frozen=True)
class Assignment:
    site: Site
    machine: Machine | None
    own: Actor | None
    """The machine's own assignee, if they may work at its site."""
    of_site: Actor | None


def view_assignment(ctx: Context, site_id: int, machine_id: int | None = None) -> Assignment:
    """Say who looks after a machine or, if none is given, a site."""
    with ctx.read() as tx:
        machine = None if machine_id is None else tx.get(Machine, machine_id)
        site, assignees = tx.get(Site, machine.site_id if machine else site_id), Assignees.within(tx)
        own = assignees.able(machine.assignee, site.id) if machine else None
        return Assignment(site, machine, own, assignees.of(site.id))


def candidates(ctx: Context, site_id: int | None = None) -> list[Actor]:
    """List the people who may work at this site, or at any of the user's."""
    with ctx.read() as tx:
        sites = tx.todays(site_id)
        return [it for it in Assignees.within(tx).workers.values() if any(map(it.sees, sites))]


def people_with_jobs(ctx: Context) -> list[Actor]:
    """List those who look after a machine or a site that the user sees."""
    with ctx.read() as tx:
        assignees, sites = Assignees.within(tx), tx.sites
        query = select(Machine.site_id, Machine.assignee).where(col(Machine.assignee) > "")
        named = {*tx.session.exec(query), *((id_, "") for id_ in sites)}
        found = {assignees.of(site_id, own) for site_id, own in named if site_id in sites} - {None}
        return [it for it in assignees.workers.values() if it in found] if found else []
