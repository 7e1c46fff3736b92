"""The application factory."""

import sys
from importlib import import_module

from flask import Flask

from tracker.config import load_config
from tracker.jobs.ticking import Ticker
from tracker.services import accounts
from tracker.services.context import Context, open_context
from tracker.web import (
    access,
    api_handover,
    assets,
    compression,
    copies,
    errors,
    mounting,
    safety,
    templating,
)

_AREAS = (
    *("health", "auth", "fleet", "bearings", "machines", "installations", "work", "records", "rules"),
    *("settings", "people", "imports", "replacements", "duty", "commissioning", "catalogue"),
    *("inspections", "findings", "photos", "labels", "outbox", "held", "installing", "documents"),
    *("mail", "calendar", "api", "telematics"),
)


def build_app(ctx: Context) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions["slewtrack"] = ctx
    for part in safety, api_handover, mounting, assets, templating, errors, access, copies, compression:
        part.install(app, ctx.config)
    safety.CSRF.init_app(app)
    for area in _AREAS:
        app.register_blueprint(import_module(f"tracker.web.pages.{area}").pages)
    return app


def with_jobs(app: Flask) -> Flask:
    """Jobs start now, and again with the first request in any process that is forked from this one."""
    ticker = app.extensions["ticker"] = Ticker(app.extensions["slewtrack"])
    ticker.start()
    for each in app, app.extensions["api"]:
        each.before_request(ticker.start)
    return app


def create_app() -> Flask:
    """The application as the environment sets it up, for a WSGI server of the user's own."""
    ctx = open_context(load_config())
    if token := accounts.setup_token(ctx):
        print(f"Create the administrator at {ctx.config.base_url}/setup/{token}", file=sys.stderr, flush=True)
    ctx.close()
    return with_jobs(build_app(ctx))
