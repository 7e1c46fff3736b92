"""What a person sees when a request cannot be met."""

import re

from flask import Flask, render_template, request
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException

from schemas.errors import Refused, Surprising, Unavailable, status_of
from tracker.core.config import Config
from tracker.imports.parsing.files.text import LARGEST_FILE_BYTES

_TITLES = {403: "Not allowed", 404: "Not found", 413: "Too large", 500: "Something went wrong"}
_SECRET_FIELD = re.compile("password|present|secret|(?<!csrf_)token$")
_ADVICE = {
    404: "There is no page at this address.",
    413: f"That is more than Slewtrack takes at once. Files may be up to {LARGEST_FILE_BYTES // 2**20} MB.",
    500: "Nothing was saved. Go back and try again; the server's log has the cause.",
}


def _page(status: int, message: str) -> tuple[str, int]:
    return render_template(
        "error.html", title=_TITLES.get(status, "That did not work"), message=message
    ), status


def _http_error(error: HTTPException) -> tuple[str, int]:
    if isinstance(error, CSRFError):
        return _page(400, "Nothing was saved, because the form is from an earlier login. Open it again.")
    status = error.code or 500
    return _page(status, _ADVICE.get(status, error.description or ""))


def _unavailable(error: Unavailable) -> tuple[str, int]:
    """The form cannot be drawn without the database, so what was typed is offered for sending again."""
    sent = list(request.form.items(multi=True))
    if not sent or any(text and _SECRET_FIELD.search(name) for name, text in sent):
        return _page(503, str(error))
    has_files = any(file.filename for _, file in request.files.items(multi=True))
    return render_template("not_saved.html", message=str(error), sent=sent, has_files=has_files), 503


def _question(question: Surprising) -> tuple[str, int]:
    """A button that posts by itself has no form on which to ask."""
    sent = list(request.form.items(multi=True))
    return render_template("confirm.html", question=question, sent=sent), status_of(question)


def install(app: Flask, _: Config) -> None:
    app.register_error_handler(Refused, lambda error: _page(status_of(error), str(error)))
    app.register_error_handler(Surprising, _question)
    app.register_error_handler(Unavailable, _unavailable)
    app.register_error_handler(HTTPException, _http_error)
