"""Which machines are on the work list, and in what order."""

from typing import Any

from sqlalchemy import Date, case, cast, func, literal, null, select, true, union_all
from sqlmodel import Session, col

from schemas.findings import FindingState
from schemas.tasks import Status
from schemas.values import fold
from schemas.wear import WearState
from tracker.store.summaries import findings, lists
from tracker.store.tables import BearingSummary, DeadlineRow, FindingRow, Machine, MachineSummary

STOPPED, FINDING, ROUTINE = range(3)


def _flagged(machine_id: Any, site_id: Any, alarm: Any) -> Any:
    """A place that is listed whether or not anything is due there."""
    return select(
        machine_id, site_id, alarm, literal(len(Status)), literal(len(WearState)), cast(null(), Date)
    )


def work_places(
    session: Session, todays: lists.Todays, conditions: list[Any], text: str, offset: int, limit: int | None
) -> list[tuple[int | None, int]]:
    """Machine and site of the work list's groups, worst first. A site's store has no machine."""
    matches = lists.matching(text) if text else true()
    bearing_id = col(BearingSummary.bearing_id)
    tasks = select(
        col(DeadlineRow.machine_id),
        col(DeadlineRow.site_id),
        literal(ROUTINE).label("alarm"),
        lists.status_rank(DeadlineRow, todays).label("status"),
        lists.state_rank(todays).label("wear"),
        col(DeadlineRow.due_from),
    ).join(BearingSummary, bearing_id == DeadlineRow.bearing_id)
    machine_id, site_id = col(Machine.id), col(Machine.site_id)
    named = col(Machine.key).contains(fold(text), autoescape=True)
    holds_match = select(bearing_id).where(col(BearingSummary.machine_id) == machine_id, matches).exists()
    stopped = _flagged(machine_id, site_id, literal(STOPPED)).join(MachineSummary)
    alarm = case((col(FindingRow.state) == FindingState.MONITOR.value, ROUTINE), else_=FINDING)
    with_findings = (
        _flagged(machine_id, site_id, alarm)
        .select_from(FindingRow)
        .join(Machine, machine_id == place)
        .where(site_id.in_(todays), findings.IS_OPEN, findings.arisen(todays), named | holds_match)
        for place in (FindingRow.machine_id, FindingRow.fitted_in)
    )
    every = union_all(
        tasks.where(col(DeadlineRow.site_id).in_(todays), *conditions),
        stopped.where(site_id.in_(todays), lists.IS_STOPPED, named | holds_match),
        *with_findings,
    ).subquery()
    place, c = (every.c.machine_id, every.c.site_id), every.c
    order = func.min(c.alarm), func.min(c.status), lists.urgency(func.min(c.wear)), func.min(c.due_from)
    query = select(*place).group_by(*place).order_by(*(it.nulls_first() for it in (*order, *place)))
    query = query.offset(offset).limit(limit)
    return [(machine, site) for machine, site in session.connection().execute(query)]
