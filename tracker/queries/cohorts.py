"""What bearings could have learned from each other on a past day."""

from datetime import date

from sqlmodel import select

from schemas.forecast import Cohort, History
from tracker.core.transaction import Transaction
from tracker.rules.forecast.tracks import CohortKey, Track, cohorts_of
from tracker.store import histories
from tracker.store.db.database import in_chunks
from tracker.store.histories import MOST_LOADED
from tracker.store.summaries import tracks
from tracker.store.tables import Bearing


def cohorts_as_of(tx: Transaction, day: date) -> dict[CohortKey, Cohort]:
    """The forecasts' cohorts, built from every site's records up to that day."""
    found: dict[Track, History] = {}
    for chunk in in_chunks(tx.session.exec(select(Bearing.id)).all(), MOST_LOADED):
        for history in histories.load(tx.session, chunk, as_of=day, cohorts={}).bearings.values():
            found |= dict(tracks.tracks_of(history))
    return cohorts_of(found, found.__getitem__)
