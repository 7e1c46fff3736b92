"""The machines of a site, as someone walks round to read their meters."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from sqlmodel import col, select

from tracker.core.context import Context
from tracker.queries.fleet.tablet import MOST_MACHINES
from tracker.queries.paging import Page
from tracker.store.summaries.gravest import stopped_machines
from tracker.store.tables import Machine, MachineSummary, Site


@dataclass(frozen=True)
class MeterRound:
    site: Site
    today: date
    page: Page[tuple[Machine, MachineSummary]]


def view_round(ctx: Context, site_id: int, page: int = 1) -> MeterRound:
    """List a site's machines, with as many on a page as a tablet keeps."""
    with ctx.read() as tx:
        site = tx.get(Site, site_id)
        query = select(Machine, MachineSummary).join(MachineSummary).where(Machine.site_id == site.id)
        query = query.order_by(MachineSummary.key, col(Machine.id))
        rows = list(tx.session.exec(query.offset((page - 1) * MOST_MACHINES).limit(MOST_MACHINES + 1)))
        return MeterRound(
            site, tx.today(site.id), Page(rows[:MOST_MACHINES], page, len(rows) > MOST_MACHINES)
        )


def stopped_among(ctx: Context, ids: Collection[int]) -> list[str]:
    """Name those of these machines that must not be used."""
    with ctx.read() as tx:
        return [name for id_, name in stopped_machines(tx.session, tx.todays()) if id_ in ids]


def machine_names(ctx: Context, ids: Collection[int]) -> dict[int, str]:
    """Name those of these machines that are at the actor's sites."""
    with ctx.read() as tx:
        wanted = col(Machine.id).in_(ids), col(Machine.site_id).in_(tx.sites)
        return dict(tx.session.exec(select(Machine.id, Machine.name).where(*wanted)).all())
