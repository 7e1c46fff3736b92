"""The other bearings of a model, for the plot that sets one among them."""

from typing import NamedTuple

from sqlmodel import col, select

from schemas.forecast import History
from schemas.limits import Method
from tracker.core.context import Context
from tracker.store.summaries.cohorts import read_history
from tracker.store.tables import Bearing, BearingSummary, TrackRow

MOST_DRAWN = 30


class Sibling(NamedTuple):
    id: int
    serial: str
    hours: tuple[float, ...]
    used: list[float]
    """The share of its limit at each of those hours."""
    at_least: bool


def shares_of(history: History, unused_mm: float, used: float) -> list[float]:
    """Turn a history back into shares of its limit, of which the last is `used`.

    `unused_mm` is the wear at a share of 0, which is negative for an absolute limit over a late baseline.
    """
    whole = (history.limit or 0) - unused_mm
    return [*(max(0, round((mm - unused_mm) / whole, 4)) for mm in history.wear[:-1]), used]


def siblings_of(ctx: Context, bearing: Bearing, method: Method) -> list[Sibling]:
    """The bearing and then others of its model that have a limit. Empty if it has none itself."""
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
        Sibling(
            id_,
            serial,
            history.times,
            shares_of(history, wear["unused_mm"], wear["used"]),
            wear["may_be_more_used"],
        )
        for id_, serial, stored, every in rows
        for wear in every
        if wear["method"] == method and wear["used"] is not None and (history := read_history(stored)).limit
    ]
    return found if len(found) > 1 and found[0].id == bearing.id else []
