"""The work list, and the lists of bearings and of machines."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

from sqlmodel import col, select

from schemas.accounts import Actor
from schemas.register import Whereabouts
from schemas.standing import Standing, StandingReport
from schemas.tasks import Deadline, Status
from schemas.wear import WearState, state_on
from tracker.core.assignees import Assignees, Whose
from tracker.core.context import Context
from tracker.core.findings import Alerts
from tracker.core.transaction import Transaction
from tracker.queries.findings import alerts_by_machine
from tracker.queries.paging import PAGE_SIZE, Page, page_of, window
from tracker.rules.standing import machine_standing
from tracker.rules.work_order import task_order
from tracker.store.db.database import in_chunks
from tracker.store.summaries import findings, lists, standings
from tracker.store.summaries.gravest import stopped_machines
from tracker.store.summaries.search import Search
from tracker.store.summaries.stale import stale_among
from tracker.store.summaries.summary_rows import DEADLINE_FIELDS
from tracker.store.summaries.work_places import TO_DO, Place, work_places
from tracker.store.tables import BearingSummary, Machine, MachineSummary, Site

MACHINES_A_PAGE = 10
BEARINGS_A_PAGE = 25
_IN_FLEET = col(BearingSummary.whereabouts) != Whereabouts.RETIRED
DUTY_WAITS = col(BearingSummary.duty_alert).is_not(None)
_STATES, _STATUSES = list(WearState), list(Status)


@dataclass(frozen=True)
class BearingLine:
    summary: BearingSummary
    site: Site
    today: date
    state: WearState
    status: Status | None
    """The status of its worst task, or None if it has been removed and so has no tasks."""
    standing: StandingReport


@dataclass(frozen=True)
class MachineLine:
    machine: Machine
    summary: MachineSummary
    site: Site
    today: date
    alerts: Alerts
    standing: StandingReport
    assignee: Actor | None
    """Its own, or else its site's."""


@dataclass(frozen=True)
class TaskLine:
    bearing: BearingSummary
    deadline: Deadline
    status: Status
    state: WearState
    standing: StandingReport
    """Its bearing's."""


@dataclass
class WorkGroup:
    """The tasks of one machine, or of a site's store."""

    site: Site
    today: date
    machine: MachineLine | None
    assignee: Actor | None
    whose: Whose
    lines: list[TaskLine] = field(default_factory=list)


@dataclass(frozen=True)
class WorkAlarms:
    """What the work list says above its jobs."""

    stopped: list[tuple[int, str]]
    """The id and the name of each machine that must not be used."""
    open_findings: int


@dataclass(frozen=True)
class BearingFilter:
    text: str = ""
    site_id: int | None = None
    state: WearState | None = None
    status: Status | None = None
    whereabouts: Whereabouts | None = None
    sort: str = "serial"
    duty_waits: bool = False
    standing: Standing | None = None


def ranked_lines(tx: Transaction, todays: lists.Todays, found: list[lists.Ranked]) -> list[BearingLine]:
    stale = stale_among(tx.session, [row.bearing_id for row, _, _ in found])
    return [
        BearingLine(
            row,
            tx.all_sites[row.site_id],
            todays[row.site_id],
            _STATES[state],
            None if row.gone else _STATUSES[status],
            standings.report_of(row.reasons, todays[row.site_id], waits=row.bearing_id in stale),
        )
        for row, state, status in found
    ]


def bearing_lines(
    tx: Transaction,
    todays: lists.Todays,
    conditions: list[lists.Filter],
    sort: str,
    offset: int,
    limit: int | None,
) -> list[BearingLine]:
    return ranked_lines(tx, todays, lists.bearings(tx.session, todays, conditions, sort, offset, limit))


