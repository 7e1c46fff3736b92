"""The fleet page."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from schemas.tasks import Status
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.queries.findings import FleetAlerts, fleet_alerts
from tracker.queries.fleet.lists import (
    DUTY_WAITS,
    BearingLine,
    MachineLine,
    bearing_lines,
    machine_lines,
    ranked_lines,
)
from tracker.queries.fleet.replacements import Bars, bars_of
from tracker.queries.paging import Page, page_of, window
from tracker.store.summaries import lists, spans, tallies
from tracker.store.summaries.stale import count_stale
from tracker.store.summaries.tallies import Counted

MOST_LISTED = 10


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
    replacements: Bars
    lagging: bool
    """The summaries have yet to take in all of a large import."""


def overview(ctx: Context, site_id: int | None = None) -> Overview:
    with ctx.read() as tx:
        session, todays = tx.session, tx.todays(site_id)
        counts = tallies.counts(session, todays)
        wear, work = tallies.under(Counted.WEAR, counts), tallies.under(Counted.WORK, counts)
        quarters = {int(it) if it else None: n for it, n in tallies.under(Counted.QUARTER, counts).items()}
        duties = bearing_lines(tx, todays, [DUTY_WAITS], "duty", *window(1, MOST_LISTED))
        # Asking for no more than there are spares the search through all the others.
        most_unread = min(MOST_LISTED, counts[Counted.UNREAD])
        unread = lists.machines(session, todays, [lists.unread(todays)], 0, most_unread)
        return Overview(
            Counter({WearState(state): number for state, number in wear.items()}),
            Counter({Status(status): number for status, number in work.items()}),
            most_worn=ranked_lines(tx, todays, spans.nearest_end(session, todays, MOST_LISTED)),
            overdue=ranked_lines(tx, todays, lists.longest_overdue(session, todays, MOST_LISTED)),
            unread=machine_lines(tx, todays, unread),
            unread_count=counts[Counted.UNREAD],
            held=machine_lines(tx, todays, lists.machines(session, todays, [lists.HAS_HELD], 0, MOST_LISTED)),
            spares=counts[Counted.SPARES],
            duty_alerts=page_of(duties, 1, MOST_LISTED),
            alerts=fleet_alerts(tx, todays, counts),
            replacements=bars_of(quarters, min(todays.values(), default=date.min)),
            lagging=bool(count_stale(tx.session)),
        )
