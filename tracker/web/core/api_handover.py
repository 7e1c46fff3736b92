"""Handing everything under /api to the API, but for the page that documents it."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask

from tracker.api.app import build_api
from tracker.api.operations import ROOT
from tracker.core.config import Config

DOCS_PATH = f"{ROOT}/docs"


def install(app: Flask, _: Config) -> None:
    api = app.extensions["api"] = build_api(app.extensions["slewtrack"])
    pages = app.wsgi_app

    def either(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = "/" + environ.get("PATH_INFO", "").lstrip("/")
        is_docs = path == DOCS_PATH and environ["REQUEST_METHOD"] in ("GET", "HEAD")
        return (api if f"{path}/".startswith("/api/") and not is_docs else pages)(environ, start_response)

    app.wsgi_app = either  # type: ignore[method-assign]
