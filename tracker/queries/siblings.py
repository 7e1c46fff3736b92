"""The other bearings of a model, for the plot that sets one among them."""

from typing import NamedTuple

from sqlmodel import col, select

from schemas.forecast import History
from schemas.limits import Method
from tracker.core.context import Context
from tracker.store.summaries.cohorts import read_history
from tracker.store.tables import Bearing, TrackRow

MOST_DRAWN = 30


class Sibling(NamedTuple):
    id: int
    serial: str
    history: History


def siblings_of(ctx: Context, bearing_id: int, method: Method) -> list[Sibling]:
    """The bearing and then others of its model that have a limit. Empty if it has none itself."""
    with ctx.read() as tx:
        bearing = tx.get(Bearing, bearing_id)
        here = TrackRow.model_id == bearing.model_id, TrackRow.method == method
        query = (
            select(Bearing, TrackRow.history).join(TrackRow).where(*here, col(Bearing.site_id).in_(tx.sites))
        )
        others = tx.session.exec(
            query.where(Bearing.id != bearing_id).order_by(col(TrackRow.since)).limit(MOST_DRAWN)
        )
        rows = [*tx.session.exec(query.where(Bearing.id == bearing_id)), *others]
        found = [
            Sibling(row.id, row.serial, it) for row, stored in rows if (it := read_history(stored)).limit
        ]
        return found if len(found) > 1 and found[0].id == bearing_id else []
