"""`import` and `withdraw-import`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from tracker.cli.common import json_option, operator, print_json
from tracker.cli.progress import ProgressLines


def _check_bad_path(path: Path, files: tuple[Path, ...]) -> None:
    if path.suffix.lower() not in (".xlsx", ".csv") or not path.parent.is_dir():
        raise click.BadParameter(
            "name an .xlsx or .csv file in a folder that exists", param_hint="--bad-rows"
        )
    if path.exists() and any(map(path.samefile, files)):
        raise click.BadParameter(
            "that would overwrite a file that is being imported", param_hint="--bad-rows"
        )


def _write_bad_rows(path: Path, make: Callable[..., bytes]) -> None:
    """Write the file of bad rows. The import is already done, so a failure is only reported."""
    from schemas.errors import Refused

    try:
        if content := make(as_csv=path.suffix.lower() == ".csv"):
            path.write_bytes(content)
            click.echo(f"The bad rows are in {click.format_filename(path)}.", err=True)
    except (Refused, OSError) as error:
        click.echo(f"The bad rows were not written. {error}", err=True)


def _contents(paths: tuple[Path, ...]) -> list[tuple[str, bytes]]:
    from tracker.imports.parsing.files.text import LARGEST_FILE_BYTES

    # Problems are told apart by the names of their files.
    alike, found = len({path.name for path in paths}) < len(paths), []
    for path in paths:
        with path.open("rb") as file:
            found.append(
                (click.format_filename(path if alike else path.name), file.read(LARGEST_FILE_BYTES + 1))
            )
    return found


@click.command("import")
@click.argument(
    "files", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
@click.option("--dry-run", is_flag=True, help="Check and count, but store nothing.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read dates such as 06/07/2025.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="How to read numbers such as 1,200.")
@click.option("--unit", type=click.Choice(["mm", "in", "thou"]), help="For lengths that state none.")
@click.option("--encoding", metavar="NAME", help="Of text files that are not Unicode, such as cp1252.")
@click.option("--column", "columns", metavar="HEADER=MEANING", multiple=True, help="What a column holds.")
@click.option("--afresh", is_flag=True, help="Ignore what the columns meant in earlier files.")
@click.option("--skip-sheet", "skip_sheets", metavar="NAME", multiple=True, help="Leave this sheet out.")
@click.option("--time-zone", default="UTC", show_default=True, help="For the sites that the files bring in.")
@click.option("--update", is_flag=True, help="Correct the records of rows edited since the last import.")
@click.option("--skip-bad", is_flag=True, help="Store the good rows, though others are bad.")
@click.option(
    "--bad-rows",
    "bad_path",
    metavar="FILE",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Write the bad rows to this .xlsx or .csv file, to mend and import.",
)
@json_option
def import_(files: tuple[Path, ...], bad_path: Path | None, as_json: bool, **options: object) -> None:
    """Import bearings, readings, work and clearance: all or nothing."""
    from reports.gap_words import gap_lines
    from schemas.repeated_problems import problem_lines
    from schemas.rows import ImportOptions, ImportRefused
    from tracker.imports.bad_rows import bad_rows
    from tracker.imports.file_rows import remembered_layouts
    from tracker.imports.pipeline import import_files
    from tracker.queries.fleet.unknowns import unknowns

    answers = ImportOptions.model_validate(options)
    checked = answers.model_dump(include={"dry_run", "skip_bad", "update", "time_zone"})
    if bad_path:
        _check_bad_path(bad_path, files)
    ctx, given = operator(), _contents(files)
    bad = partial(bad_rows, given, answers=answers, remembered=remembered_layouts(ctx))
    try:
        tally = import_files(ctx, given, answers=answers, progress=ProgressLines(), **checked)
    except ImportRefused as refusal:
        if bad_path:
            _write_bad_rows(bad_path, partial(bad, refusal.problems))
        raise
    for problem in problem_lines(tally.skipped, ImportRefused.SHOWN):
        click.echo(f"Skipped: {problem}", err=True)
    for warning in tally.warnings:
        click.echo(f"Note: {warning}", err=True)
    if bad_path:
        _write_bad_rows(bad_path, partial(bad, tally.skipped))
    gaps = unknowns(ctx).counts() if tally.batch_id else {}
    if as_json:
        lists = {name: list(map(str, getattr(tally, name))) for name in ("skipped", "unused_columns")}
        return print_json(vars(tally) | {"added": tally.added, "unknown": gaps} | lists)
    summary = f"{tally} This is import {tally.batch_id}." if tally.batch_id else str(tally)
    # The summary stays the last line, where scripts look for the import's number.
    return click.echo("\n".join([*gap_lines(gaps), summary]))


@click.command("withdraw-import")
@click.argument("number", type=int)
@click.option("--reason", required=True, help="Kept with each withdrawn record.")
def withdraw_import(number: int, reason: str) -> None:
    """Withdraw what one import added, unless something else has used it."""
    from tracker.imports import withdrawal

    click.echo("\n".join(withdrawal.withdraw_import(operator(), number, reason)))
