"""What all tables share."""

from sqlalchemy import Index, Table, text
from sqlmodel import Field, SQLModel

# Named constraints can be altered by a later migration; SQLite's anonymous ones cannot.
SQLModel.metadata.naming_convention = {
    "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    "fk": "fk_%(table_name)s_%(column_0_name)s",
    "pk": "pk_%(table_name)s",
}


class Row(SQLModel):
    id: int = Field(default=None, primary_key=True)


class Editable(Row):
    """A row that is changed in place, each change being logged."""

    revision: int = 1


class Meta(SQLModel, table=True):
    name: str = Field(primary_key=True)
    value: str


def index_where(condition: str, name: str, *columns: str) -> Index:
    """Index only the rows that meet a condition. To use the index, a query must repeat the condition."""
    return Index(name, *columns, sqlite_where=text(condition), postgresql_where=text(condition))


def table_of(model: type[SQLModel]) -> Table:
    """Return a model's table for bulk reads and writes, which are many times faster without the ORM."""
    return SQLModel.metadata.tables[str(model.__tablename__)]
