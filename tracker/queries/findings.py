"""Findings and stopped machines, for pages and as plain values. Lists read summaries only."""

from dataclasses import dataclass
from typing import Any

from schemas.findings import FindingState
from tracker.core.context import Context
from tracker.core.findings import (
    Alerts,
    FindingLine,
    FindingView,
    ReturnView,
    finding_in,
    finding_lines,
    raised_together,
    return_of,
)
from tracker.core.transaction import Transaction
from tracker.queries.paging import Page, page_of, window
from tracker.store.summaries import findings as stored
from tracker.store.summaries import lists
from tracker.store.tables import FindingRow, Machine, MachineSummary


@dataclass(frozen=True)
class FleetAlerts:
    stopped_count: int
    open_count: int


def alerts_by_machine(tx: Transaction, machines: list[tuple[Machine, MachineSummary]]) -> dict[int, Alerts]:
    alerts = {row.id: Alerts([(row, summary)] if summary.out_since else []) for row, summary in machines}
    for line in finding_lines(tx, stored.open_on(tx.session, tx.todays(), list(alerts))):
        for id_ in {line.row.machine_id or 0, line.row.fitted_in or 0} & alerts.keys():
            alerts[id_].findings.append(line)
    return alerts


def fleet_alerts(tx: Transaction, todays: lists.Todays) -> FleetAlerts:
    stopped_count = lists.count(tx.session, MachineSummary, todays, lists.IS_STOPPED)
    return FleetAlerts(stopped_count, stored.count_open(tx.session, todays))


def search_findings(
    ctx: Context,
    states: list[FindingState],
    site_id: int | None = None,
    page: int | None = 1,
) -> Page[FindingLine]:
    """List one page of the findings in these states, or all of them if `page` is None."""
    with ctx.read() as tx:
        todays = tx.todays(site_id)
        conditions = [stored.in_states(todays, states)]
        return page_of(
            finding_lines(tx, stored.findings(tx.session, todays, conditions, *window(page))), page
        )


def list_findings(ctx: Context, site_id: int | None = None, *, closed: bool = False) -> list[dict[str, Any]]:
    """List the open findings as plain values, worst first. `closed` adds all the others."""
    states = [state for state in FindingState if closed or state.is_open]
    copied = {"bearing_id", "key", "serial", "day", "title", "note", "repair_by", "record_id"}
    return [
        line.row.model_dump(include=copied)
        | {"machine": line.machine, "site": line.site.name, "state": line.state, "open": line.state.is_open}
        for line in search_findings(ctx, states, site_id, page=None).items
    ]


def view_finding(ctx: Context, bearing_id: int, key: str) -> FindingView:
    with ctx.read() as tx:
        return finding_in(tx, bearing_id, key)


def closable_with(ctx: Context, bearing_id: int, key: str) -> list[FindingRow]:
    with ctx.read() as tx:
        return raised_together(tx, bearing_id, key)


def view_return(ctx: Context, machine_id: int) -> ReturnView:
    with ctx.read() as tx:
        return return_of(tx, machine_id)
