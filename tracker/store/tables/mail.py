"""The outbox, what people want of it, and what they have been told."""

from datetime import date, datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from tracker.store.tables.base import Row


class Mail(Row, table=True):
    __table_args__ = (Index("ix_mail_user_id_kind", "user_id", "kind"),)

    user_id: int = Field(foreign_key="account.id")
    kind: str
    key: str | None = Field(unique=True)
    """Names the day or week that it is for, so that it is queued once."""
    day: date | None
    """The recipient's local date that it describes. After that day it is not worth sending."""
    through: int = 0
    """The id of the last `Notice` that this mail covers."""
    message_id: str
    address: str
    subject: str
    letter: str
    queued_at: datetime = Field(index=True)
    state: str = Field(index=True)
    attempts: int = 0
    next_try_at: datetime
    claimed_until: datetime | None = None
    sent_at: datetime | None = None
    fault: str = ""


class MailChoice(SQLModel, table=True):
    """Someone with no row here has their role's defaults."""

    __tablename__ = "mail_choice"

    user_id: int = Field(foreign_key="account.id", primary_key=True)
    frequency: str
    summary: bool
    home_site_id: int | None = Field(foreign_key="site.id")


class Known(SQLModel, table=True):
    """A fact for which a `Notice` has been made, so that it is not announced twice."""

    key: str = Field(primary_key=True)
    topic: str = Field(index=True)


class Notice(Row, table=True):
    """Something that has happened, for the next mails to tell."""

    key: str
    topic: str
    site_id: int = Field(foreign_key="site.id")
    at: datetime = Field(index=True)
    rank: int
    line: str


class Job(SQLModel, table=True):
    name: str = Field(primary_key=True)
    ran_at: datetime
    fault: str = ""
