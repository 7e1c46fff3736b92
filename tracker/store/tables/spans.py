"""The summaries' thresholds, laid out ahead for every day so that an index can order and count by them.

Days are day numbers. A span holds from `since` until the day before `until`.
"""

from sqlalchemy import Index
from sqlmodel import Field, SQLModel


class WearSpan(SQLModel, table=True):
    """Where an installed bearing stands among those nearest their end of life."""

    __tablename__ = "wear_span"
    __table_args__ = (
        Index("ix_wear_span_order", "urgency", "unused", "words", "bearing_id", "since", "until", "site_id"),
    )

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    since: int = Field(primary_key=True)
    until: int
    site_id: int
    urgency: int
    unused: float
    words: str


class WorkSpan(SQLModel, table=True):
    """Where a machine, or a site's store, stands on the list of what is overdue or due."""

    __tablename__ = "work_span"
    __table_args__ = (
        Index("ix_work_span_order", "rank", "due_from", "machine_id", "site_id", "since", "until"),
    )

    machine_id: int = Field(primary_key=True)
    """0 for a store."""
    site_id: int = Field(primary_key=True)
    since: int = Field(primary_key=True)
    until: int
    rank: int
    due_from: int


class Tally(SQLModel, table=True):
    """By how much a count changes in the days from `period * days` on. See `store.tallies`."""

    __table_args__ = ({"sqlite_with_rowid": False},)

    days: int = Field(primary_key=True)
    period: int = Field(primary_key=True)
    site_id: int = Field(primary_key=True)
    what: str = Field(primary_key=True)
    change: int
