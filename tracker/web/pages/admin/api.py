"""API tokens, and the API's documentation."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from schemas.accounts import NewToken, Role
from tracker.api.description import describe
from tracker.api.operations import ROOT
from tracker.services.accounts import tokens
from tracker.web.core import shown_once
from tracker.web.core.access import ctx, needs, public
from tracker.web.core.api_handover import DOCS_PATH
from tracker.web.forms.form import Form, done

pages = Blueprint("api", __name__)


@pages.get(DOCS_PATH)
@public
def docs() -> str:
    address = f"{request.script_root}{ROOT}/openapi.json"
    return render_template("api/docs.html", api=describe(request.script_root), address=address)


@pages.route("/account/tokens", methods=["GET", "POST"])
@needs(Role.VIEWER)
def own_tokens() -> ResponseReturnValue:
    form = Form()
    if form.submitted:
        with form.attempt():
            shown_once.keep("token", tokens.create(ctx(), form.read(NewToken)))
            return done("Your token is made.", "api.own_tokens")
    return form.render("api/tokens.html", made=shown_once.take_bare("token"), lines=tokens.list_tokens(ctx()))


@pages.post("/account/tokens/revoke")
@needs(Role.VIEWER)
def revoke() -> ResponseReturnValue:
    tokens.revoke(ctx(), Form().id("token_id"))
    return done("The token no longer works.", "api.own_tokens")
