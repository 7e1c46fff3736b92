"""The queries behind the lists. They read summaries only, and compare thresholds with each site's today."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, bindparam, case, false, func, literal, literal_column, true
from sqlalchemy.orm import defer
from sqlmodel import Session, col, select

from schemas.tasks import Status
from schemas.values import fold
from schemas.wear import WearState
from tracker.store.summaries.prepared import prepared
from tracker.store.tables import BearingSummary, DeadlineRow, Machine, MachineSummary, WearRow

Todays = Mapping[int, date]
"""Today at each site that the query may see."""
Ranked = tuple[BearingSummary, int, int]
"""With the rank of its wear state and of its worst task."""

MACHINE_IDS: Any = bindparam("machine_ids", expanding=True)
"""For a condition that is built once, and given its machines each time that it runs."""
HAS_HELD = col(MachineSummary.held) > literal_column("0")
IS_STOPPED = col(MachineSummary.out_since).is_not(None)
_UNLISTED: Any = BearingSummary.counted, BearingSummary.reached
_LEAN = [defer(each) for each in _UNLISTED]
_ANY_BEARING = re.compile(r"\b((slew(ing)?|swing|turntable) (ring bearing|ring|bearing|circle)s?)\b")
_TILT = re.compile(r"\b(rocking test|rock test|tilt|play)\b")


def sites_by_day(todays: Todays) -> dict[date, list[int]]:
    sites: dict[date, list[int]] = defaultdict(list)
    for id_, today in todays.items():
        sites[today].append(id_)
    return sites


def sifted_by_site(site_id: Any, site_ids: Collection[int]) -> ColumnElement[bool]:
    """`IN`, for a query that has a better index than the site's: adding 0 keeps the planner off that one."""
    hidden: ColumnElement[int] = site_id + literal_column("0")
    if site_ids and max(site_ids) - min(site_ids) + 1 == len(site_ids):
        return hidden.between(min(site_ids), max(site_ids))
    return hidden.in_(list(site_ids))


def today_at(site_id: Any, todays: Todays) -> ColumnElement[date]:
    sites = sites_by_day(todays)
    if len(sites) < 2:
        return literal(next(iter(sites), date.min))
    return case(*((site_id.in_(ids), literal(today)) for today, ids in sites.items()))


@prepared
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


@prepared
def state_rank(todays: Todays, table: type[BearingSummary | WearRow] = BearingSummary) -> ColumnElement[int]:
    """`state_on` as a query."""
    today = today_at(col(table.site_id), todays)
    ended = col(table.end_of_life_from) <= today
    tests = {state: col(table.state) == state.value for state in WearState}
    tests[WearState.WATCH] = col(table.watch_from) <= today
    return case((ended, WearState.END_OF_LIFE.rank), *((test, state.rank) for state, test in tests.items()))


@prepared
def matching(text: str) -> ColumnElement[bool]:
    """Every word is part of the serial, maker, model or machine. The trade's names for a ring match all."""
    words = col(BearingSummary.words)
    rest = _TILT.sub("=tilt", _ANY_BEARING.sub(" ", fold(text)))
    condition: ColumnElement[bool] = true()
    for word in rest.split()[:8]:
        condition &= words.contains(word, autoescape=True)
    if rest.split() == [fold(text)]:
        return condition
    return condition | words.contains(fold(text), autoescape=True)


def urgency(rank: ColumnElement[int]) -> ColumnElement[int]:
    """The states that call for action in their order, and all the others alike."""
    return case((rank < WearState.NO_LIMIT.rank, rank), else_=len(WearState))


def urgency_of(state: WearState) -> int:
    return state.rank if state.rank < WearState.NO_LIMIT.rank else len(WearState)


def bearing_order(sort: str, todays: Todays) -> list[Any]:
    most_used = col(BearingSummary.used).desc().nulls_last()
    orders: dict[str, list[Any]] = {
        "wear": [state_rank(todays), most_used],
        "nearest": [urgency(state_rank(todays)), most_used],
        "due": [status_rank(BearingSummary, todays), col(BearingSummary.due_from).nulls_last()],
        "order": [col(BearingSummary.order_by).nulls_last(), col(BearingSummary.replace_median).nulls_last()],
        "duty": [col(BearingSummary.duty_alert)],
        "machine": [func.lower(BearingSummary.machine).nulls_last()],
        "model": [func.lower(BearingSummary.model)],
    }
    by_name = col(BearingSummary.words), col(BearingSummary.bearing_id)
    return [col(BearingSummary.gone), *orders.get(sort, []), *by_name]


