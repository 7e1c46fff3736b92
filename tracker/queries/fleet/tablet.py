"""What a tablet keeps for work with no signal, from summaries only."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from math import ceil

from sqlalchemy import func
from sqlmodel import col, select

from schemas.register import Whereabouts
from tracker.core.assignees import Assignees
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries import held
from tracker.queries.fleet.lists import MACHINES_A_PAGE
from tracker.queries.paging import PAGE_SIZE
from tracker.store.records import digest
from tracker.store.summaries import lists
from tracker.store.summaries.work_places import TO_DO, work_places
from tracker.store.tables import BearingSummary, Machine, MachineSummary

MOST_MACHINES = 500
MOST_SPARES = 100


@dataclass(frozen=True)
class Kept:
    """A machine with its bearings, or a spare."""

    machine_id: int | None
    has_meter: bool
    bearing_ids: list[int]
    version: str
    """It changes with the summaries, and daily, because pages say "due in 3 days" and the like."""


@dataclass(frozen=True)
class Kit:
    places: list[Kept]
    machines_left_out: int
    list_pages: dict[int | None, tuple[int, int]]
    """How many pages the work list and the machine list have, by site. The key None means all sites."""
    lists_version: str
    site_ids: list[int]

    @property
    def machines(self) -> int:
        return sum(place.machine_id is not None for place in self.places)


def _list_pages(tx: Transaction, site_id: int | None) -> tuple[int, int]:
    todays = tx.todays(site_id)
    places = len(work_places(tx.session, todays, TO_DO, "", 0, MOST_MACHINES))
    machines = min(lists.count(tx.session, MachineSummary, todays), MOST_MACHINES)
    return ceil(places / MACHINES_A_PAGE) or 1, ceil(machines / PAGE_SIZE) or 1


def _own_then_soonest_due(tx: Transaction, site_ids: Collection[int]) -> list[tuple[Machine, MachineSummary]]:
    soonest = select(func.min(BearingSummary.due_from)).where(BearingSummary.machine_id == Machine.id)
    query = select(Machine, MachineSummary).join(MachineSummary).where(col(Machine.site_id).in_(site_ids))
    own_first = (it(col(Machine.id), col(Machine.site_id)).desc() for it in Assignees.within(tx).own_places())
    order = *own_first, soonest.scalar_subquery().nulls_last(), col(Machine.id)
    return list(tx.session.exec(query.order_by(*order).limit(MOST_MACHINES)))


def _hour(now: datetime) -> datetime:
    return now.replace(minute=0, second=0, microsecond=0)


def kit(ctx: Context, site_ids: Collection[int] = ()) -> Kit:
    """Say which pages a tablet should keep for these sites, or for all the user's if none is given."""
    alarms = [(row.machine_id, row.id) for row in held.open_entries(ctx)]
    with ctx.read() as tx:
        chosen = [id_ for id_ in tx.sites if id_ in site_ids]
        todays = {id_: tx.today(id_) for id_ in chosen or tx.sites}
        machines = _own_then_soonest_due(tx, todays)
        fitted: dict[int | None, list[BearingSummary]] = defaultdict(list)
        bearings = select(BearingSummary).order_by(col(BearingSummary.bearing_id))
        in_them = col(BearingSummary.machine_id).in_([machine.id for machine, _ in machines])
        for bearing in tx.session.exec(bearings.where(in_them)):
            fitted[bearing.machine_id].append(bearing)
        places = []
        for machine, summary in machines:
            rows = [sorted(row.model_dump().items()) for row in (machine, summary, *fitted[machine.id])]
            person = Assignees.within(tx).of(machine.site_id, machine.assignee)
            own_alarms = [it for it in alarms if it[0] == machine.id]
            version = digest(todays[machine.site_id], rows, own_alarms, person and person.name)
            bearing_ids = [bearing.bearing_id for bearing in fitted[machine.id]]
            places.append(Kept(machine.id, not summary.hours_per_week, bearing_ids, version))
        stored = BearingSummary.whereabouts == Whereabouts.STORED, col(BearingSummary.site_id).in_(todays)
        for spare in tx.session.exec(bearings.where(*stored).limit(MOST_SPARES)):
            version = digest(todays[spare.site_id], sorted(spare.model_dump().items()))
            places.append(Kept(None, False, [spare.bearing_id], version))
        return Kit(
            places,
            lists.count(tx.session, MachineSummary, todays) - len(machines),
            {id_: _list_pages(tx, id_) for id_ in (None, *chosen)},
            # The lists also show machines that are not kept, so they are fetched each hour as well.
            digest(_hour(tx.now), alarms, *(place.version for place in places)),
            list(todays),
        )
