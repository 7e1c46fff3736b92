"""Telematics feeds, and the machines that they list."""

from datetime import datetime

from sqlalchemy import UniqueConstraint
from sqlmodel import Field

from tracker.store.tables.base import Editable, Row


class Feed(Editable, table=True):
    """A telematics feed. One without an address holds the machines of saved snapshots."""

    name: str
    site_id: int | None = Field(default=None, foreign_key="site.id")
    address: str = ""
    sign_in: str = ""
    token_address: str = ""
    client_id: str = ""
    user_name: str = ""
    scope: str = ""
    sealed_secrets: str = Field(default="", repr=False)
    paused: bool = False
    started_at: datetime
    """When it was set up, or last resumed."""
    next_poll_at: datetime | None = None
    not_before: datetime | None = None
    """The server asked to be left alone until then."""
    claimed_until: datetime | None = None
    polled_at: datetime | None = None
    delivered_at: datetime | None = None
    """When it was last read to its end, and listed machines."""
    fault: str = ""
    summary: str = ""

    @property
    def polled_next_at(self) -> datetime | None:
        return max(filter(None, (self.next_poll_at, self.not_before)), default=None)


class FeedUnit(Row, table=True):
    """A machine as its feed last listed it."""

    __tablename__ = "feed_unit"
    __table_args__ = (UniqueConstraint("key", "feed_id"),)

    feed_id: int = Field(foreign_key="feed.id", index=True)
    key: str
    make: str = ""
    model: str = ""
    equipment_id: str = ""
    pin: str = ""
    serial: str = ""
    hours: float | None = None
    read_at: datetime | None = None
    fault: str = ""
    listed_at: datetime
    machine_id: int | None = Field(default=None, foreign_key="machine.id", index=True)
    """Only a person ever sets this."""
    outcome: str = ""
