"""The queries behind the lists. They read summaries only, and compare thresholds with each site's today."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Any, Concatenate, ParamSpec, TypeVar

from sqlalchemy import (
    Boolean,
    ColumnElement,
    SQLColumnExpression,
    case,
    false,
    func,
    literal,
    literal_column,
    union_all,
)
from sqlalchemy import select as select_columns
from sqlmodel import Session, col, select
from sqlmodel.sql.expression import Select

from schemas.register import Whereabouts
from schemas.standing import Standing
from schemas.tasks import Status
from schemas.wear import WearState
from tracker.rules.forecast.replacement import quarter_of
from tracker.store.summaries import standings
from tracker.store.tables import (
    BearingStanding,
    BearingSummary,
    DeadlineRow,
    Machine,
    MachineSummary,
    VacancyRow,
    WearRow,
)

P = ParamSpec("P")
T = TypeVar("T")
Todays = Mapping[int, date]
"""Today's date at each site that a query may see, by the site's id."""
Filter = ColumnElement[bool]
Ranked = tuple[BearingSummary, int, int]
"""A bearing's summary, the rank of its wear state and the rank of its worst task's status."""

IS_STOPPED = col(MachineSummary.out_since).is_not(None)
HAS_EMPTY_POSITION = literal_column("has_empty_position", Boolean)
WAITS = standings.bearing_waits(col(BearingSummary.bearing_id))
IS_INSTALLED = col(BearingSummary.whereabouts) == Whereabouts.INSTALLED


def built_once(build: Callable[Concatenate[Todays, P], T]) -> Callable[Concatenate[Todays, P], T]:
    """Keep an expression, which holds no data. Building one can take longer than running it."""
    kept: Callable[..., T] = lru_cache(64)(lambda days, *more, **named: build(dict(days), *more, **named))

    def built(todays: Todays, /, *more: P.args, **named: P.kwargs) -> T:
        return kept(tuple(todays.items()), *more, **named)

    return built


def today_at(site_id: SQLColumnExpression[int], todays: Todays) -> ColumnElement[date]:
    """Return an expression for today's date at a row's site."""
    sites: dict[date, list[int]] = defaultdict(list)
    for id_, today in todays.items():
        sites[today].append(id_)
    if len(sites) < 2:
        return literal(next(iter(sites), date.min))
    return case(*((site_id.in_(ids), literal(today)) for today, ids in sites.items()))


def status_rank(table: type[DeadlineRow | BearingSummary], todays: Todays) -> ColumnElement[int]:
    """Return the rank of `Deadline.status` in SQL, for one task or for a bearing's worst.

    A bearing with a paused task counts as paused, unless another task, such as greasing, is due.
    """
    today = today_at(col(table.site_id), todays)
    return case(
        (col(table.paused) if table is DeadlineRow else false(), Status.PAUSED.rank),
        (col(table.overdue_from) <= today, Status.OVERDUE.rank),
        (col(table.due_from) <= today, Status.DUE.rank),
        (col(table.paused), Status.PAUSED.rank),
        else_=Status.OK.rank,
    )


@built_once
def state_rank(todays: Todays, table: type[BearingSummary | WearRow] = BearingSummary) -> ColumnElement[int]:
    """Return the rank of `schemas.wear.state_on` in SQL."""
    today = today_at(col(table.site_id), todays)
    ended = col(table.end_of_life_from) <= today
    tests = {state: col(table.state) == state.value for state in WearState}
    tests[WearState.WARNING] |= col(table.warning_from) <= today
    tests[WearState.WATCH] |= col(table.watch_from) <= today
    return case((ended, WearState.END_OF_LIFE.rank), *((test, state.rank) for state, test in tests.items()))


def in_state(todays: Todays, state: WearState) -> Filter:
    """Match the bearings in a wear state. One that lacks both a baseline and a limit is in both states."""
    rank = state_rank(todays)
    if state is WearState.NO_LIMIT:
        return (rank == state.rank) | ((rank == WearState.NO_BASELINE.rank) & col(BearingSummary.no_limit))
    return rank == state.rank


@built_once
def bearing_standing(todays: Todays) -> ColumnElement[int]:
    """Return the rank of a bearing's gravest reason."""
    today = today_at(col(BearingSummary.site_id), todays)
    return standings.bearing_rank(col(BearingSummary.bearing_id), today)


