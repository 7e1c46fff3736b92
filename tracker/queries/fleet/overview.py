"""The fleet page."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from schemas.standing import Standing
from schemas.tasks import Status
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.queries.findings import FleetAlerts, fleet_alerts
from tracker.queries.fleet.lists import (
    BearingLine,
    MachineLine,
    machine_lines,
    ranked_lines,
)
from tracker.queries.fleet.replacements import Bars, bars_of
from tracker.store.summaries import gravest, lists
from tracker.store.summaries.stale import count_stale
from tracker.store.tables import MachineSummary

MOST_LISTED = 5


@dataclass(frozen=True)
class Overview:
    installed: int
    """How many bearings are in machines."""
    machines: Counter[Standing]
    unsettled: list[MachineLine]
    """The first few machines that are not good, gravest reason first."""
    empty_count: int
    states: Counter[WearState]
    """A bearing with neither a baseline nor a limit counts under both."""
    statuses: Counter[Status]
    most_worn: list[BearingLine]
    unread: list[MachineLine]
    unread_count: int
    stored: int
    """How many rings are in store, fit to be a spare or not."""
    alerts: FleetAlerts
    replacements: Bars
    lagging: bool
    """The summaries have yet to take in all of a large import."""

    @property
    def unlisted(self) -> dict[Standing, int]:
        """How many more machines are not good than `unsettled` has, gravest standing first."""
        rest = self.machines - Counter(it.standing.standing for it in self.unsettled)
        return {it: rest[it] for it in Standing if rest[it] and it is not Standing.GOOD}


def overview(ctx: Context, site_id: int | None = None) -> Overview:
    with ctx.read() as tx:
        session, todays = tx.session, tx.todays(site_id)
        counts = lists.count_bearings(session, todays)
        unread = lists.machines(session, todays, [lists.unread(todays)], 0, MOST_LISTED)
        first = gravest.gravest_machines(session, todays, MOST_LISTED)
        lines = machine_lines(tx, todays, [*first, *unread])
        return Overview(
            installed=counts.statuses.total(),
            machines=gravest.count_machines(session, todays),
            unsettled=lines[: len(first)],
            empty_count=lists.count(session, MachineSummary, todays, lists.lacks_a_bearing(todays)),
            states=counts.states,
            statuses=counts.statuses,
            most_worn=ranked_lines(tx, todays, lists.nearest_end(session, todays, MOST_LISTED)),
            unread=lines[len(first) :],
            unread_count=lists.count(session, MachineSummary, todays, lists.unread(todays)),
            stored=counts.stored,
            alerts=fleet_alerts(tx, todays),
            replacements=bars_of(counts.quarters, min(todays.values(), default=date.min)),
            lagging=bool(count_stale(tx.session)),
        )
