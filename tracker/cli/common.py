"""What the commands share: their options, their context, and how they print."""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from tracker.core.context import Context


def parse_day(_: click.Context, __: click.Parameter, typed: str | None) -> date | None:
    from schemas.values import read_day

    try:
        return None if typed is None else read_day(typed)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON value and nothing else.")
as_of_option = click.option(
    "--as-of", metavar="DATE", callback=parse_day, help="Answer for that day, ignoring records dated later."
)
maker_option = click.option("--maker", default="", help="Tell apart bearings that share a serial.")
site_option = click.option("--site", default="", help="Tell apart bearings that share a serial.")


def operator() -> "Context":
    """Open the data folder until the command ends."""
    from tracker.core import log
    from tracker.core.config import load_config
    from tracker.core.context import OPERATOR
    from tracker.services.admin.startup import open_context

    config = load_config()
    log.start(config.data, on_stderr=False)
    click.get_current_context().call_on_close(log.stop)
    ctx = open_context(config).acting_as(OPERATOR)
    click.get_current_context().call_on_close(ctx.close)
    return ctx


def caught_up() -> "Context":
    """Open the data folder and bring every forecast up to date, as no server may be running to do so."""
    from tracker.services.admin import forecast_updates

    ctx = operator()
    forecast_updates.catch_up(ctx)
    return ctx


def print_json(value: object) -> None:
    click.echo(json.dumps(value, default=date.isoformat, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], when_empty: str) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(*header, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        table.add_row(*("" if cell is None else str(cell) for cell in row))
    # A serial cut short is another serial, so the table is never squeezed to fit.
    console = Console(markup=False, emoji=False, highlight=False, width=10_000)
    console.print(table if table.row_count else when_empty)
