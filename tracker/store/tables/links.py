"""Secret links. Only their hashes are stored."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from tracker.store.tables.base import Row


class PasswordLink(SQLModel, table=True):
    __tablename__ = "password_link"

    token_hash: str = Field(primary_key=True)
    user_id: int = Field(foreign_key="account.id", index=True)
    by_admin: bool
    expires_at: datetime
    mail_id: int | None = None
    """The mail that carries it. It is None if the link was copied and passed on by hand."""


class ResetRequest(Row, table=True):
    """A request for a password link. It is not a failed login, so asking for links locks nobody out."""

    __tablename__ = "reset_request"

    email: str = Field(index=True)
    address: str = Field(index=True)
    at: datetime = Field(index=True)


class CalendarFeed(SQLModel, table=True):
    __tablename__ = "calendar_feed"

    user_id: int = Field(foreign_key="account.id", primary_key=True)
    token_hash: str = Field(unique=True)
    made_at: datetime