def machine_standings(tx: Transaction, summaries: list[MachineSummary]) -> dict[int, StandingReport]:
    todays = {id_: tx.today(id_) for id_ in {it.site_id for it in summaries}}
    today = {it.machine_id: todays[it.site_id] for it in summaries}
    id_, machine_id = col(MachineSummary.machine_id), col(BearingSummary.machine_id)
    stale = set(tx.session.exec(select(id_).where(id_.in_(today), standings.machine_waits(id_))))
    query = select(machine_id, BearingSummary.bearing_id, BearingSummary.serial, BearingSummary.reasons)
    fitted: dict[int, list[tuple[int, str, StandingReport]]] = defaultdict(list)
    found = tx.session.execute(
        query.add_columns(lists.WAITS).where(machine_id.in_(today)).order_by(BearingSummary.key)
    )
    for host, bearing_id, serial, reasons, waits in found:
        fitted[host].append((bearing_id, serial, standings.report_of(reasons, today[host], waits=waits)))
    own = {
        it.machine_id: standings.report_of(it.reasons, today[it.machine_id], waits=it.machine_id in stale)
        for it in summaries
    }
    return {host: machine_standing(today[host], report, fitted[host]) for host, report in own.items()}


def machine_lines(
    tx: Transaction, todays: lists.Todays, found: list[tuple[Machine, MachineSummary]]
) -> list[MachineLine]:
    alerts: dict[int, Alerts] = {}
    reports: dict[int, StandingReport] = {}
    assignees = Assignees.within(tx)
    for some in in_chunks(found):
        reports |= machine_standings(tx, [summary for _, summary in some])
        alerts |= alerts_by_machine(tx, some)
    return [
        MachineLine(
            row,
            summary,
            tx.all_sites[row.site_id],
            todays[row.site_id],
            alerts[row.id],
            reports[row.id],
            assignees.of(row.site_id, row.assignee),
        )
        for row, summary in found
    ]


def _urgency(today: date, line: TaskLine) -> tuple[Any, ...]:
    pressure, day = task_order(line.deadline, today)
    return pressure, line.status.rank, day, line.deadline.task, line.bearing.key


def _empty_group(tx: Transaction, site_id: int, today: date, machine: MachineLine | None) -> WorkGroup:
    assignees, own = Assignees.within(tx), machine.machine.assignee if machine else ""
    whose = assignees.whose(tx.actor.email, site_id, own)
    return WorkGroup(tx.all_sites[site_id], today, machine, assignees.of(site_id, own), whose)


def _work_groups(
    tx: Transaction, todays: lists.Todays, conditions: list[lists.Filter], places: list[Place]
) -> list[WorkGroup]:
    machine_ids = [machine_id for machine_id, _ in places if machine_id]
    stores = [site_id for machine_id, site_id in places if not machine_id]
    found = lists.machines_with(tx.session, todays, machine_ids)
    machines = {it.machine.id: it for it in machine_lines(tx, todays, found)}
    groups = {
        (machine_id, site): _empty_group(tx, site, todays[site], machines.get(machine_id or 0))
        for machine_id, site in places
    }
    for row, bearing, waits in lists.deadlines(tx.session, todays, conditions, machine_ids, stores):
        if group := groups.get((row.machine_id, row.site_id)):
            deadline = Deadline(**{name: getattr(row, name) for name in DEADLINE_FIELDS})
            state = state_on(
                group.today,
                WearState(bearing.state),
                bearing.end_of_life_from,
                bearing.watch_from,
                bearing.warning_from,
            )
            standing = standings.report_of(bearing.reasons, group.today, waits=waits)
            group.lines.append(TaskLine(bearing, deadline, deadline.status(group.today), state, standing))
    for group in groups.values():
        group.lines.sort(key=partial(_urgency, group.today))
    return list(groups.values())


def work_list(
    ctx: Context,
    statuses: list[Status],
    site_id: int | None = None,
    text: str = "",
    page: int | None = 1,
    *,
    assignee: str = "",
) -> Page[WorkGroup]:
    """List the user's own jobs, then the rest. `assignee` keeps those of one address, or of `NOBODY`."""
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        wanted = [lists.with_status(todays, statuses)]
        conditions = [*wanted, Search(tx.session, text).bearings()] if text else wanted
        people = Assignees.within(tx)
        only = partial(people.are_for, assignee) if assignee else None
        found = work_places(
            tx.session, todays, statuses, text, *window(page, MACHINES_A_PAGE), people.own_places(), only
        )
        places = page_of(found, page, MACHINES_A_PAGE)
        groups = [it for some in in_chunks(places.items) for it in _work_groups(tx, todays, conditions, some)]
        return Page(groups, places.number, places.has_more)


