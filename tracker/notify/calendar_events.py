"""What goes in a person's calendar. It reads summaries only."""

from collections.abc import Iterator
from datetime import date, timedelta
from urllib.parse import urlencode

from sqlalchemy import func
from sqlmodel import col, select

from reports import outlook_words, words
from reports.calendar import CalendarEvent
from reports.order_words import order_news
from schemas.accounts import Role
from schemas.findings import FindingState
from schemas.tasks import Deadline, Status, task_label
from schemas.units import day_text
from tracker.core.assignees import Assignees
from tracker.core.transaction import Transaction
from tracker.store.orders import needed_on, open_orders
from tracker.store.summaries import findings, lists
from tracker.store.summaries.summary_rows import DEADLINE_FIELDS
from tracker.store.tables import BearingModel, BearingSummary, DeadlineRow, FindingRow, VacancyRow

HORIZON = timedelta(days=180)
MOST_EVENTS = 500
SCOPE = (
    f"It looks {HORIZON.days} days ahead, and holds the first {MOST_EVENTS} events, after your own jobs. "
    "Anything overdue is on today. A task whose date cannot be estimated appears only once it is due."
)


def _name(machine: str | None, serial: str) -> str:
    return " · ".join(filter(None, [machine, serial]))


def _tasks(tx: Transaction, todays: lists.Todays, last: date, *only: lists.Filter) -> Iterator[CalendarEvent]:
    rank = lists.status_rank(DeadlineRow, todays)
    expected = func.coalesce(DeadlineRow.expected_date, DeadlineRow.due_date)
    query = (
        select(DeadlineRow, BearingSummary.machine, BearingSummary.serial)
        .join(BearingSummary, col(BearingSummary.bearing_id) == DeadlineRow.bearing_id)
        .where(col(DeadlineRow.site_id).in_(todays), ~col(DeadlineRow.paused), *only)
        .where((rank <= Status.DUE.rank) | (expected <= last))
        .order_by(rank != Status.OVERDUE.rank, expected.nulls_first(), col(DeadlineRow.bearing_id))
        .order_by(DeadlineRow.task)
    )
    for row, machine, serial in tx.session.exec(query.limit(MOST_EVENTS + 1)):
        due, today = Deadline(**row.model_dump(include=set(DEADLINE_FIELDS))), todays[row.site_id]
        is_late = due.status(today) is Status.OVERDUE
        page = f"/log?{urlencode({'task': due.task})}" if tx.actor.may(Role.TECHNICIAN) else ""
        facts = tx.all_sites[row.site_id].name, words.when(due, today), due.why.rstrip(".")
        yield CalendarEvent(
            today if is_late else max(due.expected_date or due.due_date or today, today),
            f"task-{row.bearing_id}-{due.task}",
            f"{task_label(due.task)}{' overdue' if is_late else ''}: {_name(machine, serial)}",
            ". ".join(facts) + ".",
            f"/bearings/{row.bearing_id}{page}",
        )


def _repairs(tx: Transaction, todays: lists.Todays, last: date) -> Iterator[CalendarEvent]:
    """Yield the repairs, and the reviews of restrictions."""
    by = func.coalesce(FindingRow.repair_by, FindingRow.review_on)
    query = select(FindingRow, by).where(findings.arisen(todays), findings.IS_OPEN, by <= last)
    for row, day in tx.session.exec(query.order_by(by, FindingRow.key).limit(MOST_EVENTS + 1)):
        # Someone at the bearing's new site is not told the name of the machine that it left.
        site_id, machine = (
            (row.site_id, row.machine) if row.site_id in todays else (row.bearing_site_id, None)
        )
        today = todays[site_id]
        day = day or today
        state = FindingState(row.state).on(max(day, today), row.repair_by, row.review_on)
        yield CalendarEvent(
            max(day, today),
            f"repair-{row.bearing_id}-{row.key}",
            f"{state.label}: {_name(machine, row.serial)}",
            f"{tx.all_sites[site_id].name}. {row.title}. Due by {day_text(day)}.",
            f"/bearings/{row.bearing_id}/findings/{row.key}",
        )


def _orders(tx: Transaction, todays: lists.Todays, last: date) -> Iterator[CalendarEvent]:
    wanted = [col(BearingSummary.order_by) <= last]
    leads = dict(tx.session.exec(select(BearingModel.id, BearingModel.lead_months)).all())
    installed = lists.bearings(tx.session, todays, wanted, "order", 0, MOST_EVENTS + 1)
    rows: list[tuple[str, BearingSummary | VacancyRow]] = [
        *((f"vacancy-{it.installation_id}", it) for it in lists.vacancies(tx.session, todays)),
        *((f"order-{it.bearing_id}", it) for it, _, _ in installed),
    ]
    orders = open_orders(tx.session)
    needed = needed_on(tx.session, orders)
    for key, order in orders.items():
        if order.site_id in todays and order.detail.expected_on <= last:
            today = todays[order.site_id]
            yield CalendarEvent(
                max(order.detail.expected_on, today),
                f"delivery-{order.machine_id}-{order.bearing_id}",
                f"New ring expected: {_name(order.machine, order.serial)}",
                f"{tx.all_sites[order.site_id].name}. {order_news(order, needed.get(key), today)}",
                "/replacements",
            )
    for uid, row in rows:
        if (row.machine_id, row.bearing_id) in orders:
            continue
        today = todays[row.site_id]
        day = row.order_by or today
        yield CalendarEvent(
            max(day, today),
            uid,
            f"Order a replacement: {_name(row.machine, row.serial)}",
            f"{tx.all_sites[row.site_id].name}. Order {row.model} by {day_text(day)}, or use a spare. "
            f"Lead time {outlook_words.lead_time(leads[row.model_id])}.",
            "/replacements",
        )


def events(tx: Transaction) -> list[CalendarEvent]:
    """List the person's own jobs, then the rest, each soonest first.

    A list that is cut says so, or later days would look free.
    """
    if not (todays := tx.todays()):
        return []
    last = max(todays.values()) + HORIZON
    kinds = (_repairs, _orders, _tasks) if tx.actor.may(Role.MANAGER) else (_repairs, _tasks)
    found = sorted((event for kind in kinds for event in kind(tx, todays, last)), key=lambda it: it.day)
    if len(found) > MOST_EVENTS:
        title = "More is due from this day on than the calendar holds"
        found[MOST_EVENTS:] = [CalendarEvent(found[MOST_EVENTS].day, "cut", title, SCOPE, "/due")]
    mine = Assignees(tx).are_for(tx.actor.email, col(DeadlineRow.machine_id), col(DeadlineRow.site_id))
    own = {it.key: it._replace(title=f"My job: {it.title}") for it in _tasks(tx, todays, last, mine)}
    return [*own.values(), *(it for it in found if it.key not in own)]
