"""Files on their way to being imported. They are deleted after two days, imported or not."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON
from sqlmodel import Field, SQLModel

from tracker.store.tables.base import Row


class Upload(Row, table=True):
    # An old address or a late heartbeat must never meet another upload under the same number.
    __table_args__ = ({"sqlite_autoincrement": True},)

    user_id: int = Field(foreign_key="account.id", index=True)
    at: datetime
    names: list[str] = Field(sa_type=JSON)
    stage: str
    run: int = 1
    """Counts the checks and imports begun. A form or a thread from an earlier one changes nothing."""
    alive_at: datetime
    """The last heartbeat of the check or import, which also says how far it has got."""
    step: str = ""
    done: int = 0
    total: int = 0
    choices: dict[str, Any] = Field(default_factory=dict, sa_type=JSON)
    outcome: dict[str, Any] = Field(default_factory=dict, sa_type=JSON)


class UploadChunk(SQLModel, table=True):
    """A piece of an uploaded file, of the file of bad rows, or of the list of problems."""

    __tablename__ = "upload_chunk"

    upload_id: int = Field(foreign_key="upload.id", primary_key=True)
    part: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    content: bytes
