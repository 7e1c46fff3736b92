"""`import` and `check`."""

from dataclasses import asdict
from pathlib import Path

import click

from tracker.cli.common import caught_up, json_option, operator, print_json


@click.command("import")
@click.argument(
    "files", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
@click.option("--dry-run", is_flag=True, help="Check and count, but store nothing.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read dates such as 06/07/2025.")
@click.option("--time-zone", default="UTC", show_default=True, help="For the sites that the files bring in.")
@json_option
def import_(files: tuple[Path, ...], as_json: bool, **options: object) -> None:
    """Import bearings, readings, work and clearance: all or nothing."""
    from schemas.rows import ImportOptions
    from tracker.services.imports import LARGEST_FILE_BYTES, import_files

    def content(path: Path) -> bytes:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE_BYTES + 1)

    checked = ImportOptions.model_validate(options).model_dump()
    tally = import_files(
        operator(), [(click.format_filename(path.name), content(path)) for path in files], **checked
    )
    for warning in tally.warnings:
        click.echo(f"Note: {warning}", err=True)
    if as_json:
        return print_json(asdict(tally) | {"added": tally.added})
    return click.echo(tally)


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
