"""What a database holds, and a disk that takes no more."""

import resource
from contextlib import closing, contextmanager

import pytest
from sqlmodel import SQLModel

from tracker.store.db.database import Database

on_both = pytest.mark.parametrize("storage", ["sqlite", "postgres"], indirect=True)


def rows_of(config):
    """Without upgrading it, and without the notes of when it was backed up."""
    database = Database(config.data, config.database_url, migrates=False)
    with closing(database), database.session(writes=False) as session:
        found = {
            name: session.connection().execute(table.select()).all()
            for name, table in SQLModel.metadata.tables.items()
        }
    found["meta"] = [row for row in found["meta"] if row.name != "backed_up_at"]
    return {name: sorted(map(tuple, rows), key=repr) for name, rows in found.items()}


@contextmanager
def files_held_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
