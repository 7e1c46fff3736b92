"""The fleet page, the work list and the register's lists."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from sqlmodel import col, select

from schemas.register import Whereabouts
from schemas.tasks import Deadline, Status
from schemas.values import fold
from schemas.wear import WearState, state_on
from tracker.services import backlog
from tracker.services.context import Context
from tracker.services.transaction import Transaction
from tracker.services.views.findings import Alerts, FleetAlerts, alerts_by_machine, fleet_alerts
from tracker.services.views.paging import Page, page_of, window
from tracker.store import lists
from tracker.store.database import in_chunks
from tracker.store.summaries import DEADLINE_FIELDS
from tracker.store.tables import BearingSummary, DeadlineRow, Machine, MachineSummary, Site
from tracker.store.work_places import work_places

MOST_ON_FLEET_PAGE = 10
MACHINES_A_PAGE = 25
_DUTY_WAITS = col(BearingSummary.duty_alert).is_not(None)


@dataclass(frozen=True)
class BearingLine:
    summary: BearingSummary
    site: Site
    today: date
    state: WearState
    status: Status | None
    """Of its worst task; None where it has none."""


@dataclass(frozen=True)
class MachineLine:
    machine: Machine
    summary: MachineSummary
    site: Site
    today: date
    alerts: Alerts


@dataclass(frozen=True)
class TaskLine:
    bearing: BearingSummary
    deadline: Deadline
    status: Status
    state: WearState


@dataclass
class WorkGroup:
    """The tasks of one machine, or of a site's store."""

    site: Site
    today: date
    machine: MachineLine | None
    lines: list[TaskLine] = field(default_factory=list)


@dataclass(frozen=True)
class Overview:
    states: Counter[WearState]
    statuses: Counter[Status]
    most_worn: list[BearingLine]
    overdue: list[BearingLine]
    unread: list[MachineLine]
    unread_count: int
    held: list[MachineLine]
    spares: int
    duty_alerts: Page[BearingLine]
    alerts: FleetAlerts
    lagging: bool
    """The summaries have yet to take in all of a large import."""


@dataclass(frozen=True)
class BearingFilter:
    text: str = ""
    site_id: int | None = None
    state: WearState | None = None
    status: Status | None = None
    whereabouts: Whereabouts | None = None
    sort: str = "serial"
    duty_waits: bool = False


def bearing_lines(
    tx: Transaction, todays: lists.Todays, conditions: list[Any], sort: str, offset: int, limit: int | None
) -> list[BearingLine]:
    return [
        BearingLine(
            row,
            tx.all_sites[row.site_id],
            todays[row.site_id],
            list(WearState)[state],
            None if row.whereabouts == Whereabouts.REMOVED else list(Status)[status],
        )
        for row, state, status in lists.bearings(tx.session, todays, conditions, sort, offset, limit)
    ]


def _machine_lines(
    tx: Transaction, todays: lists.Todays, conditions: list[Any], offset: int = 0, limit: int | None = None
) -> list[MachineLine]:
    found = lists.machines(tx.session, todays, conditions, offset, limit)
    alerts: dict[int, Alerts] = {}
    for ids in in_chunks(row.id for row, _ in found):
        alerts |= alerts_by_machine(tx, ids)
    return [
        MachineLine(row, summary, tx.all_sites[row.site_id], todays[row.site_id], alerts[row.id])
        for row, summary in found
    ]


def overview(ctx: Context, site_id: int | None = None) -> Overview:
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        states: Counter[WearState] = Counter()
        statuses: Counter[Status] = Counter()
        for state, status, count in lists.tally(tx.session, todays):
            states[list(WearState)[state]] += count
            statuses[list(Status)[status]] += count
        installed = BearingSummary.whereabouts == Whereabouts.INSTALLED
        judged = col(BearingSummary.used).is_not(None) | (
            lists.state_rank(todays) == WearState.END_OF_LIFE.rank
        )
        overdue = lists.status_rank(BearingSummary, todays) == Status.OVERDUE.rank
        duties = bearing_lines(tx, todays, [_DUTY_WAITS], "duty", *window(1, MOST_ON_FLEET_PAGE))
        return Overview(
            states,
            statuses,
            most_worn=bearing_lines(tx, todays, [installed, judged], "nearest", 0, MOST_ON_FLEET_PAGE),
            overdue=bearing_lines(tx, todays, [overdue], "due", 0, MOST_ON_FLEET_PAGE),
            unread=_machine_lines(tx, todays, [lists.unread(todays)], 0, MOST_ON_FLEET_PAGE),
            unread_count=lists.count(tx.session, MachineSummary, todays, lists.unread(todays)),
            held=_machine_lines(tx, todays, [MachineSummary.held > 0], 0, MOST_ON_FLEET_PAGE),
            lagging=bool(backlog.waiting(tx)),
            spares=lists.count(
                tx.session, BearingSummary, todays, BearingSummary.whereabouts == Whereabouts.STORED
            ),
            duty_alerts=page_of(duties, 1, MOST_ON_FLEET_PAGE),
            alerts=fleet_alerts(tx, todays),
        )


