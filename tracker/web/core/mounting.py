"""Serving under the path of the base address, whether or not the proxy strips that path."""

from collections.abc import Iterable
from urllib.parse import unquote
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask

from tracker.core.config import Config


def install(app: Flask, config: Config) -> None:
    # WSGI carries paths as their bytes, read as Latin-1.
    prefix = unquote(config.base_path).encode().decode("latin-1")
    inner = app.wsgi_app

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            path = path.removeprefix(prefix)
        # A proxy that swaps "/prefix" for "/" leaves two slashes.
        environ.update(SCRIPT_NAME=prefix, PATH_INFO="/" + path.lstrip("/"))
        return inner(environ, start_response)

    if prefix:
        app.wsgi_app = mounted  # type: ignore[method-assign]
