"""The `manuals` command."""

import click

from tracker.cli.common import json_option, print_json, print_table


@click.command()
@click.argument("words", nargs=-1)
@json_option
def manuals(words: tuple[str, ...], as_json: bool) -> None:
    """Look up wear limits from machine makers' manuals, by make and model."""
    from catalogue.manuals import CAUTION, limits, search

    rows = search(" ".join(words), limits())
    if as_json:
        names = (
            "maker",
            "models",
            "manual",
            "limit_kind",
            "limit_mm",
            "multiple",
            "source",
            "conversion",
            "note",
        )
        return print_json([{name: getattr(row, name) for name in names} for row in rows])
    cells = ([it.title, it.manual, it.setting, it.interval, it.source, it.conversion] for it in rows)
    print_table(("Machine", "Manual", "Limit", "Measure", "Source", ""), cells, "No manual matches.")
    return click.echo(CAUTION) if rows else None
