"""`serve`."""

import os
import secrets
import socket
import sys
import tempfile
import threading
from contextlib import closing
from datetime import UTC, datetime
from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tracker.cli.tls import PEM_FILE, check_certificate, ipad_objections

if TYPE_CHECKING:
    from a2wsgi.asgi_typing import ASGIApp

    from tracker.core.context import Context

SILENCE_S = 50
"""A client that neither sends nor reads for this long is given up."""
BUFFER_BYTES = 2**17
"""What a connection holds of a body on its way, and the most that its headers may be."""
SWITCH_THREADS_S = 0.001
"""A thread waits this long for a busy one after each query, perhaps with the write lock in its hand."""


def _free_address(host: str, port: int) -> tuple[str, int]:
    """Check that the port is free, since the server would silently share a busy one."""
    try:
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        with socket.create_server((str(address[0]), port), family=family) as probe:
            return str(address[0]), probe.getsockname()[1]
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise click.ClickException(
            f"Cannot listen on {host} port {port}: {cause}. Try --host or --port."
        ) from None


def _directions(ctx: "Context", scheme: str, host: str, port: int) -> tuple[str, str]:
    """The address to open here, and how a tablet gets there."""
    address = ip_address(host)
    shown = "127.0.0.1" if address.is_unspecified else f"[{host}]" if address.version == 6 else host
    url = ctx.config.base_url or f"{scheme}://{shown}:{port}"
    if ctx.config.base_url:
        return url, f"It listens on {host} port {port}. Open the address above on a tablet too."
    on_network = (
        f"{scheme}://{socket.gethostname()}:{port}/ (or this computer's IP address in place of its name)"
    )
    if address.is_loopback:
        return (
            url,
            f"Only this computer can reach it. For a tablet, add --host 0.0.0.0 and open {on_network}.",
        )
    return url, f"From a tablet on the same network, open {on_network if address.is_unspecified else url}."


def _use_throw_away_folder() -> None:
    folder = click.get_current_context().with_resource(tempfile.TemporaryDirectory(prefix="slewtrack-demo-"))
    os.environ.update(SLEWTRACK_DATA=folder, SLEWTRACK_BACKUPS_KEPT="0")
    for name in "SLEWTRACK_DATABASE_URL", "SLEWTRACK_SMTP_URL":
        os.environ.pop(name, None)


def _fill_demo(ctx: "Context") -> list[str]:
    from tracker import demo

    password = secrets.token_urlsafe(9)
    people = demo.fill(ctx, password)
    lines = ["This is an invented fleet, thrown away when the server stops. Sign in as:"]
    return [*lines, *(f"  {email}" for email, _ in people), f"Password: {password}"]


def _prepare(scheme: str, host: str, port: int, demo: bool) -> tuple[Path, str]:
    """Get the data ready, and return its folder and what the user is told."""
    from schemas.errors import Refused
    from tracker.core import log
    from tracker.core.config import load_config
    from tracker.core.context import OPERATOR
    from tracker.services.accounts import users
    from tracker.services.admin.startup import open_context

    try:
        with closing(open_context(load_config()).acting_as(OPERATOR)) as ctx:
            notes = _fill_demo(ctx) if demo else []
            url, for_tablets = _directions(ctx, scheme, host, port)
            if token := users.setup_token(ctx):
                notes.append(f"Create the administrator with this one-time link:\n  {url}/setup/{token}")
    except Refused as error:
        raise click.ClickException(str(error)) from None  # Not every refusal can cross to another process.
    folder = ctx.config.data
    places = f"Its data is in {folder}", f"Its log is {folder / log.FILE_NAME}"
    return folder, "\n".join([f"Slewtrack is at {url}/", for_tablets, *places, *notes])


def _prepare_apart(scheme: str, host: str, port: int, demo: bool) -> tuple[Path, str]:
    """Prepare in a child process, so that this one, which only watches the worker, stays 70 MB smaller."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    how = get_context("fork") if sys.platform == "linux" else get_context("spawn")
    with ProcessPoolExecutor(1, how, _end_with_the_parent) as other:
        return other.submit(_prepare, scheme, host, port, demo).result()


def _end_with_the_parent() -> None:
    """A worker whose parent was killed would go on serving, and keep the port from the next server."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _load_app(_: str) -> "ASGIApp":
    _end_with_the_parent()
    sys.setswitchinterval(SWITCH_THREADS_S)
    import logging

    from tracker.core import log
    from tracker.core.config import load_config
    from tracker.services.admin.startup import open_context
    from tracker.web.app import build_app, with_jobs
    from tracker.web.slow_clients import as_asgi

    config, logger = load_config(), logging.getLogger(__name__)
    log.start(config.data, on_stderr=True)
    log.catch_failed_threads()
    app = with_jobs(build_app(open_context(config)))
    logger.info("The server has started.")
    return as_asgi(app, SILENCE_S)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other devices in.")
@click.option("--port", default=8000, show_default=True, type=click.IntRange(0, 65535))
@click.option("--demo", is_flag=True, help="Serve an invented fleet from a throw-away data folder.")
@click.option("--certificate", type=PEM_FILE, help="Serve HTTPS with this certificate chain (PEM).")
@click.option("--key", type=PEM_FILE, help="The certificate's private key (PEM).")
def serve(host: str, port: int, demo: bool, certificate: Path | None, key: Path | None) -> None:
    """Serve the web application."""
    from granian import Granian
    from granian.constants import HTTPModes, Interfaces
    from granian.http import HTTP1Settings
    from granian.log import LogLevels

    from tracker.core import log

    check_certificate(certificate, key)
    if certificate and (objections := ipad_objections(certificate, datetime.now(UTC))):
        click.echo(f"Warning: an iPad will refuse {certificate}: {'; '.join(objections)}.", err=True)
    host, port = _free_address(host, port)
    if demo:
        _use_throw_away_folder()
    folder, directions = _prepare_apart("https" if certificate else "http", host, port, demo)
    click.echo(directions)
    log.start(folder, on_stderr=True)
    server = Granian(
        "slewtrack",
        address=host,
        port=port,
        interface=Interfaces.ASGINL,
        # While it waits to learn whether a connection speaks HTTP/2, Granian has no timeout.
        http=HTTPModes.http1,
        http1_settings=HTTP1Settings(header_read_timeout=SILENCE_S * 1000, max_buffer_size=BUFFER_BYTES),
        websockets=False,
        ssl_cert=certificate,
        ssl_key=key,
        log_level=LogLevels.error,
        log_dictconfig={"loggers": {"_granian": {"propagate": True}}},
        respawn_failed_workers=True,
        workers_kill_timeout=5,
    )
    server.serve(target_loader=_load_app)
