"""A model to rate from the command line, where there may be no data folder."""

from contextlib import closing

import catalogue
from catalogue.rating import MakerData
from schemas.errors import Refused
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.core.data_sheets import added_figures, rateable
from tracker.services.admin.startup import open_context
from tracker.store.db.sqlite import FILE_NAME


def _has_database(config: Config) -> bool:
    return bool(config.database_url) or (config.data / FILE_NAME).exists()


def find_added(config: Config) -> list[tuple[catalogue.Model, MakerData]]:
    """Return the models that users have added figures to, without creating a database."""
    if not _has_database(config):
        return []
    with closing(open_context(config)) as ctx, ctx.acting_as(OPERATOR).read() as tx:
        return added_figures(tx)


def find_rateable(config: Config, name: str, maker: str = "") -> tuple[catalogue.Model, MakerData]:
    """Return the model and the data that users have added to it, without creating a database."""
    if _has_database(config):
        with closing(open_context(config)) as ctx, ctx.acting_as(OPERATOR).read() as tx:
            return rateable(tx, name, maker)
    if model := catalogue.lookup(name, maker or None):
        return model, MakerData()
    fault = f"“{name[:60]}” is not a designation, and {config.data} holds no models of your own."
    raise Refused(fault, "model")
