"""The machines that are retired, and what retiring a site would take with it."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlmodel import col, select

from schemas.names import by_name
from schemas.register import Whereabouts
from tracker.core.context import Context
from tracker.core.people import actors_of
from tracker.queries.fleet import lists
from tracker.queries.paging import Page, page_of, window
from tracker.store.summaries.search import Search
from tracker.store.tables import Feed, Machine, Record, RetiredMachine, Site, User


class RetiredLine(NamedTuple):
    machine: Machine
    site: Site
    row: RetiredMachine
    why: str


@dataclass(frozen=True)
class Closing:
    """What is still at a site."""

    machines: list[lists.MachineLine]
    spares: list[str]
    people: list[str]
    """Those who have no other site."""
    feeds: list[str]


def search_retired(ctx: Context, text: str, site_id: int | None, page: int | None) -> Page[RetiredLine]:
    """List the retired machines, the last to go first."""
    with ctx.read() as tx:
        query = select(Machine, RetiredMachine, Record.note).select_from(Machine).join(RetiredMachine)
        query = query.join(Record, (col(Record.id) == RetiredMachine.record_id) & col(Record.current))
        query = query.where(col(Machine.site_id).in_(tx.todays(site_id)))
        found = [
            RetiredLine(it, tx.all_sites[it.site_id], row, why) for it, row, why in tx.session.exec(query)
        ]
        search = Search(tx.session, text)
        found = by_name((it for it in found if search.finds(it.machine)), lambda it: it.machine.name)
        found.sort(key=lambda it: it.row.since, reverse=True)
        offset, limit = window(page)
        return page_of(found[offset:][:limit], page)


def closing(ctx: Context, site_id: int) -> Closing:
    machines = lists.search_machines(ctx, site_id=site_id, page=None).items
    stored = lists.BearingFilter(site_id=site_id, whereabouts=Whereabouts.STORED)
    spares = [it.summary.serial for it in lists.search_bearings(ctx, stored, None).items]
    with ctx.read() as tx:
        still_open = {id_ for id_, it in tx.all_sites.items() if not it.closed_on} - {site_id}
        people = actors_of(tx, tx.session.exec(select(User).filter_by(active=True)).all()).values()
        only_here = [
            it.name
            for it in people
            if site_id in (its := it.site_ids or frozenset[int]()) and not its & still_open
        ]
        feeds = tx.session.exec(select(Feed.name).filter_by(site_id=site_id)).all()
    return Closing(machines, spares, only_here, list(feeds))
