"""A model to rate from the command line, where there may be no data folder."""

from contextlib import closing

import catalogue
from catalogue.rating import MakerData
from schemas.errors import Refused
from tracker.core.config import Config
from tracker.core.context import OPERATOR
from tracker.core.data_sheets import rateable
from tracker.services.admin.startup import open_context
from tracker.store.db.sqlite import FILE_NAME


def find_rateable(config: Config, name: str, maker: str = "") -> tuple[catalogue.Model, MakerData]:
    """Return the model and the data that users have added to it, without creating a database."""
    if config.database_url or (config.data / FILE_NAME).exists():
        with closing(open_context(config)) as ctx, ctx.acting_as(OPERATOR).read() as tx:
            return rateable(tx, name, maker)
    if model := catalogue.lookup(name, maker or None):
        return model, MakerData()
    fault = f"“{name[:60]}” is not a designation, and {config.data} holds no models of your own."
    raise Refused(fault, "model")
