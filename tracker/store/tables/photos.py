"""Photos are kept in the database, so that they are committed and backed up with their records."""

from sqlmodel import Field, SQLModel


class PhotoRow(SQLModel, table=True):
    """A `schemas.photos.Photo`. It is never changed or deleted."""

    __tablename__ = "photo"

    bearing_id: int = Field(foreign_key="bearing.id", primary_key=True)
    id: str = Field(primary_key=True)
    width: int
    height: int
    seal: str
    """A hash of the whole row, to show a change made behind Slewtrack's back."""
    thumbnail: bytes
    jpeg: bytes
    """This column comes last, so that SQLite reaches the other columns without reading through it."""
