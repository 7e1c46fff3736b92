"""Which machines are on the work list, and in what order."""

from collections.abc import Collection
from typing import Any

from sqlalchemy import Date, Select, case, cast, func, literal, null, select, union_all
from sqlmodel import Session, col

from schemas.standing import ReasonCode
from schemas.tasks import Status
from schemas.values import fold
from schemas.wear import WearState
from tracker.store.summaries import findings, lists, standings
from tracker.store.tables import BearingSummary, DeadlineRow, FindingRow, MachineSummary

Place = tuple[int | None, int]
"""The ids of a machine and its site. A site's store has no machine."""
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


def work_places(
    session: Session,
    todays: lists.Todays,
    statuses: Collection[Status],
    text: str,
    offset: int,
    limit: int | None,
) -> list[Place]:
    """List the places with a task in one of these statuses, an open finding or a stop, gravest first."""
    with_finding = _alarms(todays, text).where(findings.IS_OPEN, findings.arisen(todays))
    reasons = union_all(
        _tasks(todays, statuses, text),
        _alarms(todays, text).where(lists.IS_STOPPED),
        with_finding.where(col(FindingRow.machine_id) == MachineSummary.machine_id),
        with_finding.where(col(FindingRow.fitted_in) == MachineSummary.machine_id),
    ).subquery()
    c = reasons.c
    place = c.machine_id, c.site_id
    is_late = func.min(c.status) == Status.OVERDUE.rank
    of_store = case((is_late, ReasonCode.WORK_OVERDUE.rank), else_=ReasonCode.WORK_DUE.rank)
    of_machine = standings.machine_rank(c.machine_id, lists.today_at(c.site_id, todays))
    gravest = case((c.machine_id.is_(None), of_store), else_=of_machine)
    order = gravest, func.min(c.status), lists.urgency(func.min(c.wear)), func.min(c.due_from)
    query = select(*place).group_by(*place).order_by(*(it.nulls_first() for it in (*order, *place)))
    found = session.connection().execute(query.offset(offset).limit(limit))
    return [(machine_id, site_id) for machine_id, site_id in found]
