"""Findings, kept for the lists. Like every summary, they can be rebuilt from the records."""

from datetime import date

from sqlmodel import Field, SQLModel


class FindingRow(SQLModel, table=True):
    __tablename__ = "finding"

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    key: str = Field(primary_key=True)
    serial: str
    machine_id: int | None = Field(index=True)
    """Where it was found. It concerns that machine even when the bearing has gone."""
    machine: str | None
    site_id: int
    fitted_in: int | None = Field(index=True)
    """Where its bearing is now, which it concerns too."""
    bearing_site_id: int
    record_id: str | None
    day: date
    title: str
    note: str
    state: str
    """The state that the last decision gave it. `repair_by` can make it overdue."""
    repair_by: date | None
    review_on: date | None
    opens_on: date | None
    retired: bool
    """It went with a machine that is retired. It stays open, but asks nothing of anybody."""
