"""The application factory."""

import sys
from importlib import import_module
from pkgutil import walk_packages

from flask import Flask

from tracker.core import log
from tracker.core.config import load_config
from tracker.core.context import Context
from tracker.jobs.ticking import Ticker
from tracker.services.accounts import users
from tracker.services.admin.startup import open_context
from tracker.web import pages
from tracker.web.core import (
    access,
    api_handover,
    assets,
    compression,
    errors,
    mounting,
    resuming,
    safety,
    templating,
)
from tracker.web.forms import edit_conflicts
from tracker.web.offline import copies, handover, held, manifest, outbox, ring_question


def build_app(ctx: Context) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions["slewtrack"] = ctx
    for part in safety, api_handover, mounting, assets, templating, errors, access, copies, compression:
        part.install(app, ctx.config)
    handover.install(app, ctx.config)
    app.before_request(safety.refuse_cut_form)
    safety.CSRF.init_app(app)
    for part in resuming, edit_conflicts:
        part.install(app, ctx.config)
    found = (it.name for it in walk_packages(pages.__path__, f"{pages.__name__}.") if not it.ispkg)
    for module in *map(import_module, found), outbox, handover, held, ring_question, manifest:
        app.register_blueprint(module.pages)
    return app


def with_jobs(app: Flask) -> Flask:
    """Start the jobs now, and again at the first request in any process that is forked from this one."""
    ticker = app.extensions["ticker"] = Ticker(app.extensions["slewtrack"])
    ticker.start()
    for each in app, app.extensions["api"]:
        each.before_request(ticker.start)
    return app


def create_app() -> Flask:
    """Build the application from the environment's settings, for a WSGI server of the user's own."""
    config = load_config()
    log.start(config.data, on_stderr=True)
    ctx = open_context(config)
    print(f"Slewtrack's log is {config.data / log.FILE_NAME}", file=sys.stderr, flush=True)
    if token := users.setup_token(ctx):
        print(f"Create the administrator at {ctx.config.base_url}/setup/{token}", file=sys.stderr, flush=True)
    ctx.close()
    return with_jobs(build_app(ctx))
