"""Renewing the summaries that time alone has outdated, because of a record that is dated ahead."""

from datetime import date

from sqlalchemy import Text, cast
from sqlmodel import select

from schemas.accounts import Role
from schemas.standing import ReasonCode
from tracker.core.context import Context
from tracker.core.transaction import Transaction
from tracker.services.gate import backlog
from tracker.services.gate.transaction import writing
from tracker.store.history_queries import subjects_dated_ahead
from tracker.store.tables import Meta
from tracker.store.tables.base import table_of
from tracker.store.tables.summaries import BearingSummary, MachineSummary

LOOKED_AT = "dated_ahead"


def _outdated(
    tx: Transaction, table: type[MachineSummary | BearingSummary], key: str, ahead: set[int]
) -> set[int]:
    c, code = table_of(table).c, ReasonCode.BEING_WORKED_OUT.value
    query = select(c[key], c.site_id, c.reasons).where(cast(c.reasons, Text).contains(code))
    counts_from = {
        id_: (site_id, min(days))
        for id_, site_id, reasons in tx.session.exec(query)
        if (days := [date.fromisoformat(it["since"]) for it in reasons if it["code"] == code])
    }
    has_come = {id_ for id_, (site_id, day) in counts_from.items() if day <= tx.today(site_id)}
    return has_come | (ahead - counts_from.keys())


def outdated(tx: Transaction) -> tuple[set[int], set[int]]:
    """The machines and bearings whose summary counts a record too soon, or leaves out one that is due."""
    machines, bearings = subjects_dated_ahead(tx.session)
    return _outdated(tx, MachineSummary, "machine_id", machines), _outdated(
        tx, BearingSummary, "bearing_id", bearings
    )


def renew(ctx: Context) -> None:
    """Look once in each hour of the clock, and so at once when the clock is put right."""
    with ctx.read() as tx:
        hour, last = f"{tx.now:%Y-%m-%d %H}", tx.session.get(Meta, LOOKED_AT)
        if last and last.value == hour:
            return
        machines, bearings = outdated(tx)
    with writing(ctx, Role.ADMIN) as tx:
        tx.session.merge(Meta(name=LOOKED_AT, value=hour))
        tx.touched_machines, tx.touched_bearings = machines, bearings
        backlog.defer(tx)
