"""Cookies, size limits and response headers."""

from contextlib import suppress

from flask import Flask, Response, g, request
from flask.sessions import SecureCookieSessionInterface
from flask_wtf import CSRFProtect
from werkzeug.exceptions import RequestEntityTooLarge

from tracker.core.config import Config
from tracker.imports.parsing.files.text import LARGEST_FILE_BYTES
from tracker.services.accounts.logins import LOGIN_LASTS
from tracker.telematics.saved_snapshots import LARGEST_PAGE_BYTES

CSRF = CSRFProtect()
LARGEST_FORM_BYTES = 2**20
LARGEST_ENTRY_BYTES = 100 * 2**20
"""This fits a visit or a report with all its photos, even if no script has shrunk them."""
MOST_ENTRY_FIELDS = 5000
_MOST_DISCARDED_BYTES = 10 * 2**20
_TAKE_PHOTOS = {"records.correct", "work.log", "findings.report", "outbox.receive", "handover.receive"}
_POLICY = (
    "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_PLOT_POLICY = f"{_POLICY}; style-src 'self' 'unsafe-inline'"


class _Sessions(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure or super().get_cookie_secure(app)


def allow_uploads() -> None:
    """Raise the size limit on a route that takes files. Call it only for someone who may use the route."""
    if request.blueprint == "imports":
        request.max_content_length = LARGEST_FILE_BYTES + LARGEST_FORM_BYTES
    elif request.endpoint == "telematics.snapshot":
        request.max_content_length = LARGEST_PAGE_BYTES + LARGEST_FORM_BYTES
    elif request.endpoint in _TAKE_PHOTOS:
        request.max_content_length = LARGEST_ENTRY_BYTES
        request.max_form_parts = MOST_ENTRY_FIELDS


def discard_body() -> None:
    """A browser that is cut off while it still sends shows its own error page, and not the answer."""
    request.max_content_length = _MOST_DISCARDED_BYTES
    with suppress(RequestEntityTooLarge):
        while request.stream.read(2**16):
            pass


def refuse_cut_form() -> None:
    """Werkzeug silently cuts a chunked form at the size limit, and raises only when it is asked for more."""
    is_plain_form = request.mimetype == "application/x-www-form-urlencoded"
    if is_plain_form and request.content_length is None and request.form:
        request.stream.read(1)


def _headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = _PLOT_POLICY if g.get("plots") else _POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers.setdefault("Cache-Control", "no-store")
    return response


def install(app: Flask, config: Config) -> None:
    app.session_interface = _Sessions()
    app.config.update(
        SECRET_KEY=app.extensions["slewtrack"].secret(),
        MAX_CONTENT_LENGTH=LARGEST_FORM_BYTES,
        PERMANENT_SESSION_LIFETIME=LOGIN_LASTS,
        SESSION_COOKIE_NAME="slewtrack",
        SESSION_COOKIE_PATH=config.base_path or "/",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=config.base_url.startswith("https:"),
        SESSION_REFRESH_EACH_REQUEST=False,
        # A form left open through a shift must still save.
        WTF_CSRF_TIME_LIMIT=None,
        # The token is the proof; comparing host names as well fails behind many proxies.
        WTF_CSRF_SSL_STRICT=False,
    )
    app.after_request(_headers)
