"""What imports leave for later."""

from sqlmodel import Field, SQLModel

from tracker.store.tables.base import Row


class StaleSummary(Row, table=True):
    """A machine or a bearing whose summary has yet to take in a large import."""

    __tablename__ = "stale_summary"

    machine_id: int | None = Field(foreign_key="machine.id")
    bearing_id: int | None = Field(foreign_key="bearing.id", index=True)
    origin: str = ""
    """The change that outdated it: a `tracker.services.gate.origin.Origin`, as JSON."""


class RememberedLayout(SQLModel, table=True):
    """How a table with this header was last read."""

    __tablename__ = "remembered_layout"

    signature: str = Field(primary_key=True)
    layout: str
