"""The tables that are only ever added to: records, changes and imports."""

from datetime import date, datetime
from typing import Any

from sqlalchemy import JSON, Index, UniqueConstraint, text
from sqlmodel import Field, SQLModel

from tracker.store.tables.base import Row


def _where_set(column: str) -> Index:
    """Index only the records that have this column set. Most are imported readings, which do not."""
    present = text(f"{column} IS NOT NULL")
    return Index(f"ix_record_{column}", column, sqlite_where=present, postgresql_where=present)


class Record(SQLModel, table=True):
    """One version of a record. Only `current` and `batch_id`, the import that holds it, ever change."""

    __table_args__ = (
        UniqueConstraint("id", "version"),
        Index("ix_record_machine_id_day", "machine_id", "day"),
        _where_set("bearing_id"),
        _where_set("visit_id"),
    )

    number: int = Field(default=None, primary_key=True)
    id: str
    version: int
    current: bool
    withdrawn: bool
    kind: str
    # No foreign keys: a large import writes its records, unseen, before the register rows that they name.
    machine_id: int | None
    bearing_id: int | None
    installation_id: int | None
    day: date
    meter: float | None
    held: bool
    """The meter value contradicts another, and counts for nothing until it is reviewed."""
    detail: str
    done_by: str
    note: str
    reason: str
    cause: str = Field("", sa_column_kwargs={"server_default": ""})
    """A `Cause`. It is outside the seal, which older versions got without it."""
    visit_id: str | None
    batch_id: int | None = Field(foreign_key="import_batch.id")
    entered_at: datetime
    entered_by: str
    entered_by_id: int | None = Field(foreign_key="account.id")
    fingerprint: str
    """Of what was recorded, to know a visit when it comes again. Blank in older imported rows."""
    seal: str
    """Of the whole version, to show a change made behind Slewtrack's back."""


class Change(Row, table=True):
    """A change to the register, a setting or an account."""

    __table_args__ = (Index("ix_change_subject", "subject", "subject_id"),)

    at: datetime
    user_name: str
    user_id: int | None = Field(foreign_key="account.id")
    subject: str
    subject_id: int
    site_id: int | None = Field(foreign_key="site.id")
    what: str
    differences: list[list[str]] = Field(sa_type=JSON)
    """Field, before and after, as people read them."""
    reason: str = ""


class ImportBatch(Row, table=True):
    __tablename__ = "import_batch"

    at: datetime
    user_name: str
    user_id: int | None = Field(foreign_key="account.id")
    files: str
    added: int = 0
    stored: bool = Field(default=True, index=True)
    """While False, its records are hidden: it is under way, it broke off, or it is being withdrawn."""
    alive_at: datetime | None = None
    """When it last wrote, while it is under way."""
    after_number: int = 0
    """All its records have higher numbers."""
    register_changes: list[list[Any]] = Field(default_factory=list, sa_type=JSON)
    """In order: table, id, and the values before and after. Nothing came before a new row."""
    withdrawn_at: datetime | None = None
    withdrawn_by: str = ""
    withdrawn_by_id: int | None = Field(default=None, foreign_key="account.id")
    reason: str = ""


class ImportedFile(Row, table=True):
    __tablename__ = "imported_file"

    batch_id: int = Field(foreign_key="import_batch.id")
    name: str = Field(index=True)
    contents: bytes
    """A `tracker.store.imported_files.FileContents`, as compressed JSON."""


class ImportedRow(SQLModel, table=True):
    """A register row seen before. The same row again must not undo an edit made since."""

    __tablename__ = "imported_row"

    fingerprint: str = Field(primary_key=True)
    batch_id: int = Field(foreign_key="import_batch.id")
