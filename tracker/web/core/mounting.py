"""Serving behind proxies: under the base address's path, and for the client that they speak for."""

from collections.abc import Iterable
from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask
from werkzeug.middleware.proxy_fix import ProxyFix

from tracker.core.config import Config


def _under_path(inner: WSGIApplication, base_path: str) -> WSGIApplication:
    """Serve under a path, whether or not the proxy strips it."""
    # WSGI carries paths as their bytes, read as Latin-1.
    prefix = unquote(base_path).encode().decode("latin-1")

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            path = path.removeprefix(prefix)
        # A proxy that swaps "/prefix" for "/" leaves two slashes.
        environ.update(SCRIPT_NAME=prefix, PATH_INFO="/" + path.lstrip("/"))
        return inner(environ, start_response)

    return mounted


def _ip_address_in(forwarded: str) -> str | None:
    """Some proxies add the client's port, which would make each connection a new client."""
    with suppress(ValueError):
        return str(ip_address(forwarded.partition("%")[0]))
    with suppress(ValueError):
        return str(ip_address(urlsplit(f"//{forwarded}").hostname or ""))
    return None


def _behind_proxies(inner: WSGIApplication, count: int) -> WSGIApplication:
    """Take the client's address, the scheme and the host from the X-Forwarded headers."""

    def with_bare_address(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        peer = environ["werkzeug.proxy_fix.orig"]["REMOTE_ADDR"]
        environ["REMOTE_ADDR"] = _ip_address_in(environ.get("REMOTE_ADDR", "")) or peer
        return inner(environ, start_response)

    from_the_first = ProxyFix(with_bare_address, x_for=count, x_proto=count, x_host=count)
    # Every proxy adds an address, but most pass on a single scheme and host.
    return ProxyFix(from_the_first, x_for=0, x_proto=1, x_host=1)


def install(app: Flask, config: Config) -> None:
    served: WSGIApplication = app.wsgi_app
    if config.base_path:
        served = _under_path(served, config.base_path)
    if config.trusted_proxies:
        served = _behind_proxies(served, config.trusted_proxies)
    app.wsgi_app = served  # type: ignore[method-assign,assignment]
