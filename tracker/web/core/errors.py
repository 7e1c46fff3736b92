"""What a person sees, and what the log says, when a request cannot be met."""

import logging
from functools import partial
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, g, render_template, request, url_for
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from schemas.errors import Named, Refused, Surprising, Unavailable, status_of
from tracker.core.config import Config
from tracker.core.context import Context
from tracker.imports.parsing.files.text import LARGEST_FILE_BYTES
from tracker.web.core.safety import discard_body
from tracker.web.core.unsent_forms import SECRET_FIELD

_TITLES = {403: "Not allowed", 404: "Not found", 413: "Too large", 500: "Something went wrong"}
_ADVICE = {
    404: "There is no page at this address.",
    408: "Nothing was saved, because the connection went quiet. Go back and send it again.",
    413: f"That is more than Slewtrack takes at once. Files may be up to {LARGEST_FILE_BYTES // 2**20} MB.",
    500: "Nothing was saved. Go back and try again; the server's log has the cause.",
}
_PAGES = {
    "record": ("records.show", "See that record"),
    "bearing": ("bearings.show", "See that bearing"),
    "machine": ("machines.show", "See that machine"),
    "installation": ("installations.edit", "See that installation"),
    "site": ("settings.site", "See that site"),
    "type": ("settings.machine_type", "See that machine type"),
    "model": ("settings.model", "See that model"),
}
_log = logging.getLogger(__name__)


def _link_to(named: Named) -> tuple[str, str]:
    """The address and the words of the link to what a refusal names."""
    endpoint, words = _PAGES[named.kind]
    arguments: dict[str, Any] = {f"{named.kind}_id": named.id}
    return url_for(endpoint, **arguments), words


def error_page(status: int, message: str, see: Named | None = None) -> tuple[str, int]:
    return render_template(
        "error.html", title=_TITLES.get(status, "That did not work"), message=message, see=see
    ), status


def _http_error(error: HTTPException) -> tuple[str, int]:
    status = error.code or 500
    return error_page(status, _ADVICE.get(status, error.description or ""))


def _unavailable(error: Unavailable) -> tuple[str, int]:
    """The form cannot be drawn without the database, so what was typed is offered for sending again."""
    try:
        sent = list(request.form.items(multi=True))
    except RequestEntityTooLarge:  # The login could not be checked, so no upload was allowed.
        discard_body()
        sent = []
    if not sent or any(text and SECRET_FIELD.search(name) for name, text in sent):
        return error_page(503, str(error))
    has_files = any(file.filename for _, file in request.files.items(multi=True))
    return render_template("not_saved.html", message=str(error), sent=sent, has_files=has_files), 503


def _question(question: Surprising) -> tuple[str, int]:
    """A button that posts by itself has no form on which to ask."""
    sent = list(request.form.items(multi=True))
    return render_template("confirm.html", question=question, sent=sent), status_of(question)


def _log_failure(ctx: Context, response: Response) -> Response:
    """The query is left out, since it may hold anything."""
    status = response.status_code
    # A fault in storage is logged when it begins and ends, not for each request that meets it.
    is_known = status == 503 and bool(ctx.database.fault())
    if status >= 400 and not (is_known and request.endpoint == "health.healthz"):
        is_error = status >= 500 and not is_known and "Retry-After" not in response.headers
        level = logging.ERROR if is_error else logging.WARNING
        asked = f"{request.method[:20]} {quote(request.path[:200])}"
        who = f" as {g.ctx.actor.email}" if "ctx" in g else ""
        _log.log(level, "%s from %s%s: %s", asked, request.remote_addr, who, response.status)
    return response


def install(app: Flask, _: Config) -> None:
    for each in app, app.extensions["api"]:
        each.after_request(partial(_log_failure, app.extensions["slewtrack"]))
    app.register_error_handler(Refused, lambda error: error_page(status_of(error), str(error), error.see))
    app.add_template_filter(_link_to, "link")
    app.register_error_handler(Surprising, _question)
    app.register_error_handler(Unavailable, _unavailable)
    app.register_error_handler(HTTPException, _http_error)
