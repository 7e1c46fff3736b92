"""The alarms as they stood after the last change, for comparing with those after the next."""

from datetime import date

from sqlmodel import Field, SQLModel


class AlarmRow(SQLModel, table=True):
    __tablename__ = "alarm"

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    name: str = Field(primary_key=True)
    finding: str
    alarm: str = ""
    """A `tracker.rules.findings.alarms.Alarm`, as JSON."""
    open_from: date | None = None
    """None once it is closed."""
    origin: str = ""
    """The change that raised it: a `tracker.services.gate.origin.Origin`, as JSON."""
    raised_by: str | None = Field(default=None, index=True)
    """That change's key. None where nobody's change did, as after an upgrade."""
    ruled_on: bool = False
    """Its author can then no longer take it back as a slip."""
