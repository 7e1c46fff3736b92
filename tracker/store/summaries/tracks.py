"""Each bearing's measurements in the form that its siblings learn from."""

from collections.abc import Iterator
from uuid import uuid4

from sqlalchemy import insert
from sqlmodel import Session, col, select

from schemas.forecast import Cohort, History
from schemas.unknown_rings import is_unknown_model
from tracker.rules.forecast.tracks import CohortKey, Track, cohorts_of, history_of, is_by_hours, teaches
from tracker.store.histories import BearingHistory, Histories
from tracker.store.summaries.cohorts import as_json, read_history
from tracker.store.tables import Meta, TrackRow
from tracker.store.tables.base import table_of

CHANGED, LEARNED = "tracks_changed", "tracks_learned"
"""Two marks in `Meta`. While they differ, the cohorts are out of date."""


def tracks_of(found: BearingHistory) -> Iterator[tuple[Track, History]]:
    assessment, model = found.assessment, found.model
    for series in () if is_unknown_model(model.name) else assessment.measured.series:
        if series.points and is_by_hours(series):
            history = history_of(assessment.facts, assessment.installations, series)
            since, method = series.points[0].day, series.method.value
            yield Track(found.bearing.id, method, model.id, model.kind, since, teaches(history)), history


def store(session: Session, found: Histories) -> None:
    table, connection = table_of(TrackRow), session.connection()
    rows = [
        track._asdict() | {"history": as_json(history), "behind": False}
        for each in found.bearings.values()
        for track, history in tracks_of(each)
    ]
    here = table.c.bearing_id.in_(list(found.bearings))
    stored = [dict(row) for row in connection.execute(table.select().where(here)).mappings()]
    content = [
        {tuple(row[name] for name in (*Track._fields, "history")) for row in it} for it in (stored, rows)
    ]
    if content[0] != content[1]:
        session.merge(Meta(name=CHANGED, value=uuid4().hex))
    elif not any(row["behind"] for row in stored):
        return
    connection.execute(table.delete().where(here))
    if rows:
        connection.execute(insert(table), rows)


def unlearned(session: Session) -> str | None:
    """Return the mark of the last change to a track, or None if the cohorts already include it."""
    marks = dict(
        session.exec(select(Meta.name, Meta.value).where(col(Meta.name).in_([CHANGED, LEARNED]))).all()
    )
    return marks.get(CHANGED) if marks.get(CHANGED) != marks.get(LEARNED) else None


def present_cohorts(session: Session) -> dict[CohortKey, Cohort]:
    table = table_of(TrackRow)
    rows = session.connection().execute(
        table.select().with_only_columns(*table.c[(*Track._fields, "history")])
    )
    stored = {Track(*row[:-1]): row[-1] for row in rows}
    return cohorts_of(stored, lambda track: read_history(stored[track]))


def behind(session: Session, limit: int | None = None) -> list[int]:
    """List the bearings whose cohort has changed since their last forecast, ordered by model."""
    query = select(TrackRow.bearing_id).where(col(TrackRow.behind)).order_by(col(TrackRow.model_id))
    return list(session.exec(query.limit(limit)))
