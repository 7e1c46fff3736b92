"""Who looks after a machine or a site, and who could."""

from dataclasses import dataclass

from sqlmodel import col, select

from schemas.accounts import Actor
from tracker.core.assignees import Assignees
from tracker.core.context import Context
from tracker.store.tables import Machine, Site


@dataclass(frozen=True)
class Assignment:
    person: Actor | None
    """Whose job it is now."""
    is_the_sites: bool
    lapsed: str
    """The address that it names, if that is of nobody who may work there."""


def assignment_of(ctx: Context, row: Machine | Site) -> Assignment:
    with ctx.read() as tx:
        assignees, site_id = Assignees(tx), row.site_id if isinstance(row, Machine) else row.id
        own = assignees.able(row.assignee, site_id)
        return Assignment(assignees.of(site_id, row.assignee), own is None, "" if own else row.assignee)


def candidates(ctx: Context, site_id: int | None = None) -> list[Actor]:
    """List the people who may work at this site, or at any of the user's."""
    with ctx.read() as tx:
        sites = tx.todays(site_id)
        return [it for it in Assignees(tx).workers.values() if any(map(it.sees, sites))]


def people_with_jobs(ctx: Context) -> list[Actor]:
    """List those who look after a machine or a site that the user sees."""
    with ctx.read() as tx:
        assignees, sites = Assignees(tx), tx.sites
        query = select(Machine.site_id, Machine.assignee).where(col(Machine.assignee) > "").distinct()
        named = [*tx.session.exec(query), *((id_, "") for id_ in sites)]
        found = {assignees.of(site_id, own) for site_id, own in named if site_id in sites} - {None}
        return [it for it in assignees.workers.values() if it in found] if found else []
