"""`report`."""

import os
from pathlib import Path
from uuid import uuid4

import click

from tracker.cli.common import caught_up, maker_option, site_option


def write_whole(path: Path, content: bytes) -> None:
    """The file is as it was, or has all of the content."""
    draft = path.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            try:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
                file.close()
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise click.ClickException(f"Cannot write {path}: {error.strerror}.") from error


@click.command()
@click.argument("serial")
@click.argument("file", metavar="FILE.pdf", type=click.Path(dir_okay=False, path_type=Path))
@maker_option
@site_option
def report(serial: str, file: Path, maker: str, site: str) -> None:
    """Write a bearing's whole-life dossier as a PDF."""
    from tracker.services import documents

    # Also keeps a slip of the shell from overwriting the database or a file to import.
    if file.suffix.lower() != ".pdf":
        raise click.ClickException(f"The file's name must end in .pdf, and {file} does not.")
    proof = documents.dossier_named(caught_up(), serial, maker, site)
    write_whole(file, proof.pdf())
    for warning in proof.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {file}.")
