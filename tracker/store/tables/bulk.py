"""One change to many machines or bearings, and how far it has got."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON
from sqlmodel import Field, SQLModel


class BulkRun(SQLModel, table=True):
    __tablename__ = "bulk_run"

    id: str = Field(primary_key=True)
    """It follows from the form that was sent, so a double tap makes one run."""
    user_id: int = Field(foreign_key="account.id")
    at: datetime
    change: dict[str, Any] = Field(sa_type=JSON)
    site_ids: list[int] = Field(sa_type=JSON)
    stage: str
    alive_at: datetime
    """The last heartbeat of whoever works on it. Once that is old, the tick takes over."""


class BulkItem(SQLModel, table=True):
    """It has no foreign key to its machine or bearing, which may be deleted meanwhile."""

    __tablename__ = "bulk_item"

    run_id: str = Field(foreign_key="bulk_run.id", primary_key=True)
    number: int = Field(primary_key=True)
    name: str
    machine_id: int | None = None
    bearing_id: int | None = None
    record_id: str = ""
    """The record that it stores, or takes back."""
    state: str
    said: str = ""
    """Why it was refused or queried."""
    mark: str = ""
    """The tick that confirms just what its author was told."""
    effects: list[list[Any]] = Field(default_factory=list, sa_type=JSON)
    """What it does to alarms."""
