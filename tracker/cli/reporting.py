"""The `report`, `enquiry` and `export` commands."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeVar
from uuid import uuid4

import click

from tracker.cli.common import caught_up, maker_option, operator, site_option

if TYPE_CHECKING:
    from reports.pdf.typesetting import Proof
    from tracker.core.context import Context

T = TypeVar("T")


def write_whole(path: Path, write: Callable[[IO[bytes]], T]) -> T:
    """Write a file atomically: afterwards it is either as it was, or has all of the content."""
    draft = path.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            try:
                result = write(file)
                file.flush()
                os.fsync(file.fileno())
                file.close()
                draft.replace(path)
                return result
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise click.ClickException(f"Cannot write {path}: {error.strerror}.") from error


def _check_ending(file: Path, ending: str) -> None:
    # Also keeps a slip of the shell from overwriting the database or a CSV file to import.
    if file.suffix.lower() != ending:
        raise click.ClickException(f"The file's name must end in {ending}, and {file} does not.")


@click.command()
@click.argument("file", metavar="FILE.xlsx", type=click.Path(dir_okay=False, path_type=Path))
def export(file: Path) -> None:
    """Write the register and its records as a workbook that an empty Slewtrack can import."""
    from tracker.imports.workbook.exporting import export_workbook

    _check_ending(file, ".xlsx")
    ctx = operator()
    if warning := write_whole(file, lambda out: export_workbook(ctx, out)):
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {file}. It has no photos, accounts or earlier versions of records.")


def _write_pdf(
    assemble: "Callable[[Context, int], Proof]", serial: str, file: Path, maker: str, site: str
) -> None:
    from tracker.documents import bearing_named

    _check_ending(file, ".pdf")
    ctx = caught_up()
    proof = assemble(ctx, bearing_named(ctx, serial, maker, site))
    pdf = proof.pdf()
    write_whole(file, lambda out: out.write(pdf))
    for warning in proof.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {file}.")


@click.command()
@click.argument("serial")
@click.argument("file", metavar="FILE.pdf", type=click.Path(dir_okay=False, path_type=Path))
@maker_option
@site_option
def report(serial: str, file: Path, maker: str, site: str) -> None:
    """Write a bearing's whole-life dossier as a PDF."""
    from tracker.documents import dossier

    _write_pdf(dossier, serial, file, maker, site)


@click.command()
@click.argument("serial")
@click.argument("file", metavar="FILE.pdf", type=click.Path(dir_okay=False, path_type=Path))
@maker_option
@site_option
def enquiry(serial: str, file: Path, maker: str, site: str) -> None:
    """Write the enquiry for a bearing's successor as a PDF, to send to makers."""
    from tracker.documents.enquiry import enquiry as assemble

    _write_pdf(assemble, serial, file, maker, site)
