"""What scripts sign in with, and what they have sent."""

from datetime import datetime

from sqlalchemy import JSON
from sqlmodel import Field, SQLModel

from tracker.store.tables.base import Row


class ApiToken(Row, table=True):
    __tablename__ = "api_token"

    user_id: int = Field(foreign_key="account.id", index=True)
    name: str
    token_hash: str = Field(unique=True)
    made_at: datetime
    expires_at: datetime | None = None
    used_at: datetime | None = None
    revoked: bool = False


class Receipt(SQLModel, table=True):
    """Recognises a repeated API request, even if a machine or bearing that it names was since renamed."""

    record_id: str = Field(primary_key=True)
    digest: str
    """A hash of the sender and of what they sent."""
    warnings: list[str] = Field(sa_type=JSON)
