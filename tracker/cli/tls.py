"""Checking the certificate for `serve`, whose server would fail on a bad one without saying why."""

import ssl
from pathlib import Path
from typing import NoReturn

import click

PEM_FILE = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)


def check_certificate(certificate: Path | None, key: Path | None) -> None:
    if not (certificate and key):
        if certificate or key:
            raise click.UsageError("--certificate and --key go together.")
        return

    def refuse_password() -> NoReturn:
        raise click.ClickException(f"{key} is encrypted. Give a key that has no password.")

    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, refuse_password)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise click.ClickException(f"{key} is not the key of the certificate {certificate}.") from None
        cause = f" ({error.reason.lower().replace('_', ' ')})" if error.reason else ""
        raise click.ClickException(
            f"Cannot use {certificate} and {key}{cause}: give a certificate and its private key, in PEM form."
        ) from None
