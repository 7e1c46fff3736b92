"""`check`."""

from dataclasses import asdict

import click

from tracker.cli.common import caught_up, json_option, print_json


@click.command()
@click.option("--rebuild", is_flag=True, help="First work out every summary again from the records.")
@json_option
def check(rebuild: bool, as_json: bool) -> None:
    """Prove that the stored summaries and history agree with the records."""
    from tracker.services import checking

    ctx = caught_up()
    if rebuild:
        checking.rebuild_summaries(ctx)
    audit = checking.check(ctx)
    if as_json:
        print_json(asdict(audit) | {"ok": not audit.problems})
    if audit.problems:
        raise click.ClickException("\n".join(["The data does not agree with itself.", *audit.problems]))
    if not as_json:
        click.echo(
            f"All agrees: {audit.bearings} bearings, {audit.machines} machines, {audit.records} records."
        )