def _work_groups(
    tx: Transaction, todays: lists.Todays, conditions: list[Any], places: list[tuple[int | None, int]]
) -> list[WorkGroup]:
    machine_ids = [machine_id for machine_id, _ in places if machine_id]
    machines = {it.machine.id: it for it in _machine_lines(tx, todays, [col(Machine.id).in_(machine_ids)])}
    groups = {
        (machine_id, site): WorkGroup(tx.all_sites[site], todays[site], machines.get(machine_id or 0))
        for machine_id, site in places
    }
    here = col(DeadlineRow.machine_id).in_(machine_ids) | col(DeadlineRow.machine_id).is_(None)
    for row, bearing in lists.deadlines(tx.session, todays, [*conditions, here]):
        if group := groups.get((row.machine_id, row.site_id)):
            deadline = Deadline(**{name: getattr(row, name) for name in DEADLINE_FIELDS})
            state = state_on(
                group.today, WearState(bearing.state), bearing.end_of_life_from, bearing.watch_from
            )
            group.lines.append(TaskLine(bearing, deadline, deadline.status(group.today), state))
    for group in groups.values():
        group.lines.sort(key=lambda it: (it.status.rank, it.deadline.due_from or date.max, it.deadline.task))
    return list(groups.values())


def work_list(
    ctx: Context, statuses: list[Status], site_id: int | None = None, text: str = "", page: int | None = 1
) -> Page[WorkGroup]:
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        wanted = [lists.status_rank(DeadlineRow, todays).in_([status.rank for status in statuses])]
        conditions = [*wanted, lists.matching(text)] if text else wanted
        found = work_places(tx.session, todays, conditions, text, *window(page, MACHINES_A_PAGE))
        places = page_of(found, page, MACHINES_A_PAGE)
        groups = [it for some in in_chunks(places.items) for it in _work_groups(tx, todays, conditions, some)]
        return Page(groups, places.number, places.has_more)


def search_bearings(ctx: Context, wanted: BearingFilter, page: int | None = 1) -> Page[BearingLine]:
    """With no page number, all of them."""
    with ctx.read() as tx:
        todays = tx.todays(wanted.site_id)
        conditions = [
            wanted.text and lists.matching(wanted.text),
            wanted.state and lists.state_rank(todays) == wanted.state.rank,
            wanted.status and lists.status_rank(BearingSummary, todays) == wanted.status.rank,
            wanted.status and BearingSummary.whereabouts != Whereabouts.REMOVED,
            wanted.whereabouts and BearingSummary.whereabouts == wanted.whereabouts,
            _DUTY_WAITS if wanted.duty_waits else None,
        ]
        given = [condition for condition in conditions if not isinstance(condition, str | None)]
        return page_of(bearing_lines(tx, todays, given, wanted.sort, *window(page)), page)


def search_machines(
    ctx: Context,
    text: str = "",
    site_id: int | None = None,
    *,
    unread: bool = False,
    stopped: bool = False,
    page: int | None = 1,
) -> Page[MachineLine]:
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        conditions = [col(Machine.key).contains(fold(text), autoescape=True)]
        conditions += [lists.unread(todays)] if unread else []
        conditions += [lists.IS_STOPPED] if stopped else []
        return page_of(_machine_lines(tx, todays, conditions, *window(page)), page)


def bearings_in(tx: Transaction, machine: Machine) -> list[BearingLine]:
    return bearing_lines(
        tx, tx.todays(machine.site_id), [BearingSummary.machine_id == machine.id], "serial", 0, None
    )


def bearings_to_fit(ctx: Context) -> list[BearingSummary]:
    """Spares first, then those that were only removed."""
    with ctx.read() as tx:
        loose = col(BearingSummary.machine_id).is_(None), col(BearingSummary.site_id).in_(tx.sites)
        order = col(BearingSummary.whereabouts).desc(), col(BearingSummary.words)
        return list(tx.session.exec(select(BearingSummary).where(*loose).order_by(*order).limit(1000)))
