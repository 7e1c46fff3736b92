"""Every error as an RFC 9457 problem document."""

from http import HTTPStatus

from flask import Flask, Response, request
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from schemas.errors import Refused, status_of
from schemas.values import problems
from tracker.api.operations import ROOT
from tracker.api.shapes import Reply

MEDIA_TYPE = "application/problem+json"
LARGEST_BODY_BYTES = 64 * 2**10
MOST_FAULTS = 20
MEANINGS = {
    401: "Send a token that is neither expired nor revoked, as `Authorization: Bearer TOKEN`.",
    403: "The token's user may not do this.",
    404: "There is no such thing at your sites.",
    409: "The id is already stored with other content, or the subject changed after you read it.",
    413: f"A body may be up to {LARGEST_BODY_BYTES // 2**10} kB.",
    422: "Something that was sent is invalid. Nothing is stored.",
    503: "The database is busy, full, damaged or out of reach. The detail says if anything may be stored.",
}
_ADVICE = MEANINGS | {
    404: f"There is nothing at this address. {ROOT}/docs lists what there is.",
    500: "Something went wrong. The server's log has the cause.",
}
_AS_SENT = {"day": "date", "installed_on": "installed"}


class Fault(Reply):
    field: str
    """Such as `meter` or `points.90`."""
    detail: str


class Problem(Reply):
    """An error, as in RFC 9457."""

    type: str
    """Always `about:blank`: the status is the kind of problem."""
    title: str
    status: int
    detail: str
    """For people. Its wording may change."""
    errors: list[Fault]
    """The fields at fault, where that can be told."""


def _problem(status: int, detail: str, faults: dict[str, str] | None = None) -> Response:
    errors = [Fault(field=name, detail=fault) for name, fault in (faults or {}).items() if name]
    title = HTTPStatus(status).phrase
    problem = Problem(type="about:blank", title=title, status=status, detail=detail, errors=errors)
    return Response(problem.model_dump_json(), status, mimetype=MEDIA_TYPE)


def _faulty(status: int, faults: dict[str, str]) -> Response:
    named = {_AS_SENT.get(name, name)[:100]: fault for name, fault in list(faults.items())[:MOST_FAULTS]}
    # A whole sentence stands alone, and a fragment needs its field.
    said = (it if it.endswith(".") else f"{name}: {it}.".lstrip(": ") for name, it in named.items())
    return _problem(status, " ".join(said), named)


def _http_error(error: HTTPException) -> Response:
    status = error.code or 500
    response = _problem(status, _ADVICE.get(status, error.description or ""))
    response.headers.extend((name, value) for name, value in error.get_headers() if name == "Allow")
    if status == 401:
        fault = ' error="invalid_token"' if "Authorization" in request.headers else ""
        response.headers["WWW-Authenticate"] = f"Bearer{fault}"
    return response


def install(app: Flask) -> None:
    app.register_error_handler(Refused, lambda error: _faulty(status_of(error), {error.field: str(error)}))
    app.register_error_handler(ValidationError, lambda error: _faulty(422, problems(error)))
    app.register_error_handler(HTTPException, _http_error)
