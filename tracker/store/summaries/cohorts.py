"""Stored cohorts, and the JSON that histories are kept in."""

import json
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any

from sqlalchemy import update
from sqlmodel import Session, col, select

from schemas.forecast import Cohort, History
from tracker.rules.forecast.tracks import CohortKey
from tracker.store.tables import CohortRow, TrackRow


def as_json(value: History | Cohort) -> str:
    return json.dumps(value, separators=(",", ":"))


def _history(stored: list[Any]) -> History:
    times, wear, *rest = stored
    return History(tuple(times), tuple(wear), *rest)


def read_history(stored: str) -> History:
    return _history(json.loads(stored))


@lru_cache(maxsize=512)
def _cohort(stored: str) -> Cohort:
    siblings, cousins = json.loads(stored)
    return Cohort(tuple((id_, _history(it)) for id_, it in siblings), tuple(map(_history, cousins)))


def load(session: Session, model_ids: Collection[int]) -> dict[CohortKey, Cohort]:
    columns = select(CohortRow.model_id, CohortRow.method, CohortRow.members)
    rows = session.exec(columns.where(col(CohortRow.model_id).in_(model_ids))) if model_ids else ()
    return {(model_id, method): _cohort(members) for model_id, method, members in rows}


def replace(session: Session, cohorts: Mapping[CohortKey, Cohort]) -> None:
    """Store these cohorts, and mark the bearings of each one that changed as needing a new forecast."""
    stored = {(row.model_id, row.method): row for row in session.exec(select(CohortRow))}
    for key in stored.keys() - cohorts.keys():
        session.delete(stored[key])
    for (model_id, method), cohort in cohorts.items():
        row = stored.get((model_id, method)) or CohortRow(model_id=model_id, method=method, members="")
        if row.members != (members := as_json(cohort)):
            row.members = members
            session.add(row)
            here = col(TrackRow.model_id) == model_id, col(TrackRow.method) == method
            session.exec(update(TrackRow).where(*here).values(behind=True))
