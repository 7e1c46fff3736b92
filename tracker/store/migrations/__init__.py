"""Brings a database up to the present format. Each revision is a file in `versions/`."""

from pathlib import Path

from sqlalchemy import Connection, Engine, inspect, text

from schemas.errors import Unavailable

_FOLDER = Path(__file__).parent


def revisions() -> list[str]:
    """Told from the file names, because importing Alembic would slow every command."""
    return sorted(path.name[:4] for path in (_FOLDER / "versions").glob("[0-9]*.py"))


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.execute(text("SELECT version_num FROM alembic_version")).scalar()


def migrate(reader: Engine, writer: Engine) -> None:
    with reader.connect() as connection:
        revision = _revision(connection)
    if revision == revisions()[-1]:
        return
    if revision and revision not in revisions():
        raise Unavailable("This data was written by a newer Slewtrack. Upgrade Slewtrack to open it.")

    from alembic import command
    from alembic.config import Config

    with writer.begin() as connection:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
        command.upgrade(config, "head")