def work_alarms(ctx: Context, site_id: int | None = None) -> WorkAlarms:
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        return WorkAlarms(stopped_machines(tx.session, todays), findings.count_open(tx.session, todays))


def next_job(ctx: Context, site_id: int, machine_id: int | None) -> tuple[WorkGroup, TaskLine] | None:
    """Find the most urgent job on this machine, or else the first of its site's work list.

    A task that was done today is passed over: if it is still due, doing it again will not settle it.
    """
    with ctx.read() as tx:
        todays = tx.todays(site_id)

        def first_in(places: list[Place]) -> tuple[WorkGroup, TaskLine] | None:
            groups = _work_groups(tx, todays, [lists.with_status(todays, TO_DO)], places)
            jobs = ((it, line) for it in groups for line in it.lines if line.deadline.last_done != it.today)
            return next(jobs, None)

        here = first_in([(machine_id, site_id)])
        return here or first_in(
            work_places(tx.session, todays, TO_DO, "", 0, PAGE_SIZE, Assignees.within(tx).own_places())
        )


def search_bearings(
    ctx: Context, wanted: BearingFilter, page: int | None = 1, size: int = PAGE_SIZE
) -> Page[BearingLine]:
    """List one page of the bearings that pass the filter, or all of them if `page` is None."""
    with ctx.read() as tx:
        todays = tx.todays(wanted.site_id)
        conditions = [
            wanted.text and Search(tx.session, wanted.text).bearings(),
            wanted.state and lists.in_state(todays, wanted.state),
            wanted.standing and standings.is_among(lists.bearing_standing(todays), [wanted.standing]),
            wanted.status and lists.status_rank(BearingSummary, todays) == wanted.status.rank,
            wanted.status and ~col(BearingSummary.gone),
            None if wanted.whereabouts else _IN_FLEET,
            wanted.whereabouts and col(BearingSummary.whereabouts) == wanted.whereabouts,
            DUTY_WAITS if wanted.duty_waits else None,
        ]
        given = [condition for condition in conditions if not isinstance(condition, str | None)]
        return page_of(bearing_lines(tx, todays, given, wanted.sort, *window(page, size)), page, size)


def search_machines(
    ctx: Context,
    text: str = "",
    site_id: int | None = None,
    *,
    unread: bool = False,
    stopped: bool = False,
    empty: bool = False,
    standing: Standing | None = None,
    assignee: str = "",
    type_id: int | None = None,
    sort: str = "name",
    page: int | None = 1,
) -> Page[MachineLine]:
    """List machines by `name` or by `standing`. `empty` keeps those that lack a bearing."""
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        conditions = [Search(tx.session, text).machines()] if text else []
        conditions += [col(Machine.type_id) == type_id] if type_id else []
        conditions += [lists.unread(todays)] if unread else []
        conditions += [lists.IS_STOPPED] if stopped else []
        conditions += [lists.lacks_a_bearing(todays)] if empty else []
        conditions += [standings.is_among(lists.machine_standing(todays), [standing])] if standing else []
        place = col(MachineSummary.machine_id), col(MachineSummary.site_id)
        conditions += [Assignees.within(tx).are_for(assignee, *place)] if assignee else []
        found = lists.machines(tx.session, todays, conditions, *window(page), sort)
        return page_of(machine_lines(tx, todays, found), page)


def bearings_in(tx: Transaction, machine: Machine) -> list[BearingLine]:
    return bearing_lines(
        tx, tx.todays(machine.site_id), [col(BearingSummary.machine_id) == machine.id], "serial", 0, None
    )


def bearings_to_fit(ctx: Context) -> list[BearingSummary]:
    """List the bearings that are in no machine and not scrapped: spares first, then the removed ones."""
    with ctx.read() as tx:
        loose = col(BearingSummary.machine_id).is_(None), col(BearingSummary.site_id).in_(tx.sites)
        order = col(BearingSummary.whereabouts).desc(), col(BearingSummary.key)
        return list(
            tx.session.exec(
                select(BearingSummary)
                .where(*loose, _IN_FLEET, ~col(BearingSummary.scrapped))
                .order_by(*order)
                .limit(1000)
            )
        )
