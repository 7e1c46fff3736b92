"""A form that was sent under a login that has ended: carrying what was typed through signing in again.

Nothing of it is kept on the server. It travels from page to page in one signed field, `unsent`, and is only
ever shown again, to the person whom the form's old CSRF token names. Storing it takes a new Save.
"""

import re
import secrets
from typing import NamedTuple

from flask import current_app, request
from itsdangerous import BadData, URLSafeSerializer, URLSafeTimedSerializer

SECRET_FIELD = re.compile("password|present|secret|(?<!csrf_)token$")


class UnsentForm(NamedTuple):
    user_id: int
    address: str
    fields: list[tuple[str, str]]
    is_button: bool
    """It came from a button that posts by itself, so `address` is of the page that has the button."""
    had_files: bool
    had_secrets: bool

    @property
    def sealed(self) -> str:
        return _seal().dumps(self)


def _seal() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt="unsent-form")


def csrf_secret_for(user_id: int) -> str:
    """A login's CSRF secret. It starts with the user's id, so that a form says whose it is ever after."""
    return f"{user_id}:{secrets.token_urlsafe(32)}"


def _author() -> int | None:
    # The salt is the one that Flask-WTF signs its tokens with.
    tokens = URLSafeTimedSerializer(current_app.config["SECRET_KEY"], salt="wtf-csrf-token")
    try:
        user_id, colon, _ = tokens.loads(request.form.get("csrf_token", "")).partition(":")
    except BadData:
        return None
    return int(user_id) if colon else None


def carried() -> UnsentForm | None:
    """The form that this request carries in its `unsent` field."""
    try:
        return UnsentForm(*_seal().loads(request.form.get("unsent", "")))
    except BadData:
        return None


def _page_of_button() -> str:
    found = re.fullmatch(re.escape(request.url_root) + r"(?!/)([^\\\s]*)", request.referrer or "")
    return f"/{found[1]}" if found else "/"


def of_request() -> UnsentForm | None:
    """What this request would have stored, less its secrets and files. None unless its author is known."""
    if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        return None
    if (unsent := carried()) or (user_id := _author()) is None:
        return unsent
    if not (request.url_rule and "GET" in (request.url_rule.methods or ())):
        return UnsentForm(user_id, _page_of_button(), [], is_button=True, had_files=False, had_secrets=False)
    sent = [(name, text) for name, text in request.form.items(multi=True) if name != "csrf_token"]
    return UnsentForm(
        user_id,
        request.full_path.rstrip("?"),
        [(name, text) for name, text in sent if not SECRET_FIELD.search(name)],
        is_button=False,
        had_files=any(file.filename for _, file in request.files.items(multi=True)),
        had_secrets=any(text and SECRET_FIELD.search(name) for name, text in sent),
    )
