"""Which machines are on the work list, and in what order."""

from typing import Any

from sqlalchemy import Date, Select, SQLColumnExpression, case, cast, func, literal, null, select, union_all
from sqlmodel import Session, col

from schemas.findings import FindingState
from schemas.tasks import Status
from schemas.values import fold
from schemas.wear import WearState
from tracker.store.summaries import findings, lists
from tracker.store.tables import BearingSummary, DeadlineRow, FindingRow, MachineSummary

Place = tuple[int | None, int]
"""The ids of a machine and its site. A site's store has no machine."""
STOPPED, FINDING, ROUTINE = range(3)
"""The alarms that a place can have, worst first."""


def _tasks(todays: lists.Todays, conditions: list[lists.Filter]) -> Select[*tuple[Any, ...]]:
    query = select(
        col(DeadlineRow.machine_id),
        col(DeadlineRow.site_id),
        literal(ROUTINE).label("alarm"),
        lists.status_rank(DeadlineRow, todays).label("status"),
        lists.state_rank(todays).label("wear"),
        col(DeadlineRow.due_from),
    ).join(BearingSummary, col(BearingSummary.bearing_id) == DeadlineRow.bearing_id)
    return query.where(col(DeadlineRow.site_id).in_(todays), *conditions)


def _alarms(todays: lists.Todays, text: str, alarm: SQLColumnExpression[int]) -> Select[*tuple[Any, ...]]:
    """Select machines in the columns of `_tasks`, for a reason that lists them even when nothing is due."""
    machine_id, site_id = col(MachineSummary.machine_id), col(MachineSummary.site_id)
    no_task = literal(len(Status)), literal(len(WearState)), cast(null(), Date)
    query = select(machine_id, site_id, alarm, *no_task).where(site_id.in_(todays))
    if not text:
        return query
    fitted = select(col(BearingSummary.bearing_id)).where(col(BearingSummary.machine_id) == machine_id)
    named = col(MachineSummary.key).contains(fold(text), autoescape=True)
    return query.where(named | fitted.where(lists.matching(text)).exists())


def work_places(
    session: Session,
    todays: lists.Todays,
    conditions: list[lists.Filter],
    text: str,
    offset: int,
    limit: int | None,
) -> list[Place]:
    """List the places with a task that meets the conditions, an open finding or a stop, worst first."""
    of_finding = case((col(FindingRow.state) == FindingState.MONITOR.value, ROUTINE), else_=FINDING)
    with_finding = _alarms(todays, text, of_finding).where(findings.IS_OPEN, findings.arisen(todays))
    reasons = union_all(
        _tasks(todays, conditions),
        _alarms(todays, text, literal(STOPPED)).where(lists.IS_STOPPED),
        with_finding.where(col(FindingRow.machine_id) == MachineSummary.machine_id),
        with_finding.where(col(FindingRow.fitted_in) == MachineSummary.machine_id),
    ).subquery()
    c = reasons.c
    place = c.machine_id, c.site_id
    order = func.min(c.alarm), func.min(c.status), lists.urgency(func.min(c.wear)), func.min(c.due_from)
    query = select(*place).group_by(*place).order_by(*(it.nulls_first() for it in (*order, *place)))
    found = session.connection().execute(query.offset(offset).limit(limit))
    return [(machine_id, site_id) for machine_id, site_id in found]
