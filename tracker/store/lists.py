"""The queries behind the lists. They read summaries only, and compare thresholds with each site's today."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, case, false, func, literal, true
from sqlmodel import Session, col, select

from schemas.register import Whereabouts
from schemas.tasks import Status
from schemas.values import fold
from schemas.wear import WearState
from tracker.store.tables import BearingSummary, DeadlineRow, Machine, MachineSummary, WearRow

Todays = Mapping[int, date]
"""Today at each site that the query may see."""

IS_STOPPED = col(MachineSummary.out_since).is_not(None)
_ANY_BEARING = re.compile(r"\b((slew(ing)?|swing|turntable) (ring bearing|ring|bearing|circle)s?)\b")
_TILT = re.compile(r"\b(rocking test|rock test|tilt|play)\b")


def today_at(site_id: Any, todays: Todays) -> ColumnElement[date]:
    sites: dict[date, list[int]] = defaultdict(list)
    for id_, today in todays.items():
        sites[today].append(id_)
    if len(sites) < 2:
        return literal(next(iter(sites), date.min))
    return case(*((site_id.in_(ids), literal(today)) for today, ids in sites.items()))


def status_rank(table: type[DeadlineRow | BearingSummary], todays: Todays) -> ColumnElement[int]:
    """`Deadline.status` as a query. A laid-up bearing can still have its greasing due."""
    today = today_at(col(table.site_id), todays)
    return case(
        (col(table.paused) if table is DeadlineRow else false(), Status.PAUSED.rank),
        (col(table.overdue_from) <= today, Status.OVERDUE.rank),
        (col(table.due_from) <= today, Status.DUE.rank),
        (col(table.paused), Status.PAUSED.rank),
        else_=Status.OK.rank,
    )


def state_rank(todays: Todays, table: type[BearingSummary | WearRow] = BearingSummary) -> ColumnElement[int]:
    """`state_on` as a query."""
    today = today_at(col(table.site_id), todays)
    ended = col(table.end_of_life_from) <= today
    tests = {state: col(table.state) == state.value for state in WearState}
    tests[WearState.WATCH] = col(table.watch_from) <= today
    return case((ended, WearState.END_OF_LIFE.rank), *((test, state.rank) for state, test in tests.items()))


def matching(text: str) -> ColumnElement[bool]:
    """Every word is part of the serial, maker, model or machine. The trade's names for a ring match all."""
    words = col(BearingSummary.words)
    rest = _TILT.sub("=tilt", _ANY_BEARING.sub(" ", fold(text)))
    condition: ColumnElement[bool] = true()
    for word in rest.split()[:8]:
        condition &= words.contains(word, autoescape=True)
    return condition | words.contains(fold(text), autoescape=True)


def urgency(rank: ColumnElement[int]) -> ColumnElement[int]:
    """The states that call for action in their order, and all the others alike."""
    return case((rank < WearState.NO_LIMIT.rank, rank), else_=len(WearState))


def bearing_order(sort: str, todays: Todays) -> list[Any]:
    most_used = col(BearingSummary.used).desc().nulls_last()
    orders: dict[str, list[Any]] = {
        "wear": [state_rank(todays), most_used],
        "nearest": [urgency(state_rank(todays)), most_used],
        "due": [status_rank(BearingSummary, todays), col(BearingSummary.due_from).nulls_last()],
        "order": [col(BearingSummary.order_by).nulls_last(), col(BearingSummary.replace_median).nulls_last()],
        "duty": [col(BearingSummary.duty_alert).nulls_last()],
        "machine": [func.lower(BearingSummary.machine).nulls_last()],
        "model": [func.lower(BearingSummary.model)],
    }
    gone_last = col(BearingSummary.whereabouts) == Whereabouts.REMOVED
    return [gone_last, *orders.get(sort, []), col(BearingSummary.words), col(BearingSummary.bearing_id)]


def bearings(
    session: Session, todays: Todays, conditions: list[Any], sort: str, offset: int, limit: int | None
) -> list[tuple[BearingSummary, int, int]]:
    """Each with the rank of its wear state and of its worst task."""
    query = select(BearingSummary, state_rank(todays), status_rank(BearingSummary, todays))
    query = query.where(col(BearingSummary.site_id).in_(todays), *conditions)
    return list(session.exec(query.order_by(*bearing_order(sort, todays)).offset(offset).limit(limit)))


def tally(session: Session, todays: Todays) -> list[tuple[int, int, int]]:
    """Installed bearings counted by the rank of their wear state and of their worst task."""
    ranks = state_rank(todays).label("wear_rank"), status_rank(BearingSummary, todays).label("task_rank")
    installed = BearingSummary.whereabouts == Whereabouts.INSTALLED
    query = select(*ranks, func.count()).where(col(BearingSummary.site_id).in_(todays), installed)
    return list(session.exec(query.group_by(*ranks)))


def deadlines(
    session: Session, todays: Todays, conditions: list[Any]
) -> list[tuple[DeadlineRow, BearingSummary]]:
    query = select(DeadlineRow, BearingSummary)
    query = query.join(BearingSummary, col(BearingSummary.bearing_id) == DeadlineRow.bearing_id)
    return list(session.exec(query.where(col(DeadlineRow.site_id).in_(todays), *conditions)))


def machines(
    session: Session, todays: Todays, conditions: list[Any], offset: int = 0, limit: int | None = None
) -> list[tuple[Machine, MachineSummary]]:
    query = (
        select(Machine, MachineSummary)
        .join(MachineSummary)
        .where(col(Machine.site_id).in_(todays), *conditions)
    )
    return list(session.exec(query.order_by(Machine.key, col(Machine.id)).offset(offset).limit(limit)))


def unread(todays: Todays) -> ColumnElement[bool]:
    return col(MachineSummary.unread_from) <= today_at(col(MachineSummary.site_id), todays)


def count(
    session: Session, table: type[BearingSummary | MachineSummary], todays: Todays, *conditions: Any
) -> int:
    query = select(func.count()).select_from(table).where(col(table.site_id).in_(todays), *conditions)
    return session.exec(query).one()
