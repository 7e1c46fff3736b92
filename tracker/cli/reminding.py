"""The `remind` command."""

from dataclasses import asdict
from datetime import date

import click

from tracker.cli.common import as_of_option, caught_up, json_option, print_json


@click.command()
@as_of_option
@json_option
def remind(as_of: date | None, as_json: bool) -> None:
    """Queue today's digests, whatever the hour, and try every mail that is waiting."""
    from tracker.notify import reminders

    done = reminders.remind(caught_up(), as_of, now=True)
    if done.fault:
        click.echo(f"Some mail is still waiting. {done.fault}", err=True)
    if done.refused:
        click.echo("Some mail was refused. The mail page says why.", err=True)
    if as_json:
        return print_json(asdict(done))
    return click.echo(
        f"{done.queued} queued, {done.sent} sent, {done.refused} refused, {done.waiting} waiting."
    )
