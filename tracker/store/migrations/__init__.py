"""Brings a database up to the present format. Each revision is a file in `versions/`."""

from collections.abc import Callable
from pathlib import Path

from sqlalchemy import Connection, Engine, inspect, text

from schemas.errors import Refused, Unavailable

FOLDER = Path(__file__).parent
VERSION_TABLE = "alembic_version"


def revisions() -> list[str]:
    """List the revisions from the file names, because importing Alembic would slow every command."""
    return sorted(path.name[:4] for path in (FOLDER / "versions").glob("[0-9]*.py"))


def revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table(VERSION_TABLE):
        return None
    return connection.execute(text(f"SELECT version_num FROM {VERSION_TABLE}")).scalar()


def require_known(revision: str | None, what: str = "This data") -> None:
    if revision and revision not in revisions():
        raise Unavailable(f"{what} was written by a newer Slewtrack. Upgrade Slewtrack to open it.")


def upgrade(connection: Connection, revision: str = "head") -> None:
    """Run the migrations up to `revision`, inside the connection's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    command.upgrade(config, revision)


def migrate(reader: Engine, writer: Engine, back_up: Callable[[str], object]) -> None:
    """Upgrade the database if it is behind. `back_up` is called first, with a name for the backup."""
    latest = revisions()[-1]
    with reader.connect() as connection:
        if revision_of(connection) == latest:
            return
    # Under the write lock, so that the backup misses nothing and one of several processes does the work.
    with writer.begin() as connection:
        revision = revision_of(connection)
        require_known(revision)
        if revision is None:
            upgrade(connection)
        elif revision != latest:
            try:
                back_up(f"before-upgrade-from-{revision}")
            except Refused as error:
                raise Unavailable(f"The data must be backed up before it is upgraded. {error}") from error
            try:
                upgrade(connection)
            except Exception as error:
                raise Unavailable(
                    f"The data could not be upgraded ({getattr(error, 'orig', error)}). "
                    "It is as it was, and the Slewtrack that wrote it can still open it."
                ) from error
