"""The standing of every position, in the form that scripts are given."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from sqlmodel import col, select

from reports import standing_words
from schemas.names import name_order
from schemas.standing import Standing, StandingReport
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.queries.fleet import answers
from tracker.rules.standing import NO_REASON
from tracker.store import histories
from tracker.store.db.database import in_chunks
from tracker.store.histories import MOST_LOADED
from tracker.store.summaries import lists, standings, summary_rows
from tracker.store.summaries.stale import stale_subjects
from tracker.store.summaries.summary_rows import Values
from tracker.store.tables import Machine, MachineSummary


def _in_words(report: StandingReport) -> Values:
    reasons = [
        {
            "code": it.code,
            "text": standing_words.placed_sentence(it),
            "action": standing_words.action(it) or None,
        }
        for it in report.reasons
    ]
    return {"standing": report.standing, "reasons": reasons}


def bearing_items(tx: Transaction, bearing_ids: list[int], as_of: date | None) -> Iterator[Values]:
    """Yield an item for each of these bearings that is in a machine."""
    for summary, _ in answers.summaries_of(tx, bearing_ids, as_of):
        if summary["machine_id"] and tx.actor.sees(summary["site_id"]):
            report = answers.standing_of(summary, as_of or tx.today(summary["site_id"]))
            ids = {name: summary[name] for name in ("bearing_id", "machine_id")}
            yield answers.identity(tx, summary) | ids | _in_words(report)


def _machine_summaries(
    tx: Transaction, ids: list[int], as_of: date | None
) -> Iterator[tuple[Machine, Values]]:
    for chunk in in_chunks(ids, MOST_LOADED):
        if as_of:
            found = histories.load(tx.session, (), chunk, as_of)
            yield from ((found.machines[it], summary_rows.machine_values(found, it)) for it in chunk)
        else:
            stored = lists.machines_with(tx.session, tx.todays(), chunk)
            yield from ((machine, summary.model_dump()) for machine, summary in stored)


def empty_items(tx: Transaction, machine_ids: list[int], as_of: date | None) -> Iterator[Values]:
    """Yield an item for each of these machines that lacks a bearing, unless it is laid up and sound."""
    stale, _ = stale_subjects(tx.session)
    for machine, summary in _machine_summaries(tx, machine_ids, as_of):
        today = as_of or tx.today(machine.site_id)
        report = standings.report_of(summary["reasons"], today, waits=machine.id in stale)
        if summary["has_empty_position"] and report.standing is not Standing.GOOD:
            place = {"serial": None, "maker": None, "machine": machine.name, "site_id": machine.site_id}
            ids = {"bearing_id": None, "machine_id": machine.id}
            yield answers.identity(tx, place) | ids | _in_words(report)


def order(item: Values) -> tuple[Any, ...]:
    gravest = item["reasons"][0]["code"].rank if item["reasons"] else NO_REASON
    return gravest, name_order(item["serial"] or ""), item["machine_id"], item["bearing_id"] or 0


def standing(ctx: Context, as_of: date | None = None) -> list[dict[str, Any]]:
    """List every installed bearing and every machine that lacks one, the gravest reason first."""
    with ctx.read() as tx:
        machines = select(MachineSummary.machine_id).where(col(MachineSummary.site_id).in_(tx.sites))
        ever = select(Machine.id).where(col(Machine.site_id).in_(tx.sites))
        ids = list(tx.session.exec(ever if as_of else machines.where(lists.HAS_EMPTY_POSITION)))
        items = [*bearing_items(tx, answers.visible(tx), as_of), *empty_items(tx, ids, as_of)]
    return sorted(items, key=order)
