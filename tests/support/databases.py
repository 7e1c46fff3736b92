"""Where a test's Slewtrack keeps its data. Both kinds take a snapshot, and start again from one."""

import psycopg
from sqlmodel import SQLModel

from tracker.core.config import Config
from tracker.core.context import Context
from tracker.services.admin.startup import open_context

_TABLES = [*SQLModel.metadata.tables, "alembic_version"]
_COUNTERS = "SELECT sequencename FROM pg_sequences"


class InFiles:
    def snapshot(self, config):
        return {path.name: path.read_bytes() for path in config.data.glob("slewtrack.db*")}

    def start_from(self, snapshot, folder, clock):
        folder.mkdir()
        for name, content in snapshot.items():
            (folder / name).write_bytes(content)
        return open_context(Config(data=folder), clock)


class InPostgres:
    """Refilling a database is many times quicker than making one, so there is one for each folder's name."""

    def __init__(self, cluster):
        self._cluster, self._opened = cluster, {}

    def snapshot(self, config):
        with psycopg.connect(config.database_url) as connection, connection.cursor() as cursor:
            cursor.execute("SET extra_float_digits = 3; SET DateStyle = 'ISO'")
            counters = []
            for (name,) in cursor.execute(_COUNTERS).fetchall():
                last, is_used = cursor.execute(f'SELECT last_value, is_called FROM "{name}"').fetchone()
                counters.append(f"SELECT setval('{name}', {last}, {is_used});")
            found = {"": "".join(counters).encode()}
            for table in _TABLES:
                with cursor.copy(f'COPY "{table}" TO STDOUT') as copy:
                    found[table] = b"".join(copy)
            return found

    def empty(self, folder):
        if folder.name not in self._opened:
            config = Config(data=folder, database_url=self._cluster.new_database())
            self._opened[folder.name] = open_context(config)
        return Config(data=folder, database_url=self._opened[folder.name].config.database_url)

    def start_from(self, snapshot, folder, clock):
        config = self.empty(folder)
        with psycopg.connect(config.database_url) as connection, connection.cursor() as cursor:
            cursor.execute("SET session_replication_role = replica")
            cursor.execute("".join(f'DELETE FROM "{table}";' for table in _TABLES) + snapshot[""].decode())
            for table in filter(snapshot.get, _TABLES):
                with cursor.copy(f'COPY "{table}" FROM STDIN') as copy:
                    copy.write(snapshot[table])
        # Used again for the statements that it has compiled, but not for its secret.
        database = self._opened[folder.name].database
        vars(database).pop("secret", None)
        config.folder()
        return Context(config, database, clock)
