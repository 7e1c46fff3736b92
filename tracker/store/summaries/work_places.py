"""Which machines are on the work list, and in what order."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import Any

from sqlalchemy import CompoundSelect, Select, select, true, union_all
from sqlmodel import Session, col

from schemas.tasks import Status
from tracker.rules.work_order import Pressure, WorkOrder
from tracker.store.summaries import findings, lists
from tracker.store.summaries.gravest import first_distinct, holds_today
from tracker.store.summaries.search import Search
from tracker.store.tables import BearingStanding, BearingSummary, DeadlineRow, FindingRow, MachineSummary

Place = tuple[int | None, int]
"""The ids of a machine and its site. A site's store has no machine."""
OfPlace = Callable[[Any, Any], lists.Filter]
"""Makes a condition from the columns of a place."""
TO_DO = Status.OVERDUE, Status.DUE


def _with_tasks(
    todays: lists.Todays, statuses: Collection[Status], search: Search | None
) -> Select[*tuple[Any, ...]]:
    """Select each bearing's place, in the order of an index. A machine comes where its first bearing does."""
    machine_id, bearing_id = col(BearingStanding.machine_id), col(BearingStanding.bearing_id)
    tasks = select(col(DeadlineRow.task)).where(lists.with_status(todays, statuses))
    listed: lists.Filter = tasks.where(col(DeadlineRow.bearing_id) == bearing_id).exists()
    if search:
        listed = bearing_id.in_(select(col(BearingSummary.bearing_id)).where(search.bearings())) & listed
    else:
        # A worn ring brings its machine forward, even if the job is on the ring beside it.
        listed |= tasks.where(col(DeadlineRow.machine_id) == machine_id).exists()
        if set(TO_DO) <= set(statuses):
            listed = (col(BearingStanding.pressure) < Pressure.NONE.value) | listed
    place = machine_id, col(BearingStanding.site_id)
    order = (getattr(BearingStanding, name) for name in (*WorkOrder._fields, "key"))
    return select(*place).where(holds_today(todays), listed).order_by(*order, *place)


def _with_alarms(todays: lists.Todays, search: Search | None) -> Select[*tuple[Any, ...]]:
    """Select the machines that are listed even when nothing is due."""
    machine_id, site_id = col(MachineSummary.machine_id), col(MachineSummary.site_id)
    is_open = findings.IS_OPEN, findings.arisen(todays)
    alarmed: CompoundSelect[int | None] = union_all(
        select(machine_id).where(lists.IS_STOPPED).correlate(None),
        *(select(col(it)).where(*is_open) for it in (FindingRow.machine_id, FindingRow.fitted_in)),
    )
    query = select(machine_id, site_id).where(machine_id.in_(alarmed), site_id.in_(todays))
    query = query.where(search.machines() if search else true())
    return query.order_by(lists.machine_standing(todays), MachineSummary.key, machine_id)


def work_places(
    session: Session,
    todays: lists.Todays,
    statuses: Collection[Status],
    text: str,
    offset: int,
    limit: int | None,
    first: Sequence[OfPlace] = (),
    only: OfPlace | None = None,
) -> list[Place]:
    """List the places with a task in one of these statuses, then those with only a finding or a stop.

    Each part begins with the places that match each of `first` in turn, and has the gravest first.
    `only` is a filter.
    """
    search, end = Search(session, text) if text else None, limit and offset + limit

    def parts() -> Iterator[Select[*tuple[Any, ...]]]:
        for make in partial(_with_tasks, todays, statuses), partial(_with_alarms, todays):
            query = make(search)
            query = query.where(only(*query.selected_columns)) if only else query
            yield from (query.where(each(*query.selected_columns)) for each in first)
            yield query

    places: dict[Place, None] = {}
    for query in parts():
        places |= dict.fromkeys(first_distinct(session, query, end))
        if end and len(places) >= end:
            break
    return list(places)[offset:end]
