"""Entries from tablets that could not be stored as they came. What was sent is never changed or removed."""

from datetime import datetime

from sqlalchemy import JSON
from sqlmodel import Field

from tracker.store.tables.base import Row


class HeldEntry(Row, table=True):
    __tablename__ = "held_entry"

    digest: str = Field(unique=True)
    kind: str
    subject_id: int
    """The bearing or machine that the tablet named, which need not exist."""
    machine_id: int | None = Field(foreign_key="machine.id")
    site_id: int | None = Field(foreign_key="site.id")
    about: str
    fields: list[list[str]] = Field(sa_type=JSON)
    alarm: str
    problems: list[str] = Field(sa_type=JSON)
    author_id: int = Field(foreign_key="account.id")
    author_name: str
    received_at: datetime
    state: str = Field(index=True)
    record_id: str | None = None
    resolved_at: datetime | None = None
    resolved_by: str = ""
    reason: str = ""


class HeldFile(Row, table=True):
    __tablename__ = "held_file"

    entry_id: int = Field(foreign_key="held_entry.id", index=True)
    field: str
    name: str
    content: bytes
