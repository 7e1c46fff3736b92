"""Bringing summaries up to date with what a transaction touched."""

from uuid import uuid4

from sqlmodel import col, select

from tracker.core.transaction import Transaction
from tracker.rules.wear.condition import limits_to_keep
from tracker.services.gate import meters
from tracker.store import histories, records
from tracker.store.db.database import in_chunks
from tracker.store.histories import MOST_LOADED
from tracker.store.summaries import summary_rows, tracks
from tracker.store.tables import Bearing, BearingSummary, Installation, Machine, Meta

# Raise this whenever a rule gives other results, and stored summaries are rebuilt on the next start.
RULES_VERSION = "1"


def rules_changed(tx: Transaction) -> bool:
    stored = tx.session.get(Meta, "rules")
    return stored is None or stored.value != RULES_VERSION


def touch_everything(tx: Transaction) -> None:
    tx.touched_machines.update(tx.session.exec(select(Machine.id)))
    tx.touched_bearings.update(tx.session.exec(select(Bearing.id)))
    tx.session.merge(Meta(name="rules", value=RULES_VERSION))


def _keep_reached_limits(tx: Transaction, found: histories.Histories) -> bool:
    """Record each limit that had condemned a bearing and no longer applies, however it came to change."""
    ended = select(BearingSummary.bearing_id, BearingSummary.reached).where(
        col(BearingSummary.bearing_id).in_(found.bearings), col(BearingSummary.end_of_life_from).is_not(None)
    )
    drafts = []
    for bearing_id, reached in tx.session.exec(ended):
        history = found.bearings[bearing_id]
        facts, condition = history.assessment.facts, history.assessment.measured
        today = tx.today(history.bearing.site_id)
        for day, limit in limits_to_keep(summary_rows.reached_limits(reached), facts, condition, today):
            drafts.append(records.Draft(str(uuid4()), day, limit, bearing_id=bearing_id))
    records.add(tx.session, drafts, tx.author)
    return bool(drafts)


def update_summaries(tx: Transaction) -> None:
    """Run the rules again for what the transaction has touched so far, and replace those summaries."""
    meters.release_held(tx)
    machines, bearings = tx.touched_machines, tx.touched_bearings
    tx.touched_machines, tx.touched_bearings = set(), set()
    for chunk in in_chunks(machines):
        bearings.update(
            tx.session.exec(select(Installation.bearing_id).where(col(Installation.machine_id).in_(chunk)))
        )
    for chunk in in_chunks(histories.in_model_order(tx.session, bearings), MOST_LOADED):
        found = histories.load(tx.session, chunk)
        if _keep_reached_limits(tx, found):
            found = histories.load(tx.session, chunk)
        summary_rows.store(tx.session, found, machines & found.machines.keys())
        tracks.store(tx.session, found)
        machines -= found.machines.keys()
    for chunk in in_chunks(machines, MOST_LOADED):
        summary_rows.store(tx.session, histories.load(tx.session, (), chunk), chunk)
