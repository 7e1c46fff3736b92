"""Admitting a request, reading what it sent, and answering it."""

import json
from collections import Counter
from functools import partial
from typing import Any, get_origin

from flask import Flask, Response, abort, request
from pydantic import ValidationError
from werkzeug.routing import IntegerConverter

from schemas.errors import Refused
from tracker.api import problems
from tracker.api.areas import OPERATIONS
from tracker.api.description import describe
from tracker.api.operations import IN_PATH, ROOT, Operation
from tracker.api.shapes import Body, Query
from tracker.core.context import Context
from tracker.services.accounts import tokens


class _Id(IntegerConverter):
    regex = r"[0-9]{1,10}"


def _admitted(ctx: Context) -> Context:
    scheme, _, token = request.headers.get("Authorization", "").strip().partition(" ")
    actor = scheme.lower() == "bearer" and token.isascii() and tokens.actor_for(ctx, token.strip())
    return ctx.acting_as(actor) if actor else abort(401)


def _query(model: type[Query]) -> Query:
    """An empty value is one left out. An unknown name is refused: a mistyped filter must not pass as none."""
    given: dict[str, Any] = {}
    for name, sent in request.args.lists():
        values, field = list(filter(None, sent)), model.model_fields.get(name)
        if values and field and get_origin(field.annotation) is tuple:
            given[name] = [word.strip() for value in values for word in value.split(",")]
        elif len(values) > 1:
            raise Refused("is given twice", name)
        elif values:
            given[name] = values[0]
    return model.model_validate(given)


def _refuse_repeats(pairs: list[tuple[str, Any]]) -> None:
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise Refused("is given twice", name)


def _body(model: type[Body]) -> Body:
    """JSON, whatever its Content-Type says: with no cookies, a form from another site can do nothing."""
    sent = request.get_data().removeprefix(b"\xef\xbb\xbf")
    body = model.model_validate_json(sent)
    # Of two values under one name, the parser would keep the last without a word.
    json.loads(sent, object_pairs_hook=_refuse_repeats, parse_int=str)
    return body


def _answer(ctx: Context, operation: Operation, /, **arguments: Any) -> Response:
    ctx = _admitted(ctx)
    ctx.actor.require(operation.role)
    query = _query(operation.query)
    if operation.takes_query:
        arguments["query"] = query
    if operation.body:
        arguments["body"] = _body(operation.body)
    found = operation.handler(ctx, **arguments)
    status, values = found if len(operation.statuses) > 1 else (*operation.statuses, found)
    try:
        reply = operation.reply.model_validate(values)
    except ValidationError as error:
        # That is this program's fault, and must not pass for the sender's.
        raise RuntimeError(f"The reply of {operation.name} does not fit its description.") from error
    return Response(reply.model_dump_json(), status, mimetype="application/json")


def _headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = "default-src 'none'; frame-ancestors 'none'"
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cache-Control"] = "no-store"
    return response


def _description() -> Response:
    return Response(json.dumps(describe(request.script_root)), mimetype="application/json")


def build_api(ctx: Context) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(MAX_CONTENT_LENGTH=problems.LARGEST_BODY_BYTES, PROVIDE_AUTOMATIC_OPTIONS=False)
    app.url_map.merge_slashes = False
    app.url_map.converters["id"] = _Id
    problems.install(app)
    app.after_request(_headers)
    app.add_url_rule(f"{ROOT}/openapi.json", "description", _description)
    for each in OPERATIONS:
        rule = IN_PATH.sub(lambda it: f"<id:{it[1]}>" if it[1].endswith("_id") else f"<{it[1]}>", each.path)
        app.add_url_rule(rule, each.name, partial(_answer, ctx, each), methods=[each.method])
    return app