def ranked(todays: Todays) -> Any:
    return select(BearingSummary, state_rank(todays), status_rank(BearingSummary, todays)).options(*_LEAN)


@prepared
def _bearings(
    todays: Todays, conditions: list[Any], sort: str, offset: int, limit: int | None, everywhere: bool
) -> Any:
    site_id = col(BearingSummary.site_id)
    here = sifted_by_site(site_id, todays) if sort in ("serial", "duty") else site_id.in_(todays)
    query = ranked(todays).where(*conditions, true() if everywhere else here)
    return query.order_by(*bearing_order(sort, todays)).offset(offset).limit(limit)


def bearings(
    session: Session,
    todays: Todays,
    conditions: list[Any],
    sort: str,
    offset: int,
    limit: int | None,
    *,
    everywhere: bool = False,
) -> list[Ranked]:
    """`everywhere` says that `todays` has every site, which spares a test of each row that is skipped."""
    return list(session.exec(_bearings(todays, conditions, sort, offset, limit, everywhere)))


@prepared
def _longest_overdue(todays: Todays, limit: int) -> Any:
    site_id, due_from = col(BearingSummary.site_id), col(BearingSummary.due_from)
    overdue = col(BearingSummary.overdue_from) <= today_at(site_id, todays)
    due = due_from <= max(todays.values(), default=date.min)
    query = ranked(todays).where(sifted_by_site(site_id, todays), due, overdue)
    return query.order_by(due_from, col(BearingSummary.words), col(BearingSummary.bearing_id)).limit(limit)


def longest_overdue(session: Session, todays: Todays, limit: int) -> list[Ranked]:
    return list(session.exec(_longest_overdue(todays, limit)))


@prepared
def with_status(todays: Todays, statuses: list[Status]) -> ColumnElement[bool]:
    return status_rank(DeadlineRow, todays).in_([status.rank for status in statuses])


@prepared
def _deadlines(todays: Todays, conditions: list[Any]) -> Any:
    machine_id = col(DeadlineRow.machine_id)
    in_store = machine_id.is_(None) & col(DeadlineRow.site_id).in_(bindparam("stores", expanding=True))
    query = select(DeadlineRow, BearingSummary).options(*_LEAN)
    query = query.join(BearingSummary, col(BearingSummary.bearing_id) == DeadlineRow.bearing_id)
    here = sifted_by_site(col(DeadlineRow.site_id), todays)
    return query.where(machine_id.in_(MACHINE_IDS) | in_store, here, *conditions)


def deadlines(
    session: Session, todays: Todays, conditions: list[Any], machine_ids: list[int], stores: list[int]
) -> list[tuple[DeadlineRow, BearingSummary]]:
    """In these machines, and in the stores of these sites."""
    places = {"machine_ids": machine_ids, "stores": stores}
    return list(session.exec(_deadlines(todays, conditions), params=places))


@prepared
def _machines(todays: Todays, conditions: list[Any], offset: int, limit: int | None) -> Any:
    here = sifted_by_site(col(MachineSummary.site_id), todays)
    query = select(Machine, MachineSummary).join(MachineSummary).where(here, *conditions)
    return query.order_by(MachineSummary.key, col(MachineSummary.machine_id)).offset(offset).limit(limit)


def machines(
    session: Session, todays: Todays, conditions: list[Any], offset: int = 0, limit: int | None = None
) -> list[tuple[Machine, MachineSummary]]:
    return [] if limit == 0 else list(session.exec(_machines(todays, conditions, offset, limit)))


_WITH_IDS = select(Machine, MachineSummary).join(MachineSummary).where(col(Machine.id).in_(MACHINE_IDS))


def machines_with(session: Session, todays: Todays, ids: list[int]) -> list[tuple[Machine, MachineSummary]]:
    found = session.exec(_WITH_IDS, params={"machine_ids": ids})
    return sorted((it for it in found if it[0].site_id in todays), key=lambda it: (it[0].key, it[0].id))


@prepared
def unread(todays: Todays) -> ColumnElement[bool]:
    return col(MachineSummary.unread_from) <= today_at(col(MachineSummary.site_id), todays)


def count(
    session: Session, table: type[BearingSummary | MachineSummary], todays: Todays, *conditions: Any
) -> int:
    query = select(func.count()).select_from(table).where(col(table.site_id).in_(todays), *conditions)
    return session.exec(query).one()
