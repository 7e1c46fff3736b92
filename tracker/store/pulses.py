"""How far long work has got, and when it last showed life, for any process to read.

SQLite has one writer, and an import is that writer for as long as it runs. So this one table is in a
small database of its own beside the main one. It holds nothing worth a backup.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import (
    URL,
    Column,
    Connection,
    Float,
    Integer,
    MetaData,
    NullPool,
    String,
    Table,
    create_engine,
)
from sqlalchemy.schema import CreateTable

from tracker.store.database import WAIT_FOR_LOCK_S, Database

FILE_NAME = "progress.db"
KEPT_S = 24 * 3600
_PULSE = Table(
    "pulse",
    MetaData(),
    Column("work", String, primary_key=True),
    Column("at_s", Float, nullable=False),
    Column("step", String, nullable=False),
    Column("done", Integer, nullable=False),
    Column("total", Integer, nullable=False),
)


class Pulse(NamedTuple):
    at_s: float
    step: str
    done: int
    total: int


@contextmanager
def _connected(database: Database) -> Iterator[Connection]:
    url = URL.create("sqlite", database=str(database.path.with_name(FILE_NAME)))
    engine = create_engine(url, poolclass=NullPool, connect_args={"timeout": WAIT_FOR_LOCK_S})
    with engine.begin() as connection:
        connection.execute(CreateTable(_PULSE, if_not_exists=True))
        yield connection


def beat(database: Database, work: str, pulse: Pulse) -> None:
    with _connected(database) as connection:
        connection.execute(
            _PULSE.delete().where((_PULSE.c.work == work) | (_PULSE.c.at_s < pulse.at_s - KEPT_S))
        )
        connection.execute(_PULSE.insert().values(work=work, **pulse._asdict()))


def latest(database: Database, work: str) -> Pulse | None:
    with _connected(database) as connection:
        row = connection.execute(_PULSE.select().where(_PULSE.c.work == work)).first()
    return Pulse(*row[1:]) if row else None
