"""The `forecast` command."""

from pathlib import Path
from typing import Any

import click

from tracker.cli.common import json_option, print_json, print_table


def _row(item: dict[str, Any]) -> list[object]:
    names = [item["group"], item["unit"]]
    if item["limit_at"] is None:
        return [*names, "limit reached" if item["reached"] else "no forecast"]
    return [*names, *("cannot tell" if time is None else f"{time:.7g}" for time in item["limit_at"].values())]


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@json_option
def forecast(file: Path, as_json: bool) -> None:
    """Forecast when each unit in a CSV file reaches its limit.

    The columns are unit, time, wear, limit and, optionally, group.
    """
    from tracker.imports.forecast_file import forecast_file

    items = forecast_file(file)
    if as_json:
        return print_json(items)
    header = "Group", "Unit", "As early as", "Most likely", "As late as"
    return print_table(header, map(_row, items), "The file has no readings.")
