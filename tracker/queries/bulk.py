"""Changes to many machines: what one would do, how far it has got, and the earlier ones."""

from collections import defaultdict
from dataclasses import dataclass

from sqlmodel import col, select

from reports.alarm_words import RING_ELSEWHERE, effects_in_words
from schemas.accounts import Role
from schemas.alarms import AlarmEffect, AlarmOutcome
from schemas.bulk import Action, BulkChange, ItemState, Stage
from schemas.names import by_name
from schemas.tasks import Task, is_own_task
from tracker.core.bulk_runs import get_run, is_seen, items_of
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.rules.hours.readings import NEARBY
from tracker.store.summaries.gravest import stopped_machines
from tracker.store.tables import BulkItem, BulkRun, DeadlineRow, MachineSummary, User

MOST_LISTED = 50


@dataclass(frozen=True)
class RunLine:
    run: BulkRun
    change: BulkChange
    author: str
    to: str
    """The name of the site or the person that the machines go to."""
    zone: str


@dataclass(frozen=True)
class RunView:
    line: RunLine
    items: dict[str, list[BulkItem]]
    """By state. A state that no item has gives an empty list."""
    total: int
    alarms: list[str]
    """What it does to alarms, or has done."""
    stopped: list[BulkItem]
    """Those whose machine must not be used."""
    unread: list[BulkItem]
    """Those whose work gets its hours by estimate, as the meter was last read long before it."""


def _line(tx: Transaction, run: BulkRun) -> RunLine:
    change = BulkChange.model_validate(run.change)
    person = select(User.name).where(User.email == change.assignee)
    site = tx.all_sites.get(change.site_id or 0)
    to = site.name if site else (change.assignee and tx.session.exec(person).first()) or change.assignee
    zone = next((tx.all_sites[it].time_zone for it in run.site_ids if it in tx.all_sites), "UTC")
    return RunLine(run, change, tx.session.get_one(User, run.user_id).name, to, zone)


def _unread(tx: Transaction, change: BulkChange, items: list[BulkItem]) -> list[BulkItem]:
    if change.action is not Action.WORK or not change.day:
        return []
    read_on = col(MachineSummary.read_on)
    old = read_on.is_(None) | (read_on < change.day - NEARBY), col(MachineSummary.hours_per_week).is_(None)
    ids = set(tx.session.exec(select(MachineSummary.machine_id).where(*old)))
    return [it for it in items if it.machine_id in ids]


def view_run(ctx: Context, run_id: str) -> RunView:
    with ctx.read(Role.TECHNICIAN) as tx:
        run, items = get_run(tx, run_id), items_of(tx, run_id)
        by_state: dict[str, list[BulkItem]] = defaultdict(list)
        for item in items:
            by_state[item.state].append(item)
        to_do = by_state[ItemState.READY] + by_state[ItemState.QUERIED]
        counted = by_state[ItemState.DONE] if run.stage == Stage.FINISHED else to_do
        effects = [AlarmEffect(AlarmOutcome(it[0]), *it[1:]) for item in counted for it in item.effects]
        told = (it if tx.actor.sees(it.site_id) else it._replace(serial=RING_ELSEWHERE) for it in effects)
        stops = dict(stopped_machines(tx.session, tx.todays()))
        stopped = [it for it in counted if it.machine_id in stops]
        line = _line(tx, run)
        return RunView(
            line, by_state, len(items), effects_in_words(told), stopped, _unread(tx, line.change, counted)
        )


def recent_runs(ctx: Context) -> list[RunLine]:
    """List the latest runs that were confirmed."""
    with ctx.read(Role.TECHNICIAN) as tx:
        query = select(BulkRun).where(col(BulkRun.stage).in_([Stage.STORING, Stage.FINISHED]))
        seen = [it for it in tx.session.exec(query.order_by(col(BulkRun.at).desc())) if is_seen(tx, it)]
        return [_line(tx, it) for it in seen[:MOST_LISTED]]


def tasks_for_many(ctx: Context) -> list[str]:
    """List the tasks that need no signature and no measurement."""
    with ctx.read() as tx:
        query = select(DeadlineRow.task).where(col(DeadlineRow.site_id).in_(tx.sites)).distinct()
        in_use = set(tx.session.exec(query))
    rare = [it for it in (Task.LUBRICATOR_CHECK, Task.RUST_PROTECTION) if it in in_use]
    return [Task.REGREASE, Task.BOLT_CHECK, *rare, *by_name(filter(is_own_task, in_use)), Task.BOLTS_REPLACED]
