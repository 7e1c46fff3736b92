"""What bearings learn from each other. All of it can be rebuilt from the records."""

from datetime import date

from sqlalchemy import Index
from sqlmodel import Field, SQLModel


class TrackRow(SQLModel, table=True):
    """A `tracker.rules.forecast.tracks.Track`, with its history as JSON."""

    __tablename__ = "track"
    __table_args__ = (Index("ix_track_cohort", "model_id", "method", "since"),)

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    method: str = Field(primary_key=True)
    model_id: int
    kind: str
    since: date
    teaches: bool
    history: str
    behind: bool = Field(index=True)
    """Its cohort has changed since the bearing's summary was worked out."""


class CohortRow(SQLModel, table=True):
    """A `schemas.forecast.Cohort` as JSON. Summaries rest on this copy, which a background job renews."""

    __tablename__ = "cohort"

    model_id: int = Field(primary_key=True)
    method: str = Field(primary_key=True)
    members: str
