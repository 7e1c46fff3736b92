"""The machines and bearings whose summaries wait to be worked out again."""

from collections.abc import Collection

from sqlmodel import Session, col, func, select

from tracker.store.db.database import in_chunks
from tracker.store.tables import StaleSummary

_WAITING = select(func.count()).select_from(StaleSummary)


def count_stale(session: Session) -> int:
    return session.exec(_WAITING).one()


def stale_subjects(session: Session) -> tuple[set[int | None], set[int | None]]:
    """Return the ids of the machines, and of the bearings, whose summaries are out of date."""
    machines, bearings = select(StaleSummary.machine_id), select(StaleSummary.bearing_id)
    return set(session.exec(machines)), set(session.exec(bearings))


def stale_among(session: Session, bearing_ids: Collection[int]) -> set[int | None]:
    waiting = col(StaleSummary.bearing_id)
    return {
        id_
        for some in in_chunks(bearing_ids)
        for id_ in session.exec(select(waiting).where(waiting.in_(some)))
    }
