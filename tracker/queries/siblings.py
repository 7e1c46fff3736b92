"""The other bearings of a model, for the plot and the sentence that set one among them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlmodel import col, select

from schemas.forecast import History
from schemas.limits import Method
from schemas.wear import WearState
from tracker.core.context import Context
from tracker.rules.wear.rates import Worn
from tracker.store.summaries.cohorts import read_history
from tracker.store.tables import Bearing, BearingSummary, TrackRow

MOST_DRAWN = 30


class Sibling(NamedTuple):
    id: int
    serial: str
    worn: Worn
    used: list[float]
    """The share of its limit at each of its hours. Empty if it has no limit."""
    at_least: bool
    is_doubted: bool

    @property
    def hours(self) -> tuple[float, ...]:
        return self.worn.history.times


def shares_of(history: History, unused_mm: float, used: float) -> list[float]:
    """Turn a history back into shares of its limit, of which the last is `used`.

    `unused_mm` is the wear at a share of 0, which is negative for an absolute limit over a late baseline.
    """
    whole = (history.limit or 0) - unused_mm
    return [*(max(0, round((mm - unused_mm) / whole, 4)) for mm in history.wear[:-1]), used]


def _sibling(id_: int, serial: str, history: History, wear: Mapping[str, Any]) -> Sibling:
    has_share = wear["used"] is not None and history.limit
    used = shares_of(history, wear["unused_mm"], wear["used"]) if has_share else []
    is_doubted = wear["state"] == WearState.UNCERTAIN
    return Sibling(id_, serial, Worn(history, wear["at_least"]), used, wear["may_be_more_used"], is_doubted)


def siblings_of(ctx: Context, bearing: Bearing, method: Method) -> list[Sibling]:
    """The bearing and then others of its model at the user's sites. Empty if it has no running hours."""
    with ctx.read() as tx:
        query = (
            select(Bearing.id, Bearing.serial, TrackRow.history, BearingSummary.wear)
            .join(TrackRow)
            .join(BearingSummary)
            .where(TrackRow.model_id == bearing.model_id, TrackRow.method == method)
            .where(col(Bearing.site_id).in_(tx.sites))
        )
        others = query.where(Bearing.id != bearing.id).order_by(col(TrackRow.since)).limit(MOST_DRAWN)
        rows = [*tx.session.exec(query.where(Bearing.id == bearing.id)), *tx.session.exec(others)]
    found = [
        _sibling(id_, serial, read_history(stored), wear)
        for id_, serial, stored, every in rows
        for wear in every
        if wear["method"] == method
    ]
    return found if found and found[0].id == bearing.id else []
