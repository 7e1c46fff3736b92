"""Who can be given a machine or a site."""

from schemas.accounts import Actor
from tracker.core.assignees import Assignees
from tracker.core.context import Context


def candidates(ctx: Context, site_id: int | None = None) -> list[Actor]:
    """List the people who may work at this site, or at any of the user's."""
    with ctx.read() as tx:
        sites = tx.todays(site_id)
        return [it for it in Assignees(tx).workers.values() if any(map(it.sees, sites))]
