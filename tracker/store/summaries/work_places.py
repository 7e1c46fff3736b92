"""Which machines are on the work list, and in what order."""

from collections.abc import Callable, Collection
from typing import Any

from sqlalchemy import (
    ColumnElement,
    CompoundSelect,
    Date,
    Select,
    Subquery,
    case,
    cast,
    func,
    literal,
    null,
    select,
    union_all,
)
from sqlmodel import Session, col

from schemas.standing import FIRST_CODES, ReasonCode, Standing
from schemas.tasks import Status
from schemas.values import fold
from schemas.wear import WearState
from tracker.store.summaries import findings, lists, standings
from tracker.store.tables import (
    BearingStanding,
    BearingSummary,
    DeadlineRow,
    FindingRow,
    Machine,
    MachineStanding,
    MachineSummary,
)

Place = tuple[int | None, int]
"""The ids of a machine and its site. A site's store has no machine."""
OfPlace = Callable[[Any, Any], ColumnElement[Any]]
"""Makes an expression from the columns of a place."""
TO_DO = Status.OVERDUE, Status.DUE


def _tasks(todays: lists.Todays, statuses: Collection[Status], text: str) -> Select[*tuple[Any, ...]]:
    # A bearing's summary holds the earliest days of its tasks. They are enough to order all that needs
    # doing, and reading them takes half as long as reading every task.
    table = BearingSummary if set(statuses) == set(TO_DO) else DeadlineRow
    status = lists.status_rank(table, todays)
    query = select(
        col(table.machine_id),
        col(table.site_id),
        status.label("status"),
        lists.state_rank(todays).label("wear"),
        col(table.due_from),
    ).where(status.in_([each.rank for each in statuses]), col(table.site_id).in_(todays))
    if table is DeadlineRow:
        query = query.where(col(BearingSummary.bearing_id) == DeadlineRow.bearing_id)
    return query.where(lists.matching(text)) if text else query


def _alarms(todays: lists.Todays, text: str) -> Select[*tuple[Any, ...]]:
    """Select machines in the columns of `_tasks`, for a reason that lists them even when nothing is due."""
    machine_id, site_id = col(MachineSummary.machine_id), col(MachineSummary.site_id)
    no_task = literal(len(Status)), literal(len(WearState)), cast(null(), Date)
    query = select(machine_id, site_id, *no_task).where(site_id.in_(todays))
    if not text:
        return query
    fitted = select(col(BearingSummary.bearing_id)).where(col(BearingSummary.machine_id) == machine_id)
    named = col(MachineSummary.key).contains(fold(text), autoescape=True)
    return query.where(named | fitted.where(lists.matching(text)).exists())


def _in_order(
    session: Session,
    todays: lists.Todays,
    reasons: Subquery,
    offset: int,
    limit: int | None,
    first: OfPlace | None,
    only: OfPlace | None,
) -> list[Place]:
    c = reasons.c
    place = c.machine_id, c.site_id
    status = func.min(c.status)
    is_late, has_no_task = status == Status.OVERDUE.rank, status == len(Status)
    of_store = case((is_late, ReasonCode.WORK_OVERDUE.rank), else_=ReasonCode.WORK_DUE.rank)
    of_machine = standings.machine_rank(c.machine_id, lists.today_at(c.site_id, todays))
    gravest = case((c.machine_id.is_(None), of_store), else_=of_machine)
    order = has_no_task, *([first(*place)] if first else []), gravest, status, lists.urgency(func.min(c.wear))
    late = lists.late_since(col(DeadlineRow.machine_id) == c.machine_id, todays)
    days = late, func.min(c.due_from).nulls_first(), *(it.nulls_first() for it in place)
    query = select(*place).group_by(*place).order_by(*(it.nulls_first() for it in order), *days)
    query = query.where(only(*place)) if only else query
    found = session.connection().execute(query.offset(offset).limit(limit))
    return [(machine_id, site_id) for machine_id, site_id in found]


def work_places(
    session: Session,
    todays: lists.Todays,
    statuses: Collection[Status],
    text: str,
    offset: int,
    limit: int | None,
    first: OfPlace | None = None,
    only: OfPlace | None = None,
) -> list[Place]:
    """List the places with a task in one of these statuses, then those with only a finding or a stop.

    Each part is ordered by `first`, and then has the gravest first. `only` is a filter.
    """
    tasks = _tasks(todays, statuses, text)
    how = offset, limit, first, only
    if limit and len(full := _in_order(session, todays, tasks.subquery(), *how)) == limit:
        return full
    with_finding = _alarms(todays, text).where(findings.IS_OPEN, findings.arisen(todays))
    reasons = union_all(
        tasks,
        _alarms(todays, text).where(lists.IS_STOPPED),
        with_finding.where(col(FindingRow.machine_id) == MachineSummary.machine_id),
        with_finding.where(col(FindingRow.fitted_in) == MachineSummary.machine_id),
    )
    return _in_order(session, todays, reasons.subquery(), *how)


def stopped_machines(session: Session, todays: lists.Todays) -> list[tuple[int, str]]:
    """List the id and the name of each machine whose standing is `stop`, by name."""
    attend = FIRST_CODES[Standing.ATTEND].rank
    bearing_id, machine_id = col(BearingSummary.bearing_id), col(MachineSummary.machine_id)
    # Few stop on any day, so today's rank is worked out for those alone.
    rings = select(col(BearingStanding.bearing_id)).where(col(BearingStanding.rank) < attend)
    machines = select(col(MachineStanding.machine_id)).where(col(MachineStanding.rank) < attend)
    stopped: CompoundSelect[int | None] = union_all(
        select(col(BearingSummary.machine_id)).where(
            bearing_id.in_(rings), lists.bearing_standing(todays) < attend
        ),
        select(machine_id).where(machine_id.in_(machines), lists.position_standing(todays) < attend),
    )
    id_ = col(Machine.id)
    query = select(id_, col(Machine.name), col(Machine.site_id)).where(id_.in_(stopped))
    found = session.connection().execute(query.order_by(col(Machine.key), id_)).all()
    return [(machine, name) for machine, name, site_id in found if site_id in todays]
