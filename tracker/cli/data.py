"""The `check`, `backup` and `restore` commands."""

from dataclasses import asdict
from pathlib import Path

import click

from tracker.cli.common import caught_up, json_option, operator, print_json


@click.command()
@click.option("--rebuild", is_flag=True, help="First work out every summary again from the records.")
@json_option
def check(rebuild: bool, as_json: bool) -> None:
    """Prove that the stored summaries and history agree with the records."""
    from tracker.services.admin.audit import check as check_data
    from tracker.services.admin.audit import rebuild_summaries

    ctx = caught_up()
    if rebuild:
        rebuild_summaries(ctx)
    audit = check_data(ctx)
    if as_json:
        print_json(asdict(audit) | {"ok": not audit.problems})
    if audit.problems:
        raise click.ClickException("\n".join(["The data does not agree with itself.", *audit.problems]))
    if not as_json:
        click.echo(
            f"All agrees: {audit.bearings} bearings, {audit.machines} machines, {audit.records} records."
        )


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Write all the data, photos included, to one file. The server may be running."""
    from tracker.services.admin import backups

    backups.back_up(operator(), file)
    click.echo(f"Backed up to {file} ({file.stat().st_size / 1e6:,.1f} MB), and verified.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--overwrite", "--force", is_flag=True, help="Replace the data that is there, keeping a backup of it."
)
def restore(file: Path, overwrite: bool) -> None:
    """Verify a backup, and put it in the place of the data. Stop the server first."""
    from tracker.core.config import load_config
    from tracker.services.admin.restore import restore as restore_data

    restored = restore_data(load_config(), file, overwrite=overwrite)
    click.echo(f"Restored the backup of {restored.made_at:%Y-%m-%d %H:%M} UTC.")
    if restored.replaced:
        click.echo(f"The data that it replaced is kept in {restored.replaced}.")
    if restored.mails_dropped:
        click.echo(f"Mails that were waiting then, and will not be sent: {restored.mails_dropped}.")
