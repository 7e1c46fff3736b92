"""What is due and how worn things are, in the form that scripts are given."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from sqlmodel import col, select

from schemas.names import name_order
from schemas.register import Whereabouts
from schemas.standing import StandingReport
from schemas.tasks import Deadline, Status
from schemas.wear import WearState, state_on
from tracker.core.context import Context
from tracker.core.lookups import find_bearing
from tracker.core.transaction import Transaction
from tracker.queries.cohorts import cohorts_as_of
from tracker.store import histories
from tracker.store.db.database import in_chunks
from tracker.store.histories import MOST_LOADED
from tracker.store.summaries import standings, summary_rows
from tracker.store.summaries.stale import stale_among
from tracker.store.summaries.summary_rows import DEADLINE_FIELDS, Values
from tracker.store.tables import Bearing, BearingSummary, DeadlineRow
from tracker.store.tables.base import table_of


def summaries_of(
    tx: Transaction, ids: list[int], as_of: date | None
) -> Iterator[tuple[Values, list[Values]]]:
    """Yield each bearing's summary and deadlines: as stored, or worked out afresh for the day `as_of`.

    A summary's `waits` says that its bearing's records have changed and have yet to be worked out.
    """
    cohorts = cohorts_as_of(tx, as_of) if as_of else None
    for chunk in in_chunks(histories.in_model_order(tx.session, ids) if as_of else ids, MOST_LOADED):
        stale = stale_among(tx.session, chunk)
        if as_of:
            for history in histories.load(tx.session, chunk, as_of=as_of, cohorts=cohorts).bearings.values():
                summary = summary_rows.bearing_values(history) | {"waits": history.bearing.id in stale}
                yield summary, summary_rows.deadline_values(history)
            continue
        found: dict[int, tuple[Values, list[Values]]] = {}
        for table in table_of(BearingSummary), table_of(DeadlineRow):
            for row in (
                tx.session.connection()
                .execute(table.select().where(table.c.bearing_id.in_(chunk)))
                .mappings()
            ):
                if "task" in row:
                    found[row["bearing_id"]][1].append(dict(row))
                else:
                    found[row["bearing_id"]] = dict(row) | {"waits": row["bearing_id"] in stale}, []
        yield from found.values()


def visible(tx: Transaction) -> list[int]:
    return list(
        tx.session.exec(
            select(Bearing.id).where(col(Bearing.site_id).in_(tx.sites)).order_by(col(Bearing.id))
        )
    )


def identity(tx: Transaction, summary: Values) -> dict[str, Any]:
    site = tx.all_sites[summary["site_id"]].name
    return {
        "serial": summary["serial"],
        "maker": summary["maker"] or None,
        "machine": summary["machine"],
        "site": site,
    }


def standing_of(summary: Values, today: date) -> StandingReport:
    return standings.report_of(summary["reasons"], today, waits=summary["waits"])


def alerts(summary: Values, today: date, report: StandingReport | None = None) -> dict[str, Any]:
    open_findings = sum(date.fromisoformat(day) <= today for day in summary["findings_from"])
    standing = (report or standing_of(summary, today)).standing
    return {"out_of_service": summary["out_of_service"], "open_findings": open_findings, "standing": standing}


def due_item(tx: Transaction, summary: Values, row: Values, today: date) -> dict[str, Any]:
    deadline = Deadline(**{name: row[name] for name in DEADLINE_FIELDS})
    shown = (
        "last_done",
        "due_meter",
        "due_date",
        "expected_date",
        "estimated",
        "why",
        "last_done_is_estimated",
    )
    item = identity(tx, summary) | {"task": str(deadline.task), "status": deadline.status(today)}
    return item | {name: row[name] for name in shown} | alerts(summary, today)


def due_order(item: Values) -> tuple[Any, ...]:
    expected = item["expected_date"] or date.max
    return item["status"].rank, expected, name_order(item["serial"]), item["task"], item["maker"] or ""


def due(ctx: Context, as_of: date | None = None, *, everything: bool = False) -> list[dict[str, Any]]:
    """List the tasks that are not OK, or with `everything` all of them, worst first."""
    with ctx.read() as tx:
        items = (
            due_item(tx, summary, row, as_of or tx.today(summary["site_id"]))
            for summary, rows in summaries_of(tx, visible(tx), as_of)
            if tx.actor.sees(summary["site_id"])
            for row in rows
        )
        return sorted((it for it in items if everything or it["status"] is not Status.OK), key=due_order)


def _series_on(today: date, stored: Values, summary: Values) -> Values:
    series = {name: value for name, value in stored.items() if name not in ("forecast", "unused_mm")}
    watch_from, stated_h_per_day = series.pop("watch_from"), series.pop("stated_h_per_day")
    watch_from = watch_from and date.fromisoformat(watch_from)
    series["state"] = state_on(
        today, WearState(series["state"]), summary["end_of_life_from"], watch_from, summary["warning_from"]
    )
    if stated_h_per_day and series["hours_left"] and series["limit_date"]:
        # With no meter, the hours run down with the calendar.
        series["hours_left"] = {
            name: day and max(0, round((date.fromisoformat(day) - today).days * stated_h_per_day))
            for name, day in series["limit_date"].items()
        }
    return series


def wear_items(tx: Transaction, summary: Values, today: date) -> list[dict[str, Any]]:
    each = (_series_on(today, series, summary) for series in summary["wear"])
    alerted = alerts(summary, today)
    return [identity(tx, summary) | series | alerted for series in each]


def wear_order(item: Values) -> tuple[Any, ...]:
    return (
        item["state"].rank,
        -(item["used"] or 0),
        name_order(item["serial"]),
        item["method"],
        item["maker"] or "",
    )


def wear(
    ctx: Context, as_of: date | None = None, serial: str = "", maker: str = "", site: str = ""
) -> list[dict[str, Any]]:
    """List wear by each method, worst first, for every installed bearing or for the one with this serial."""
    items = []
    with ctx.read() as tx:
        ids = [find_bearing(tx, serial, maker, site).id] if serial else visible(tx)
        for summary, _ in summaries_of(tx, ids, as_of):
            wanted = serial or summary["whereabouts"] == Whereabouts.INSTALLED
            if not (wanted and tx.actor.sees(summary["site_id"])):
                continue
            items += wear_items(tx, summary, as_of or tx.today(summary["site_id"]))
    return sorted(items, key=wear_order)