@built_once
def machine_standing(todays: Todays) -> ColumnElement[int]:
    """Return the rank of the gravest reason in any of a machine's positions."""
    today = today_at(col(MachineSummary.site_id), todays)
    return standings.machine_rank(col(MachineSummary.machine_id), today)


@built_once
def position_standing(todays: Todays) -> ColumnElement[int]:
    """Return the rank of the gravest reason of a machine's empty positions."""
    return standings.own_rank(col(MachineSummary.machine_id), today_at(col(MachineSummary.site_id), todays))


def lacks_a_bearing(todays: Todays) -> Filter:
    """Match the machines with an empty position, but for those that are laid up with nothing wrong."""
    return HAS_EMPTY_POSITION & ~standings.is_among(position_standing(todays), [Standing.GOOD])


@built_once
def _pressure(todays: Todays) -> ColumnElement[int]:
    today, its = today_at(col(BearingSummary.site_id), todays), BearingStanding
    now = col(its.bearing_id) == BearingSummary.bearing_id, col(its.since) <= today, col(its.until) > today
    return select(its.pressure).where(*now).scalar_subquery()


def bearing_order(sort: str, todays: Todays) -> list[SQLColumnExpression[Any]]:
    most_used = col(BearingSummary.used).desc().nulls_last()
    may_run = state_rank(todays) != WearState.END_OF_LIFE.rank
    orders: dict[str, list[SQLColumnExpression[Any]]] = {
        "standing": [bearing_standing(todays), most_used],
        "wear": [may_run, most_used, state_rank(todays)],
        "due": [
            _pressure(todays),
            status_rank(BearingSummary, todays),
            col(BearingSummary.due_from).nulls_last(),
        ],
        "duty": [col(BearingSummary.duty_alert)],
        "machine": [col(BearingSummary.machine_key).nulls_last()],
        "model": [col(BearingSummary.model_key)],
    }
    by_name = col(BearingSummary.key), col(BearingSummary.bearing_id)
    if sort == "order":
        days = col(BearingSummary.order_by).nulls_last(), col(BearingSummary.replace_median).nulls_last()
        return [may_run, *days, *by_name]
    return [col(BearingSummary.gone), *orders.get(sort, []), *by_name]


def _ranked(todays: Todays, *conditions: Filter) -> Select[BearingSummary, int, int]:
    query = select(BearingSummary, state_rank(todays), status_rank(BearingSummary, todays))
    return query.where(col(BearingSummary.site_id).in_(todays), *conditions)


def bearings(
    session: Session, todays: Todays, conditions: Sequence[Any], sort: str, offset: int, limit: int | None
) -> list[Ranked]:
    query = _ranked(todays, *conditions).order_by(*bearing_order(sort, todays))
    return list(session.exec(query.offset(offset).limit(limit)))


def _leaders(
    session: Session, todays: Todays, column: Any, number: int, *, falling: bool = False
) -> list[Filter]:
    """Match the installed bearings that are at their end of life, or among the first by an indexed column.

    A list that begins with those need neither read nor sort the rest.
    """
    id_, here = col(BearingSummary.bearing_id), col(BearingSummary.site_id).in_(todays)
    is_ended = in_state(todays, WearState.END_OF_LIFE)
    query = select(column, id_).where(column.is_not(None), IS_INSTALLED, here)
    top = query.order_by(column.desc() if falling else column).limit(number).subquery()
    found = session.exec(select(top.c[0], is_ended).where(id_ == top.c.bearing_id)).all()
    if len(found) < number:
        return [IS_INSTALLED]
    values = [value for value, _ in found]
    first = select(id_).where(column >= min(values) if falling else column <= max(values))
    # If these are all at their end of life, no other comes before them.
    is_enough = all(has_ended for _, has_ended in found)
    return [IS_INSTALLED, id_.in_(first if is_enough else union_all(first, select(id_).where(is_ended)))]


def nearest_end(session: Session, todays: Todays, limit: int) -> list[Ranked]:
    """List the installed bearings that are at their end of life, or have used most of their limit."""
    used = col(BearingSummary.used)
    judged = used.is_not(None) | in_state(todays, WearState.END_OF_LIFE)
    return bearings(
        session, todays, [judged, *_leaders(session, todays, used, limit, falling=True)], "wear", 0, limit
    )


def first_to_order(session: Session, todays: Todays, offset: int, limit: int | None) -> list[Ranked]:
    """List the installed bearings that cannot run, then the rest by when to order."""
    day = col(BearingSummary.order_by)
    among = _leaders(session, todays, day, offset + limit) if limit else [IS_INSTALLED]
    return bearings(session, todays, among, "order", offset, limit)


def vacancies(session: Session, todays: Todays) -> list[VacancyRow]:
    """List the empty positions that need a ring, the first to order first."""
    query = select(VacancyRow).where(col(VacancyRow.site_id).in_(todays))
    return list(session.exec(query.order_by(col(VacancyRow.order_by), col(VacancyRow.installation_id))))


def with_status(todays: Todays, statuses: Collection[Status]) -> Filter:
    return status_rank(DeadlineRow, todays).in_([status.rank for status in statuses])


def deadlines(
    session: Session, todays: Todays, conditions: Sequence[Filter], machine_ids: list[int], stores: list[int]
) -> list[tuple[DeadlineRow, BearingSummary, bool]]:
    """List the tasks of the bearings in these machines, and of the spares at the sites in `stores`."""
    machine_id, site_id = col(DeadlineRow.machine_id), col(DeadlineRow.site_id)
    here = machine_id.in_(machine_ids) | (machine_id.is_(None) & site_id.in_(stores))
    query = select(DeadlineRow, BearingSummary, WAITS).where(here, site_id.in_(todays), *conditions)
    return list(session.exec(query.where(BearingSummary.bearing_id == DeadlineRow.bearing_id)))


def machines(
    session: Session,
    todays: Todays,
    conditions: Sequence[Filter],
    offset: int = 0,
    limit: int | None = None,
    sort: str = "name",
) -> list[tuple[Machine, MachineSummary]]:
    query = select(Machine, MachineSummary).join(MachineSummary)
    query = query.where(col(MachineSummary.site_id).in_(todays), *conditions)
    query = query.order_by(machine_standing(todays)) if sort == "standing" else query
    query = query.order_by(MachineSummary.key, col(MachineSummary.machine_id))
    return list(session.exec(query.offset(offset).limit(limit)))


def machines_with(session: Session, todays: Todays, ids: list[int]) -> list[tuple[Machine, MachineSummary]]:
    query = select(Machine, MachineSummary).join(MachineSummary).where(col(Machine.id).in_(ids))
    found = session.exec(query.order_by(MachineSummary.key, col(Machine.id)))
    return [(machine, summary) for machine, summary in found if machine.site_id in todays]


def unread(todays: Todays) -> Filter:
    """Match the machines whose meter should have been read by now."""
    return col(MachineSummary.unread_from) <= today_at(col(MachineSummary.site_id), todays)


def count(
    session: Session, table: type[BearingSummary | MachineSummary], todays: Todays, *conditions: Filter
) -> int:
    query = select(func.count()).select_from(table).where(col(table.site_id).in_(todays), *conditions)
    return session.exec(query).one()


@dataclass
class BearingCounts:
    """How many bearings are installed, by wear state, status and quarter, and how many in store."""

    states: Counter[WearState] = field(default_factory=Counter)
    statuses: Counter[Status] = field(default_factory=Counter)
    quarters: Counter[int | None] = field(default_factory=Counter)
    stored: int = 0


def count_bearings(session: Session, todays: Todays) -> BearingCounts:
    """Work out all the fleet page's counts of bearings in one pass over the summaries."""
    groups = (
        col(BearingSummary.replace_quarter),
        col(BearingSummary.whereabouts),
        state_rank(todays).label("state_rank"),
        status_rank(BearingSummary, todays).label("status_rank"),
        col(BearingSummary.no_limit),
    )
    query = select_columns(*groups, func.count()).where(col(BearingSummary.site_id).in_(todays))
    counts = BearingCounts()
    found = session.connection().execute(query.group_by(*groups))
    for quarter, whereabouts, state, status, no_limit, number in found:
        if whereabouts == Whereabouts.INSTALLED:
            if no_limit and state == WearState.NO_BASELINE.rank:
                counts.states[WearState.NO_LIMIT] += number
            counts.states[list(WearState)[state]] += number
            counts.statuses[list(Status)[status]] += number
            counts.quarters[quarter] += number
        elif whereabouts == Whereabouts.STORED:
            counts.stored += number
    counts.quarters.update(quarter_of(it.needed_on) for it in vacancies(session, todays))
    return counts
